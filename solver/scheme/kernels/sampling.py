"""The fields of states at any radius, from their polynomials.

The metric is carried as log g and z/g, which stay finite where g itself underflows. The first edge is the
centre or a horizon, or lies just outside one; `inner` is w and r − 2m there.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.common.arrays import Array
from solver.common.jit import kernel, stage
from solver.model.limits import MAX_DEGREE
from solver.scheme.basis import Basis
from solver.scheme.kernels.refinement import HORIZON_GAP

# The rows of the fields that `survey` returns.
U, U_TILDE, LOG_G, RATIO = range(4)
_ZOOM_POINTS, _ZOOMS = 12, 6
_INVERSES = 1 / np.arange(1, MAX_DEGREE + 5)  # of the mode + 1, since dividing is slow
_MEAN_FACTORS = _INVERSES * np.roll(_INVERSES, 1)

# One of the states that `survey` is given: how many cells and radii it has, and what `State` says of it.
SURVEYED = np.dtype(
    [
        *((name, "i8") for name in ("cells", "points", "frozen")),
        *((name, "f8") for name in ("log_g_center", "background", "inner_gap", "absorbed")),
    ]
)


class Reconstruction(NamedTuple):
    w: Array  # at the edges, like the next two
    log_g: Array
    z_over_g: Array
    log_g_slope: Array  # [node, cell] (u − ũ)²/r
    g_shape: Array  # [node, cell] g over its value at the cell's right end
    mass: float


@stage
def _combine(weights: Array, rows: Array, result: Array) -> None:
    for cell in range(len(result)):
        result[cell] = weights[0] * rows[0, cell]
    for row in range(1, len(weights)):
        weight = weights[row]
        for cell in range(len(result)):
            result[cell] += weight * rows[row, cell]


@stage
def _deficit(x: float) -> float:
    """1 − exp(−x). In most cells there is so little field that its series is exact to rounding."""
    return x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x / 120)))) if x < 2e-3 else -math.expm1(-x)


@stage
def _reconstruct(
    tables: Basis, edges: Array, widths: Array, modes: Array, inner: tuple[float, float]
) -> Reconstruction:
    cells, nodes = len(widths), len(tables.nodes)
    w, log_g, z_over_g = np.empty(cells + 1), np.empty(cells + 1), np.empty(cells + 1)
    slope, g_shape, sums = np.empty((nodes, cells)), np.empty((nodes, cells)), np.zeros((5, cells))
    first, second, jump, rise, shortfall = sums[0], sums[1], sums[2], sums[3], sums[4]
    w[0], z_over_g[0], log_g[cells], mass = inner[0], inner[1], 0.0, (edges[0] - inner[1]) / 2
    for cell in range(cells):
        w[cell + 1] = w[cell] + widths[cell] * modes[0, cell]
    # The cells are the innermost loops, which the compiler then turns into vector code.
    for node in range(nodes):
        _combine(tables.values[node], modes, first)
        _combine(tables.integrals[node], modes, second)
        place, weight = tables.nodes[node] + 1, tables.weights[node]
        for cell in range(cells):
            half = widths[cell] / 2
            inverse_r = 1 / (edges[cell] + half * place)
            slope[node, cell] = (first[cell] - (w[cell] + half * second[cell]) * inverse_r) ** 2 * inverse_r
            jump[cell] += half * weight * slope[node, cell]
    for node in range(nodes):
        _combine(tables.partial_sums[node], slope, first)
        for cell in range(cells):
            half = widths[cell] / 2
            rise[cell] = min(max(rise[cell], half * first[cell]), jump[cell])  # monotone, as in the scheme
            deficit = _deficit(jump[cell] - rise[cell])
            g_shape[node, cell] = 1 - deficit
            shortfall[cell] += half * tables.weights[node] * deficit
    for cell in range(cells):
        z_over_g[cell + 1] = z_over_g[cell] * math.exp(-jump[cell]) + max(widths[cell] - shortfall[cell], 0.0)
        # (r − z/g)/2 by its own recursion, which keeps its digits at any radius.
        mass += (edges[cell] / 2 - mass) * _deficit(jump[cell]) + shortfall[cell] / 2
        log_g[cell] = -jump[cell]
    for cell in range(cells - 1, -1, -1):
        log_g[cell] += log_g[cell + 1]
    return Reconstruction(w, log_g, z_over_g, slope, g_shape, mass)


@stage
def _evaluate(
    tables: Basis, edges: Array, widths: Array, modes: Array, known: Reconstruction, r: Array
) -> Array:
    nodes = len(tables.nodes)
    fields, series = np.empty((4, len(r))), np.empty((2, nodes))
    cell, prepared = 0, -1
    for point in range(len(r)):
        while cell + 1 < len(widths) and edges[cell + 1] <= r[point]:
            cell += 1
        if cell != prepared:
            prepared = cell
            for mode in range(nodes):
                series[0, mode] = series[1, mode] = 0.0
                for node in range(nodes):
                    series[0, mode] += tables.interpolate[mode, node] * known.log_g_slope[node, cell]
                    series[1, mode] += tables.interpolate[mode, node] * known.g_shape[node, cell]

        # Means over [left end, r] rather than integrals: they keep their digits as r → 0.
        offset = min(r[point] - edges[cell], widths[cell])
        x = 2 * offset / widths[cell] - 1
        u = mean_u = modes[0, cell]
        mean_slope, mean_shape = series[0, 0], series[1, 0]
        previous, legendre, derivative = 1.0, x, 1.0
        for mode in range(1, nodes):
            mean = (x - 1) * derivative * _MEAN_FACTORS[mode]
            if mode < len(modes):
                u += legendre * modes[mode, cell]
                mean_u += mean * modes[mode, cell]
            mean_slope += mean * series[0, mode]
            mean_shape += mean * series[1, mode]
            derivative = x * derivative + (mode + 1) * legendre
            previous, legendre = legendre, ((2 * mode + 1) * x * legendre - mode * previous) * _INVERSES[mode]

        left, right = known.log_g[cell], known.log_g[cell + 1]
        log_g = min(max(left + offset * mean_slope, fields[LOG_G, point - 1] if point else left, left), right)
        fields[U, point], fields[LOG_G, point] = u, log_g
        if r[point] > 0:
            z_over_g = known.z_over_g[cell] * math.exp(left - log_g)
            z_over_g += offset * max(mean_shape, 0.0) * math.exp(min(right - log_g, 600.0))
            fields[U_TILDE, point] = (known.w[cell] + offset * mean_u) / r[point]
            fields[RATIO, point] = min(max(z_over_g / r[point], 1e-300), 1.0)
        else:
            fields[U_TILDE, point], fields[RATIO, point] = u, 1.0
    return fields


@stage
def _peak(
    tables: Basis, edges: Array, widths: Array, modes: Array, known: Reconstruction
) -> tuple[float, float]:
    """The least g̃/g, and its radius."""
    cells = len(widths)
    best = cells
    for edge in range(1, cells):
        if known.z_over_g[edge] * edges[best] < known.z_over_g[best] * edges[edge]:
            best = edge
    ratio, peak = min(known.z_over_g[best] / edges[best], 1.0), edges[best]

    low, high, r = edges[best - 1], edges[min(best + 1, cells)], np.empty(_ZOOM_POINTS)
    for _ in range(_ZOOMS):
        spacing = (high - low) / (_ZOOM_POINTS + 1)
        for point in range(_ZOOM_POINTS):
            r[point] = low + (point + 1) * spacing
        fields = _evaluate(tables, edges, widths, modes, known, r)
        for point in range(_ZOOM_POINTS):
            if fields[RATIO, point] < ratio:
                ratio, peak = fields[RATIO, point], r[point]
        low, high = max(low, peak - spacing), min(high, peak + spacing)
    return ratio, peak


@kernel
def survey(
    tables: Basis, states: Any, all_edges: Array, all_widths: Array, all_modes: Array, r: Array
) -> tuple[Array, Array]:
    """The arrays hold one state after another, each with its own ascending radii.

    Returns [field, point]; and for each state without radii M_h, log g at the centre, max 2m/r and its place.
    """
    fields, summaries = np.empty((4, len(r))), np.zeros((len(states), 4))
    first_cell = first_point = 0
    for index in range(len(states)):
        state, own_edges = states[index], all_edges[first_cell + index :]
        w, horizon_point, log_g_horizon = state.absorbed, first_point, 0.0
        for cell in range(first_cell, first_cell + state.frozen):
            w += all_widths[cell] * all_modes[0, cell]
        while horizon_point < first_point + state.points and r[horizon_point] < own_edges[state.frozen]:
            horizon_point += 1
        for is_frozen in range(2 if horizon_point > first_point else 1):
            low, high = (0, state.frozen) if is_frozen else (state.frozen, state.cells)
            start, end = (
                (first_point, horizon_point) if is_frozen else (horizon_point, first_point + state.points)
            )
            edges, widths = own_edges[low : high + 1], all_widths[first_cell + low : first_cell + high]
            modes = np.empty((len(all_modes), high - low))
            for mode in range(len(modes)):
                for cell in range(high - low):
                    modes[mode, cell] = all_modes[mode, first_cell + low + cell]
            known = _reconstruct(tables, edges, widths, modes, (w, state.inner_gap) if low else (0.0, 0.0))
            values = _evaluate(tables, edges, widths, modes, known, r[start:end])
            for point in range(end - start):
                log_g = values[LOG_G, point]
                if is_frozen:
                    log_g = min(log_g - known.log_g[0] + state.log_g_center, log_g_horizon)
                fields[U, start + point] = values[U, point] + state.background
                fields[U_TILDE, start + point] = values[U_TILDE, point] + state.background
                fields[LOG_G, start + point], fields[RATIO, start + point] = log_g, values[RATIO, point]
            log_g_horizon = known.log_g[0]
            if state.points == 0:
                log_g, ratio, peak = state.log_g_center, HORIZON_GAP, edges[0] - state.inner_gap
                if not state.frozen:
                    log_g, (ratio, peak) = known.log_g[0], _peak(tables, edges, widths, modes, known)
                summary = summaries[index]
                summary[0], summary[1], summary[2], summary[3] = known.mass, log_g, 1 - ratio, peak
        first_cell, first_point = first_cell + state.cells, first_point + state.points
    return fields, summaries

"""The fields of states at any radius, from their polynomials.

The metric is carried as log g and z/g, which stay finite where g itself underflows. The first edge is the
centre or a horizon, or lies just outside one; `inner` is w, r − 2m and the charge there. Without
`couplings` the field is the paper's, and numba compiles nothing that it does not need.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.jit import kernel, stage
from ...model import geometry
from ...model.limits import MAX_DEGREE
from ...model.matter import equations
from ...model.matter.equations import Couplings
from ..basis import Basis
from .refinement import HORIZON_GAP

# The rows of the field, and of the rest, that `survey` returns.
U, U_TILDE = range(2)
LOG_G, RATIO, CHARGE = range(3)
_ZOOM_POINTS, _ZOOMS = 12, 6
_INVERSES = 1 / np.arange(1, MAX_DEGREE + 5)  # of the mode + 1, since dividing is slow
_MEAN_FACTORS = _INVERSES * np.roll(_INVERSES, 1)

# One of the states that `survey` is given: how many cells and radii it has, and what `State` says of it.
SURVEYED = np.dtype(
    [
        *((name, "i8") for name in ("cells", "points", "frozen")),
        *((name, "f8") for name in ("log_g_center", "background", "inner_gap", "inner_charge")),
    ]
)


class Reconstruction(NamedTuple):
    """What follows from a state's modes by integration, at the edges and the nodes of its cells."""

    w: Array  # at the edges, like the next two
    log_g: Array
    z_over_g: Array
    log_g_slope: Array  # [node, cell] (u − ũ)²/r
    g_shape: Array  # [node, cell] g (1 − V) over g at the cell's right end
    mass: float
    charge: Array  # at the edges
    charge_slope: Array  # [node, cell]


@stage
def _combine(weights: Array, rows: Array, result: Array) -> None:
    for cell in range(len(result)):
        result[cell] = weights[0] * rows[0, cell]
    for row in range(1, len(weights)):
        weight = weights[row]
        for cell in range(len(result)):
            result[cell] += weight * rows[row, cell]


@stage
def _one_minus_exp(x: float) -> float:
    """Return 1 − exp(−x). In most cells there is so little field that its series is exact to rounding."""
    return x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x / 120)))) if x < 2e-3 else -math.expm1(-x)


@stage
def _squared(value: Any) -> float:
    return value.real * value.real + value.imag * value.imag


@stage
def _reconstruct(
    tables: Basis, edges: Array, widths: Array, modes: Array, inner: Any, couplings: Couplings | None
) -> Reconstruction:
    """Integrate the field, the metric and the charge along the cone, from the `inner` values outwards."""
    cells, nodes = len(widths), len(tables.nodes)
    w, parts = np.empty(cells + 1, modes.dtype), np.empty((2, cells), modes.dtype)
    at_edges, at_nodes, sums = np.zeros((3, cells + 1)), np.empty((3, nodes, cells)), np.zeros((4, cells))
    log_g, z_over_g, charge, first, second = at_edges[0], at_edges[1], at_edges[2], parts[0], parts[1]
    slope, g_shape, charge_slope = at_nodes[0], at_nodes[1], at_nodes[2]
    partial, jump, rise, shortfall = sums[0], sums[1], sums[2], sums[3]
    w[0], z_over_g[0], charge[0], mass = inner[0], inner[1], inner[2], (edges[0] - inner[1]) / 2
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
            own_w = w[cell] + half * second[cell]
            slope[node, cell] = _squared(first[cell] - own_w * inverse_r) * inverse_r
            if couplings is not None:
                counts = 1.0 if edges[cell] < couplings.layer_start else 0.0
                slope[node, cell] *= counts
                r, field, u = edges[cell] + half * place, own_w * inverse_r, first[cell]
                # u serves for u − ũ, since ũ by itself adds nothing to the density.
                particles = equations.particle_density(r, field.real, field.imag, u.real, u.imag)
                charge_slope[node, cell] = counts * equations.charge_of(couplings, particles)
                g_shape[node, cell] = counts * equations.potential_deficit(couplings, r, _squared(field))
                charge[cell + 1] += half * weight * charge_slope[node, cell]
            jump[cell] += half * weight * slope[node, cell]
    for cell in range(cells):
        charge[cell + 1] += charge[cell]
    for node in range(nodes):
        if couplings is not None:
            _combine(tables.partial_sums[node], charge_slope, partial)
            for cell in range(cells):
                r = edges[cell] + widths[cell] / 2 * (tables.nodes[node] + 1)
                coulomb = (charge[cell] + widths[cell] / 2 * partial[cell]) / r
                g_shape[node, cell] += equations.electric_deficit(coulomb)
        _combine(tables.partial_sums[node], slope, partial)
        for cell in range(cells):
            half = widths[cell] / 2
            rise[cell] = min(max(rise[cell], half * partial[cell]), jump[cell])  # monotone, as in the scheme
            deficit = _one_minus_exp(jump[cell] - rise[cell])
            if couplings is not None:
                deficit += (1 - deficit) * g_shape[node, cell]
            g_shape[node, cell] = 1 - deficit
            shortfall[cell] += half * tables.weights[node] * deficit
    for cell in range(cells):
        gain = widths[cell] - shortfall[cell]
        z_over_g[cell + 1] = z_over_g[cell] * math.exp(-jump[cell]) + (
            max(gain, 0.0) if couplings is None else gain
        )
        # (r − z/g)/2 by its own recursion, which keeps its digits at any radius.
        mass += (edges[cell] / 2 - mass) * _one_minus_exp(jump[cell]) + shortfall[cell] / 2
        log_g[cell] = -jump[cell]
    for cell in range(cells - 1, -1, -1):
        log_g[cell] += log_g[cell + 1]
    if couplings is not None:
        mass = geometry.mass_from_afar(mass, charge[cells], edges[cells])
    return Reconstruction(w, log_g, z_over_g, slope, g_shape, mass, charge, charge_slope)


@stage
def _evaluate(
    tables: Basis,
    edges: Array,
    widths: Array,
    modes: Array,
    known: Reconstruction,
    r: Array,
    couplings: Couplings | None,
) -> tuple[Array, Array]:
    """Return the field and the metric at ascending radii, from each cell's polynomials."""
    nodes = len(tables.nodes)
    field, rest, series = np.empty((2, len(r)), modes.dtype), np.empty((3, len(r))), np.empty((3, nodes))
    cell, prepared = 0, -1
    for point in range(len(r)):
        while cell + 1 < len(widths) and edges[cell + 1] <= r[point]:
            cell += 1
        if cell != prepared:
            prepared = cell
            for mode in range(nodes):
                series[0, mode] = series[1, mode] = series[2, mode] = 0.0
                for node in range(nodes):
                    series[0, mode] += tables.interpolate[mode, node] * known.log_g_slope[node, cell]
                    series[1, mode] += tables.interpolate[mode, node] * known.g_shape[node, cell]
                    if couplings is not None:
                        series[2, mode] += tables.interpolate[mode, node] * known.charge_slope[node, cell]

        # Means over [left end, r] rather than integrals: they keep their digits as r → 0.
        offset = min(r[point] - edges[cell], widths[cell])
        x = 2 * offset / widths[cell] - 1
        u = mean_u = modes[0, cell]
        mean_slope, mean_shape, mean_charge = series[0, 0], series[1, 0], series[2, 0]
        previous, legendre, derivative = 1.0, x, 1.0
        for mode in range(1, nodes):
            mean = (x - 1) * derivative * _MEAN_FACTORS[mode]
            if mode < len(modes):
                u += legendre * modes[mode, cell]
                mean_u += mean * modes[mode, cell]
            mean_slope += mean * series[0, mode]
            mean_shape += mean * series[1, mode]
            mean_charge += mean * series[2, mode]
            derivative = x * derivative + (mode + 1) * legendre
            previous, legendre = legendre, ((2 * mode + 1) * x * legendre - mode * previous) * _INVERSES[mode]

        left, right = known.log_g[cell], known.log_g[cell + 1]
        log_g = min(max(left + offset * mean_slope, rest[LOG_G, point - 1] if point else left, left), right)
        field[U, point], rest[LOG_G, point] = u, log_g
        rest[CHARGE, point] = known.charge[cell] + offset * mean_charge
        if r[point] > 0:
            mean_shape = max(mean_shape, 0.0) if couplings is None else mean_shape
            z_over_g = known.z_over_g[cell] * math.exp(left - log_g)
            z_over_g += offset * mean_shape * math.exp(min(right - log_g, 600.0))
            field[U_TILDE, point] = (known.w[cell] + offset * mean_u) / r[point]
            rest[RATIO, point] = min(max(z_over_g / r[point], 1e-300), 1.0)
        else:
            field[U_TILDE, point], rest[RATIO, point] = u, 1.0
    return field, rest


@stage
def _peak(
    tables: Basis,
    edges: Array,
    widths: Array,
    modes: Array,
    known: Reconstruction,
    couplings: Couplings | None,
) -> tuple[float, float, float]:
    """Return the least g̃/g, the radius at which it is reached, and the charge inside that."""
    cells = len(widths)
    best = cells
    for edge in range(1, cells):
        if known.z_over_g[edge] * edges[best] < known.z_over_g[best] * edges[edge]:
            best = edge
    ratio, peak, charge = min(known.z_over_g[best] / edges[best], 1.0), edges[best], known.charge[best]

    low, high, r = edges[best - 1], edges[min(best + 1, cells)], np.empty(_ZOOM_POINTS)
    for _ in range(_ZOOMS):
        spacing = (high - low) / (_ZOOM_POINTS + 1)
        for point in range(_ZOOM_POINTS):
            r[point] = low + (point + 1) * spacing
        rest = _evaluate(tables, edges, widths, modes, known, r, couplings)[1]
        for point in range(_ZOOM_POINTS):
            if rest[RATIO, point] < ratio:
                ratio, peak, charge = rest[RATIO, point], r[point], rest[CHARGE, point]
        low, high = max(low, peak - spacing), min(high, peak + spacing)
    return ratio, peak, charge


def _survey(
    tables: Basis,
    states: Any,
    all_edges: Array,
    all_widths: Array,
    all_modes: Array,
    absorbed: Array,
    r: Array,
    couplings: Couplings | None,
) -> tuple[Array, Array, Array]:
    """Sample many states in one call. The arrays hold one after another, each with its own ascending radii.

    Return the field and the other quantities as [row, point], and the `Summary` of each state without radii.
    """
    field, rest = np.empty((2, len(r)), all_modes.dtype), np.empty((3, len(r)))
    summaries, first_cell, first_point = np.zeros((len(states), 6)), 0, 0
    for index in range(len(states)):
        state, own_edges = states[index], all_edges[first_cell + index :]
        w, horizon_point, log_g_horizon = absorbed[index], first_point, 0.0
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
            modes = np.empty((len(all_modes), high - low), all_modes.dtype)
            for mode in range(len(modes)):
                for cell in range(high - low):
                    modes[mode, cell] = all_modes[mode, first_cell + low + cell]
            inner = (w, state.inner_gap, state.inner_charge) if low else (0 * w, 0.0, 0.0)
            known = _reconstruct(tables, edges, widths, modes, inner, couplings)
            own_field, own_rest = _evaluate(tables, edges, widths, modes, known, r[start:end], couplings)
            for point in range(end - start):
                log_g = own_rest[LOG_G, point]
                if is_frozen:
                    log_g = min(log_g - known.log_g[0] + state.log_g_center, log_g_horizon)
                field[U, start + point] = own_field[U, point] + state.background
                field[U_TILDE, start + point] = own_field[U_TILDE, point] + state.background
                rest[LOG_G, start + point], rest[RATIO, start + point] = log_g, own_rest[RATIO, point]
                rest[CHARGE, start + point] = own_rest[CHARGE, point]
            log_g_horizon = known.log_g[0]
            if state.points == 0:
                log_g, peak = (
                    state.log_g_center,
                    (HORIZON_GAP, edges[0] - state.inner_gap, state.inner_charge),
                )
                if not state.frozen:
                    log_g, peak = known.log_g[0], _peak(tables, edges, widths, modes, known, couplings)
                summary = summaries[index]
                summary[0], summary[1], summary[2], summary[3] = known.mass, log_g, 1 - peak[0], peak[1]
                summary[4], summary[5] = known.charge[-1], peak[2]
        first_cell, first_point = first_cell + state.cells, first_point + state.points
    return field, rest, summaries


SURVEYS = {components: kernel(_survey) for components in (1, 2)}

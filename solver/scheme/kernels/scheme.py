"""The HDG scheme of Dwivedi and Rupp (arXiv:2604.04613, section 2) for

    u_t − (g̃ u / 2)_r = −g̃_r ũ / 2,    (r ũ)_r = u,    g_r = g (u − ũ)² / r,    (r g̃)_r = g.

The traces are eliminated by three sweeps: w = r ũ outwards, log g inwards, z = r g̃ outwards. Each works
on tiles of a few cells; a tile's rows are a cell's Legendre modes or its Gauss points. Short loops, each
with few tiles alive, are faster than fused ones.

The first edge is the centre or a horizon, where z = 0; or it lies `inner_gap` = r − 2m outside a horizon.
"""

import math
from functools import cache
from typing import Any

import numba
import numpy as np

from ...common.arrays import Array
from ...common.jit import c_function, stage
from ..basis import basis
from .tiles import (
    LANES,
    SMALLEST_LOG,
    constant_column,
    exp,
    filled,
    first_cell,
    first_row,
    last_cell,
    left_neighbours,
    linear_map,
    load,
    load_modes,
    load_nodes,
    maximum,
    minimum,
    running_maximum,
    store,
    sum_from_left,
    sum_from_right,
    total,
)
from .workspace import (
    EDGES,
    FLUX,
    G_TILDE_TRACE,
    INNER_GAP,
    INNER_GAP_RATE,
    INNER_W,
    INNER_W_RATE,
    INVERSE_R,
    INVERSE_RIGHT_EDGES,
    INVERSE_WIDTHS,
    LOG_G_JUMP,
    LOG_G_RISE,
    LOG_G_TRACE,
    MASS,
    NEWS,
    RATES,
    SCALARS,
    SOURCE,
    SURFACE_GRAVITY,
    U_TILDE,
    U_TRACE,
    WIDTHS,
    G,
    U,
)


def _tested(table: Array, nodes: int) -> Array:
    """Return Gauss quadrature against the columns of `table`, times a unit cell's inverse mass matrix."""
    return (2 * np.arange(nodes - 1) + 1)[:, None] * table.T * basis(nodes - 2).weights


# Of a tile of modes. Integrals are over a cell of unit width.
values_at_nodes = linear_map(lambda modes: basis(modes - 1).values)
integrals_to_nodes = linear_map(lambda modes: basis(modes - 1).integrals / 2)
value_at_left_end = linear_map(lambda modes: (-1.0) ** np.arange(modes)[None, :])
# Of a tile of values at the nodes. The last two include the equation's factor 1/2.
cell_mean = linear_map(lambda nodes: basis(nodes - 2).weights[None, :] / 2)
partial_integrals = linear_map(lambda nodes: basis(nodes - 2).partial_sums / 2)
against_slopes = linear_map(lambda nodes: _tested(basis(nodes - 2).slopes, nodes) / 2)
against_modes = linear_map(lambda nodes: _tested(basis(nodes - 2).values, nodes) / 4)
# The test functions at a cell's two ends, scaled like the two above.
modes_at_right_end = constant_column(lambda modes: np.arange(modes) + 0.5)
modes_at_left_end = constant_column(lambda modes: (np.arange(modes) + 0.5) * (-1.0) ** np.arange(modes))


@stage
def reconstruct_field(work: Array, block: int, modes: int, cells: int, inner_w: float, degree: int) -> float:
    """Integrate ŵ outwards, and find u and ũ within each cell. Return w at the last edge."""
    w_right = filled(inner_w)
    for cell in range(0, cells, LANES):
        coefficients = load_modes(work, block + modes, cell, degree)
        width = load(work, WIDTHS, cell)

        w_behind = w_right
        w_right = last_cell(w_behind) + sum_from_left(width * first_row(coefficients))
        w = left_neighbours(w_behind, w_right) + width * integrals_to_nodes(coefficients)
        store(work, block + U, cell, values_at_nodes(coefficients))
        store(work, block + U_TILDE, cell, w * load_nodes(work, INVERSE_R, cell, degree))
        store(work, block + U_TRACE, cell, value_at_left_end(coefficients))
    return total(last_cell(w_right)) / LANES


@stage
def reconstruct_g(work: Array, cells: int, widths: int, degree: int) -> None:
    """Find the rise of log g within each cell, and from that g itself. The row `widths` weighs the cells."""
    for cell in range(0, cells, LANES):
        width = load(work, widths, cell)
        excess = load_nodes(work, U, cell, degree) - load_nodes(work, U_TILDE, cell, degree)
        log_g_slope = excess * excess * load_nodes(work, INVERSE_R, cell, degree)
        jump = cell_mean(log_g_slope)
        # Partial integrals have negative weights: on an unresolved front they would let g fall.
        rise = minimum(running_maximum(maximum(partial_integrals(log_g_slope), 0.0)), jump)
        store(work, LOG_G_RISE, cell, rise * width)
        store(work, LOG_G_JUMP, cell, jump * width)
    sum_log_g(work, cells, degree)


@stage
def sum_log_g(work: Array, cells: int, degree: int) -> None:
    """Sum log ĝ inwards from g(b) = 1, and find g at each cell's nodes."""
    log_g = filled(0.0)
    for cell in range((cells - 1) // LANES * LANES, -1, -LANES):
        log_g = first_cell(log_g) - sum_from_right(load(work, LOG_G_JUMP, cell))
        store(work, LOG_G_TRACE, cell, log_g)
        store(work, G, cell, exp(log_g + load_nodes(work, LOG_G_RISE, cell, degree)))
    work[LOG_G_TRACE, cells] = 0.0


@stage
def _reconstruct_g_tilde(work: Array, cells: int, inner_gap: float, degree: int) -> float:
    """Integrate ẑ outwards, and find the two terms that hold g̃. Return ξ = ∫ g̃ (u − ũ) / r dr."""
    first_g = math.exp(max(work[LOG_G_TRACE, 0], SMALLEST_LOG))
    work[G_TILDE_TRACE, 0] = first_g if work[EDGES, 0] == 0 else first_g * inner_gap / work[EDGES, 0]
    z_right, xi = filled(first_g * inner_gap), filled(0.0)
    for cell in range(0, cells, LANES):
        width = load(work, WIDTHS, cell)
        inverse_r = load_nodes(work, INVERSE_R, cell, degree)
        g = load_nodes(work, G, cell, degree)

        z_behind = z_right
        z_right = last_cell(z_behind) + sum_from_left(width * cell_mean(g))
        z = left_neighbours(z_behind, z_right) + width * maximum(partial_integrals(g), 0.0)
        g_tilde = minimum(z * inverse_r, g)
        store(work, G_TILDE_TRACE, cell + 1, z_right * load(work, INVERSE_RIGHT_EDGES, cell))

        u = load_nodes(work, U, cell, degree)
        u_tilde = load_nodes(work, U_TILDE, cell, degree)
        store(work, FLUX, cell, g_tilde * u)
        store(work, SOURCE, cell, (g - g_tilde) * inverse_r * u_tilde)
        xi += width * cell_mean(g_tilde * inverse_r * (u - u_tilde))
    return total(xi)


@stage
def weak_form(work: Array, block: int, cells: int, degree: int) -> None:
    """Compute the rates of the modes. The field moves inwards, so each edge takes u from outside it."""
    for cell in range(0, cells, LANES):
        flux_left = load(work, G_TILDE_TRACE, cell) * load(work, block + U_TRACE, cell)
        flux_right = load(work, G_TILDE_TRACE, cell + 1) * load(work, block + U_TRACE, cell + 1)
        transport = against_slopes(load_nodes(work, block + FLUX, cell, degree))
        source = against_modes(load_nodes(work, block + SOURCE, cell, degree))
        fluxes = flux_right * modes_at_right_end(source) - flux_left * modes_at_left_end(source)
        store(work, block + RATES, cell, (fluxes - transport) * load(work, INVERSE_WIDTHS, cell) - source)


# Any matter's sweeps take the workspace and its rows' length, the row of the modes, the cells, the inflow,
# and the share of that which instead holds ũ(b) fixed, as at a mirror. They return dM/dt.
SWEEPS = numba.float64(numba.types.voidptr, *[numba.intp] * 3, numba.float64, numba.float64)


@cache
def right_hand_side(degree: int) -> Any:
    """Return the sweeps for one degree as a C function, which writes du/dt, the traces and the scalars."""

    def sweeps(memory: Any, length: int, modes: int, cells: int, inflow: float, reflected: float) -> float:
        work = numba.carray(memory, (RATES + degree + 1, length), np.float64)
        w, gap = work[SCALARS, INNER_W], work[SCALARS, INNER_GAP]
        u_tilde = reconstruct_field(work, 0, modes, cells, w, degree) * work[INVERSE_RIGHT_EDGES, cells - 1]
        reconstruct_g(work, cells, WIDTHS, degree)
        xi, g_tilde = _reconstruct_g_tilde(work, cells, gap, degree), work[G_TILDE_TRACE, cells]
        if reflected:
            inflow += reflected * (u_tilde - xi / g_tilde - inflow)
        work[U_TRACE, cells] = inflow
        weak_form(work, 0, cells, degree)

        incoming, w_rate, gap_rate = g_tilde * (inflow - u_tilde), 0.0, 0.0
        if gap:  # nothing comes out of a horizon, and what goes in adds (g̃ (u − ũ))²/4g to its mass
            excess = work[U_TRACE, 0] - w / work[EDGES, 0]
            w_rate = work[G_TILDE_TRACE, 0] * excess / 2
            gap_rate = -w_rate * excess * gap / work[EDGES, 0]
        work[SCALARS, INNER_W_RATE], work[SCALARS, INNER_GAP_RATE] = w_rate, gap_rate
        work[SCALARS, MASS], work[SCALARS, NEWS] = (
            0.5 * work[EDGES, cells] * (1 - g_tilde),
            (incoming + xi) / 2,
        )
        work[SCALARS, SURFACE_GRAVITY] = 1 / (4 * work[SCALARS, MASS])
        return (incoming * incoming - xi * xi) / 4

    return c_function(sweeps, SWEEPS, degree)

"""The HDG scheme of Dwivedi and Rupp (arXiv:2604.04613, section 2) for

    u_t − (g̃ u / 2)_r = −g̃_r ũ / 2,    (r ũ)_r = u,    g_r = g (u − ũ)² / r,    (r g̃)_r = g.

The traces are eliminated by three sweeps: w = r ũ outwards, log g inwards, z = r g̃ outwards. Each works
on tiles of eight cells; a tile's rows are a cell's Legendre modes or its Gauss points.
"""

import math

import numpy as np

from solver.basis import Array, basis
from solver.kernels.jit import inlined, stage
from solver.kernels.tiles import (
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
from solver.kernels.workspace import Scratch


def _tested(table: Array, nodes: int) -> Array:
    """Gauss quadrature against the columns of `table`, times the inverse mass matrix of a unit cell."""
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
def _reconstruct_field(scratch: Scratch, modes: Array, cells: int, degree: int) -> float:
    """u, ũ and the rise of log g within each cell, by the local reconstructions. Returns w(b)."""
    w_right = filled(0.0)
    for cell in range(0, cells, LANES):
        coefficients = load_modes(modes, cell, degree)
        width = load(scratch.widths, cell)
        inverse_r = load_nodes(scratch.inverse_r, cell, degree)

        w_behind = w_right
        w_right = last_cell(w_behind) + sum_from_left(width * first_row(coefficients))
        w = left_neighbours(w_behind, w_right) + width * integrals_to_nodes(coefficients)
        u = values_at_nodes(coefficients)
        u_tilde = w * inverse_r

        log_g_slope = (u - u_tilde) * (u - u_tilde) * (inverse_r * width)
        jump = cell_mean(log_g_slope)
        # Partial integrals have negative weights: on an unresolved front they would let g fall.
        rise = minimum(running_maximum(maximum(partial_integrals(log_g_slope), 0.0)), jump)

        store(scratch.u, cell, u)
        store(scratch.u_tilde, cell, u_tilde)
        store(scratch.log_g_rise, cell, rise)
        store(scratch.log_g_jump, cell, jump)
        store(scratch.u_trace, cell, value_at_left_end(coefficients))
    return total(last_cell(w_right)) / LANES


@stage
def _trace_log_g(scratch: Scratch, cells: int) -> None:
    """The recursion for ĝ, inwards from g(b) = 1."""
    log_g = filled(0.0)
    for cell in range((cells - 1) // LANES * LANES, -1, -LANES):
        log_g = first_cell(log_g) - sum_from_right(load(scratch.log_g_jump, cell))
        store(scratch.log_g_trace, cell, log_g)
    scratch.log_g_trace[cells] = 0.0


@stage
def _weak_form(scratch: Scratch, rates: Array, cells: int, degree: int) -> float:
    """g, g̃ and the rates of the modes, by the local weak form. Returns ξ = ∫ g̃ (u − ũ) / r dr."""
    scratch.g_tilde_trace[0] = math.exp(max(scratch.log_g_trace[0], SMALLEST_LOG))
    flux_right = filled(scratch.g_tilde_trace[0] * scratch.u_trace[0])
    z_right = xi = filled(0.0)
    for cell in range(0, cells, LANES):
        width = load(scratch.widths, cell)
        inverse_r = load_nodes(scratch.inverse_r, cell, degree)
        g = exp(load(scratch.log_g_trace, cell) + load_nodes(scratch.log_g_rise, cell, degree))

        z_behind = z_right
        z_right = last_cell(z_behind) + sum_from_left(width * cell_mean(g))
        z = left_neighbours(z_behind, z_right) + width * maximum(partial_integrals(g), 0.0)
        g_tilde = minimum(z * inverse_r, g)
        g_tilde_right = z_right * load(scratch.inverse_right_edges, cell)
        store(scratch.g_tilde_trace, cell + 1, g_tilde_right)

        # Upwind: the field moves inwards, so each edge takes u from the cell outside it.
        flux_behind = flux_right
        flux_right = g_tilde_right * load(scratch.u_trace, cell + 1)
        flux_left = left_neighbours(flux_behind, flux_right)

        u = load_nodes(scratch.u, cell, degree)
        u_tilde = load_nodes(scratch.u_tilde, cell, degree)
        transport = against_slopes(g_tilde * u)
        source = against_modes((g - g_tilde) * inverse_r * u_tilde)
        fluxes = flux_right * modes_at_right_end(source) - flux_left * modes_at_left_end(source)
        store(rates, cell, (fluxes - transport) * load(scratch.inverse_widths, cell) - source)
        xi += width * cell_mean(g_tilde * inverse_r * (u - u_tilde))
    return total(xi)


@stage
def _sweeps(scratch: Scratch, modes: Array, rates: Array, cells: int, inflow: float, degree: int) -> float:
    u_tilde_at_b = _reconstruct_field(scratch, modes, cells, degree) * scratch.inverse_right_edges[cells - 1]
    scratch.u_trace[cells] = inflow
    _trace_log_g(scratch, cells)
    outgoing = _weak_form(scratch, rates, cells, degree)
    incoming = scratch.g_tilde_trace[cells] * (inflow - u_tilde_at_b)
    return 0.25 * (incoming * incoming - outgoing * outgoing)


@inlined
def right_hand_side(scratch: Scratch, modes: Array, rates: Array, cells: int, inflow: float) -> float:
    """Write du/dt to `rates` and the traces to `scratch`. Returns dM/dt as the exact equations give it."""
    # A literal degree makes numba unroll a version of the sweeps for it.
    match len(modes) - 1:
        case 1:
            return _sweeps(scratch, modes, rates, cells, inflow, 1)
        case 2:
            return _sweeps(scratch, modes, rates, cells, inflow, 2)
        case 3:
            return _sweeps(scratch, modes, rates, cells, inflow, 3)
        case 4:
            return _sweeps(scratch, modes, rates, cells, inflow, 4)
        case 5:
            return _sweeps(scratch, modes, rates, cells, inflow, 5)
        case 6:
            return _sweeps(scratch, modes, rates, cells, inflow, 6)
        case 7:
            return _sweeps(scratch, modes, rates, cells, inflow, 7)
        case _:
            return _sweeps(scratch, modes, rates, cells, inflow, 8)

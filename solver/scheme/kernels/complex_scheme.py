"""The paper's three sweeps for a complex field of charge e and mass μ, with V = Q²/r² + μ² r² |ũ|²:

    u_t − (g̃ u / 2)_r = −g̃_r ũ / 2 − i e Φ u + i e g Q ũ / 2r − μ² r g ũ / 2,

    (r ũ)_r = u,    Q_r = e r Im(ũ u*),    g_r = g |u − ũ|² / r,    Φ_r = −g Q / r²,    (r g̃)_r = g (1 − V).

The workspace holds the field in the gauge where Φ is 0 at the first edge. Then a hole's own field stands
still, and no step wears it away. The ledger's `turn` leads back to the gauge of a distant observer.

In an absorbing layer the field has no charge and no weight, and u is damped. So the balances are kept at the
layer's first edge.
"""

import cmath
import math
from functools import cache
from typing import Any

import numba
import numpy as np

from ...common.arrays import Array
from ...common.jit import c_function, stage
from ..basis import basis
from . import workspace as rows
from .scheme import (
    SWEEPS,
    cell_mean,
    partial_integrals,
    reconstruct_field,
    sum_log_g,
    weak_form,
)
from .tiles import (
    LANES,
    SMALLEST_LOG,
    constant_column,
    filled,
    first_cell,
    largest,
    last_cell,
    left_neighbours,
    load,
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
    BLOCK,
    EDGES,
    G_TILDE_TRACE,
    INVERSE_R,
    SCALARS,
    U_TILDE,
    U_TRACE,
    WIDTHS,
    G,
    U,
)

# The second block has no mesh and no metric, so those rows are free. The first is 0 in an absorbing layer.
_WEIGHTED_WIDTHS, _CHARGE, _TURN = BLOCK + WIDTHS, BLOCK + INVERSE_R, BLOCK + G  # the last is 2eΦ
# These replace g and Q, and then the rates, which are not yet needed: g̃, e g Q / r, g̃_r and μ² r g.
_G_TILDE, _TWIST, _G_TILDE_SLOPE, _PULL = G, _CHARGE, rows.RATES, BLOCK + rows.RATES
CHARGE_TRACE = BLOCK + G_TILDE_TRACE
_DAMPING = 1.0  # at the layer's far end, in μ
# The fastest wave of a massive field has the frequency μ² R / π. A turning phase needs accuracy, too.
_MASS_FREQUENCY, _TURN_FREQUENCY = 0.4, 16.0

_fractions = constant_column(lambda nodes: (basis(nodes - 2).nodes + 1) / 2)


@stage
def _weigh_cells(work: Array, cells: int) -> int:
    """Returns the number of cells inside any absorbing layer."""
    inner = cells
    while work[EDGES, inner - 1] >= work[SCALARS, rows.LAYER_START]:
        inner -= 1
    for cell in range(cells + LANES):
        work[_WEIGHTED_WIDTHS, cell] = work[WIDTHS, cell] * (cell < inner)
    return inner


@stage
def _reconstruct_charge(work: Array, cells: int, degree: int) -> None:
    """The recursion for Q, outwards, and the rise of log g within each cell."""
    charge_right, e = filled(work[SCALARS, rows.INNER_CHARGE]), work[SCALARS, rows.FIELD_CHARGE]
    work[CHARGE_TRACE, 0] = work[SCALARS, rows.INNER_CHARGE]
    for cell in range(0, cells, LANES):
        width = load(work, _WEIGHTED_WIDTHS, cell)
        real, imag = load_nodes(work, U_TILDE, cell, degree), load_nodes(work, BLOCK + U_TILDE, cell, degree)
        real_excess = load_nodes(work, U, cell, degree) - real
        imag_excess = load_nodes(work, BLOCK + U, cell, degree) - imag
        r = load(work, EDGES, cell) + width * _fractions(real)
        density, charge_behind = r * (imag * real_excess - real * imag_excess), charge_right
        charge_right = last_cell(charge_behind) + sum_from_left(width * e * cell_mean(density))
        store(
            work,
            _CHARGE,
            cell,
            left_neighbours(charge_behind, charge_right) + width * e * partial_integrals(density),
        )
        store(work, CHARGE_TRACE, cell + 1, charge_right)

        slope = (real_excess * real_excess + imag_excess * imag_excess) * load_nodes(
            work, INVERSE_R, cell, degree
        )
        jump = cell_mean(slope)
        store(
            work,
            rows.LOG_G_RISE,
            cell,
            minimum(running_maximum(maximum(partial_integrals(slope), 0.0)), jump) * width,
        )
        store(work, rows.LOG_G_JUMP, cell, jump * width)


@stage
def _reconstruct_potential(work: Array, cells: int, degree: int) -> tuple[float, float]:
    """The recursion for Φ, inwards from Φ(b) = Q/b. Returns Φ at the first edge, and the largest |Φ|."""
    left, most = filled(work[CHARGE_TRACE, cells] / work[EDGES, cells]), filled(0.0)
    twice_e = 2 * work[SCALARS, rows.FIELD_CHARGE]
    for cell in range((cells - 1) // LANES * LANES, -1, -LANES):
        width, inverse_r = load(work, WIDTHS, cell), load_nodes(work, INVERSE_R, cell, degree)
        field = (
            load_nodes(work, G, cell, degree)
            * load_nodes(work, _CHARGE, cell, degree)
            * inverse_r
            * inverse_r
        )
        left = first_cell(left) + sum_from_right(width * cell_mean(field))
        store(work, _TURN, cell, left * twice_e - width * twice_e * partial_integrals(field))
        most = maximum(most, left * left)
    return total(first_cell(left)) / LANES, math.sqrt(largest(most))


@stage
def _reconstruct_g_tilde(work: Array, cells: int, degree: int) -> None:
    """The recursion for ẑ, outwards; and the factors of ũ in the source, which both components share."""
    e, mass_squared = work[SCALARS, rows.FIELD_CHARGE], work[SCALARS, rows.FIELD_MASS] ** 2
    first_g = math.exp(max(work[rows.LOG_G_TRACE, 0], SMALLEST_LOG))
    work[G_TILDE_TRACE, 0] = first_g if work[EDGES, 0] == 0 else 0.0
    z_right = filled(0.0)
    for cell in range(0, cells, LANES):
        width, g = load(work, WIDTHS, cell), load_nodes(work, G, cell, degree)
        coulomb = load_nodes(work, _CHARGE, cell, degree) * load_nodes(work, INVERSE_R, cell, degree)
        store(work, _TWIST, cell, g * coulomb * e)
        z_slope = g - g * coulomb * coulomb
        if mass_squared:
            real, imag = (
                load_nodes(work, U_TILDE, cell, degree),
                load_nodes(work, BLOCK + U_TILDE, cell, degree),
            )
            r = load(work, EDGES, cell) + width * _fractions(g)
            weight = load(work, _WEIGHTED_WIDTHS, cell) * load(work, rows.INVERSE_WIDTHS, cell)
            pull = g * r * mass_squared
            store(work, _PULL, cell, pull)
            z_slope = z_slope - pull * r * (real * real + imag * imag) * weight

        z_behind = z_right
        z_right = last_cell(z_behind) + sum_from_left(width * cell_mean(z_slope))
        z = left_neighbours(z_behind, z_right) + width * partial_integrals(z_slope)
        inverse_r = load_nodes(work, INVERSE_R, cell, degree)
        g_tilde = minimum(maximum(z * inverse_r, 0.0), g)
        store(work, _G_TILDE, cell, g_tilde)
        store(work, _G_TILDE_SLOPE, cell, (z_slope - g_tilde) * inverse_r)
        store(
            work, G_TILDE_TRACE, cell + 1, maximum(z_right * load(work, rows.INVERSE_RIGHT_EDGES, cell), 0.0)
        )


@stage
def _find_sources(work: Array, cells: int, damping: float, inner_turn: float, degree: int) -> complex:
    """And the fluxes. Returns ξ, which is twice the outgoing wave."""
    xi_real, xi_imag = filled(0.0), filled(0.0)
    for cell in range(0, cells, LANES):
        weighted, twist = load(work, _WEIGHTED_WIDTHS, cell), load_nodes(work, _TWIST, cell, degree)
        real, imag = load_nodes(work, U_TILDE, cell, degree), load_nodes(work, BLOCK + U_TILDE, cell, degree)
        u_real, u_imag = load_nodes(work, U, cell, degree), load_nodes(work, BLOCK + U, cell, degree)
        turn = load_nodes(work, _TURN, cell, degree) - inner_turn
        force_real, force_imag = twist * imag, twist * real * -1.0
        source_real = load_nodes(work, _G_TILDE_SLOPE, cell, degree) * real + force_real - turn * u_imag
        source_imag = load_nodes(work, _G_TILDE_SLOPE, cell, degree) * imag + force_imag + turn * u_real
        if work[SCALARS, rows.FIELD_MASS]:
            r, pull = (
                load(work, EDGES, cell) + load(work, WIDTHS, cell) * _fractions(real),
                load_nodes(work, _PULL, cell, degree),
            )
            depth = maximum(r - work[SCALARS, rows.LAYER_START], 0.0)
            source_real += pull * real + depth * depth * damping * u_real
            source_imag += pull * imag + depth * depth * damping * u_imag
            force_real, force_imag = force_real - pull * real, force_imag - pull * imag
        g_tilde = load_nodes(work, _G_TILDE, cell, degree)
        speed = g_tilde * load_nodes(work, INVERSE_R, cell, degree)
        xi_real += weighted * cell_mean(speed * (u_real - real) + force_real)
        xi_imag += weighted * cell_mean(speed * (u_imag - imag) + force_imag)
        store(work, rows.FLUX, cell, g_tilde * u_real)
        store(work, BLOCK + rows.FLUX, cell, g_tilde * u_imag)
        store(work, rows.SOURCE, cell, source_real)
        store(work, BLOCK + rows.SOURCE, cell, source_imag)
    return complex(total(xi_real), total(xi_imag))


@cache
def right_hand_side(degree: int) -> Any:
    """As in scheme.py."""

    def sweeps(memory: Any, length: int, modes: int, cells: int, inflow: float, reflected: float) -> float:
        work = numba.carray(memory, (2 * BLOCK, length), np.float64)
        scalars, inner = work[SCALARS], _weigh_cells(work, cells)
        e, mu, outer_radius = scalars[rows.FIELD_CHARGE], scalars[rows.FIELD_MASS], work[EDGES, cells]
        inner_w = complex(scalars[rows.INNER_W], scalars[rows.INNER_W_IMAG])
        w = complex(
            reconstruct_field(work, 0, modes, cells, inner_w.real, degree),
            reconstruct_field(work, BLOCK, modes, cells, inner_w.imag, degree),
        )
        _reconstruct_charge(work, cells, degree)
        sum_log_g(work, cells, degree)
        inner_potential, most_potential = _reconstruct_potential(work, cells, degree) if e else (0.0, 0.0)
        damping = 2 * _DAMPING * mu / (outer_radius - work[EDGES, inner]) ** 2 if inner < cells else 0.0
        _reconstruct_g_tilde(work, cells, degree)
        xi = _find_sources(work, cells, damping, 2 * e * inner_potential, degree)

        for cell in range(inner, cells):
            w -= work[WIDTHS, cell] * complex(work[modes, cell], work[BLOCK + modes, cell])
        radius, g_tilde, charge = work[EDGES, inner], work[G_TILDE_TRACE, inner], work[CHARGE_TRACE, cells]
        given, u_tilde = complex(inflow, scalars[rows.INFLOW_IMAG]), w / radius
        given *= cmath.exp(1j * scalars[rows.TURN]) if e else 1.0
        if reflected:
            given += reflected * (u_tilde - xi / g_tilde - given)
        work[U_TRACE, cells], work[BLOCK + U_TRACE, cells] = given.real, given.imag
        weak_form(work, 0, cells, degree)
        weak_form(work, BLOCK, cells, degree)

        incoming = g_tilde * (complex(work[U_TRACE, inner], work[BLOCK + U_TRACE, inner]) - u_tilde)
        charge_rate, turn = e / 2 * (w.conjugate() * (xi - incoming)).imag, e * inner_potential
        scalars[rows.TURN_RATE], scalars[rows.NEWS] = turn, abs(incoming + xi) / 2
        scalars[rows.MASS] = (radius * (1 - g_tilde) + charge * charge / radius) / 2
        scalars[rows.CHARGE], scalars[rows.CHARGE_RATE] = charge, charge_rate
        horizon = max(work[EDGES, 0], 1e-100)
        scalars[rows.SURFACE_GRAVITY] = (1 - (scalars[rows.INNER_CHARGE] / horizon) ** 2) / (2 * horizon)
        scalars[rows.FREQUENCY] = (
            _TURN_FREQUENCY * abs(e) * most_potential + _MASS_FREQUENCY * mu * mu * outer_radius
        )
        return ((incoming - xi) * (incoming + xi).conjugate()).real / 4 + charge * charge_rate / radius

    return c_function(sweeps, SWEEPS, degree)

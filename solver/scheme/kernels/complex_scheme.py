"""The paper's three sweeps for a complex field, whose own terms come from model/matter/equations.py.

With that file's force F and deficit V, and with Φ the electric potential, the equations are

    u_t − (g̃ u / 2)_r = −g̃_r ũ / 2 − i e Φ u − g F̄ / 2,    where F̄ is F with the sign of e reversed,

    (r ũ)_r = u,    g_r = g |u − ũ|² / r,    Φ_r = −g Q / r²,    (r g̃)_r = g (1 − V).

The workspace holds the field with Φ counted from the first edge. Then a hole's own field stands still, and no
step wears it away. The ledger's `turn` is the phase that leads back to the field of a distant observer.
"""

import cmath
import math
from functools import cache
from typing import Any

import numba
import numpy as np

from ...common.arrays import Array
from ...common.jit import c_function, stage
from ...model import geometry
from ...model.matter import equations
from ...model.matter.equations import Couplings
from . import workspace as rows
from .potential import damping_at, evaluate_potential, radii_at_nodes, weigh_cells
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

# The second block has no mesh and no metric, so its rows for those are free to hold other things.
_CHARGE = BLOCK + INVERSE_R  # Q
_PHASE_RATE = BLOCK + G  # 2eΦ
CHARGE_TRACE = BLOCK + G_TILDE_TRACE  # Q at the edges
# These take the place of g, of Q, and of the rates, once those are used up or before they are needed.
_G_TILDE = G
_ELECTRIC_FORCE = _CHARGE  # g e Q/r
_G_TILDE_SLOPE = rows.RATES
_RESTORING_FORCE = BLOCK + rows.RATES  # g r U′

_PHASE_FREQUENCY = 16.0  # a turning phase needs shorter steps to be accurate than to be stable


@stage
def _reconstruct_charge(work: Array, cells: int, couplings: Couplings, degree: int) -> None:
    """Integrate the charge Q outwards, and find the rise of log g within each cell."""
    charge_right = filled(work[SCALARS, rows.INNER_CHARGE])
    work[CHARGE_TRACE, 0] = work[SCALARS, rows.INNER_CHARGE]
    for cell in range(0, cells, LANES):
        width = load(work, rows.WEIGHTED_WIDTHS, cell)
        real, imag = load_nodes(work, U_TILDE, cell, degree), load_nodes(work, BLOCK + U_TILDE, cell, degree)
        real_excess = load_nodes(work, U, cell, degree) - real
        imag_excess = load_nodes(work, BLOCK + U, cell, degree) - imag
        r = radii_at_nodes(work, cell, real)
        density = equations.particle_density(r, real, imag, real_excess, imag_excess)
        charge_behind, charged_width = charge_right, equations.charge_of(couplings, width)
        charge_right = last_cell(charge_behind) + sum_from_left(charged_width * cell_mean(density))
        store(
            work,
            _CHARGE,
            cell,
            left_neighbours(charge_behind, charge_right) + charged_width * partial_integrals(density),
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
def _reconstruct_voltage(work: Array, cells: int, couplings: Couplings, degree: int) -> tuple[float, float]:
    """Integrate Φ inwards from Φ(b) = Q/b. Return Φ at the first edge, and the largest |Φ|."""
    left, most = filled(work[CHARGE_TRACE, cells] / work[EDGES, cells]), filled(0.0)
    twice_e = equations.phase_rate(couplings, 2.0)
    for cell in range((cells - 1) // LANES * LANES, -1, -LANES):
        width, inverse_r = load(work, WIDTHS, cell), load_nodes(work, INVERSE_R, cell, degree)
        field = (
            load_nodes(work, G, cell, degree)
            * load_nodes(work, _CHARGE, cell, degree)
            * inverse_r
            * inverse_r
        )
        left = first_cell(left) + sum_from_right(width * cell_mean(field))
        store(work, _PHASE_RATE, cell, left * twice_e - width * twice_e * partial_integrals(field))
        most = maximum(most, left * left)
    return total(first_cell(left)) / LANES, math.sqrt(largest(most))


@stage
def _reconstruct_g_tilde(work: Array, cells: int, couplings: Couplings, degree: int) -> None:
    """Integrate ẑ outwards, and find the factors of ũ in the source, which both components share."""
    first_g = math.exp(max(work[rows.LOG_G_TRACE, 0], SMALLEST_LOG))
    work[G_TILDE_TRACE, 0] = first_g if work[EDGES, 0] == 0 else 0.0
    z_right = filled(0.0)
    for cell in range(0, cells, LANES):
        width, g = load(work, WIDTHS, cell), load_nodes(work, G, cell, degree)
        coulomb = load_nodes(work, _CHARGE, cell, degree) * load_nodes(work, INVERSE_R, cell, degree)
        store(work, _ELECTRIC_FORCE, cell, equations.phase_rate(couplings, g * coulomb))
        z_slope = g - g * equations.electric_deficit(coulomb)
        if equations.has_potential(couplings):
            r = radii_at_nodes(work, cell, g)
            weight = load(work, rows.WEIGHTED_WIDTHS, cell) * load(work, rows.INVERSE_WIDTHS, cell)
            store(work, _RESTORING_FORCE, cell, g * r * load_nodes(work, rows.POTENTIAL_SLOPE, cell, degree))
            deficit = equations.deficit_of(r, load_nodes(work, rows.POTENTIAL, cell, degree))
            z_slope = z_slope - g * deficit * weight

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
def _find_sources(
    work: Array, cells: int, couplings: Couplings, damping: float, inner_turn: float, degree: int
) -> complex:
    """Store the source and the flux of each component. Return ξ, which is twice the outgoing wave at b."""
    xi_real, xi_imag = filled(0.0), filled(0.0)
    for cell in range(0, cells, LANES):
        weighted, electric = (
            load(work, rows.WEIGHTED_WIDTHS, cell),
            load_nodes(work, _ELECTRIC_FORCE, cell, degree),
        )
        real, imag = load_nodes(work, U_TILDE, cell, degree), load_nodes(work, BLOCK + U_TILDE, cell, degree)
        u_real, u_imag = load_nodes(work, U, cell, degree), load_nodes(work, BLOCK + U, cell, degree)
        turn = load_nodes(work, _PHASE_RATE, cell, degree) - inner_turn
        force_real, force_imag = electric * imag, electric * real * -1.0
        source_real = load_nodes(work, _G_TILDE_SLOPE, cell, degree) * real + force_real - turn * u_imag
        source_imag = load_nodes(work, _G_TILDE_SLOPE, cell, degree) * imag + force_imag + turn * u_real
        if equations.has_potential(couplings):
            restoring = load_nodes(work, _RESTORING_FORCE, cell, degree)
            damped = damping_at(couplings, radii_at_nodes(work, cell, real), damping)
            source_real += restoring * real + damped * u_real
            source_imag += restoring * imag + damped * u_imag
            force_real, force_imag = force_real - restoring * real, force_imag - restoring * imag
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
    """Return the sweeps, unrolled for one degree, as a C function with the signature `SWEEPS`."""

    def sweeps(memory: Any, length: int, modes: int, cells: int, inflow: float, reflected: float) -> float:
        work = numba.carray(memory, (2 * BLOCK, length), np.float64)
        scalars = work[SCALARS]
        couplings = rows.read_couplings(scalars)
        inner, damping = weigh_cells(work, cells, couplings)
        inner_w = complex(scalars[rows.INNER_W], scalars[rows.INNER_W_IMAG])
        w = complex(
            reconstruct_field(work, 0, modes, cells, inner_w.real, degree),
            reconstruct_field(work, BLOCK, modes, cells, inner_w.imag, degree),
        )
        _reconstruct_charge(work, cells, couplings, degree)
        sum_log_g(work, cells, degree)
        inner_voltage = most_voltage = 0.0
        if couplings.charge:
            inner_voltage, most_voltage = _reconstruct_voltage(work, cells, couplings, degree)
        turn = equations.phase_rate(couplings, inner_voltage)
        frequency = _PHASE_FREQUENCY * abs(equations.phase_rate(couplings, most_voltage))
        if equations.has_potential(couplings):
            frequency += evaluate_potential(work, cells, couplings, modes == rows.MODES, degree)
        _reconstruct_g_tilde(work, cells, couplings, degree)
        xi = _find_sources(work, cells, couplings, damping, 2 * turn, degree)

        for cell in range(inner, cells):
            w -= work[WIDTHS, cell] * complex(work[modes, cell], work[BLOCK + modes, cell])
        radius, g_tilde, charge = work[EDGES, inner], work[G_TILDE_TRACE, inner], work[CHARGE_TRACE, cells]
        given, u_tilde = complex(inflow, scalars[rows.INFLOW_IMAG]), w / radius
        given *= cmath.exp(1j * scalars[rows.TURN]) if couplings.charge else 1.0
        if reflected:
            given += reflected * (u_tilde - xi / g_tilde - given)
        work[U_TRACE, cells], work[BLOCK + U_TRACE, cells] = given.real, given.imag
        weak_form(work, 0, cells, degree)
        weak_form(work, BLOCK, cells, degree)

        incoming = g_tilde * (complex(work[U_TRACE, inner], work[BLOCK + U_TRACE, inner]) - u_tilde)
        charge_rate = equations.charge_of(couplings, (w.conjugate() * (xi - incoming)).imag / 2)
        scalars[rows.TURN_RATE], scalars[rows.NEWS] = turn, abs(incoming + xi) / 2
        scalars[rows.MASS] = geometry.mass_from_afar(
            geometry.mass_inside(radius, 1 - g_tilde), charge, radius
        )
        scalars[rows.CHARGE], scalars[rows.CHARGE_RATE] = charge, charge_rate
        horizon = max(work[EDGES, 0], 1e-100)
        scalars[rows.SURFACE_GRAVITY] = geometry.surface_gravity(horizon, scalars[rows.INNER_CHARGE])
        scalars[rows.FREQUENCY] = frequency
        return ((incoming - xi) * (incoming + xi).conjugate()).real / 4 + charge * charge_rate / radius

    return c_function(sweeps, SWEEPS, degree)

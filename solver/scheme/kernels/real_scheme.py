"""The paper's three sweeps for a real field with a potential.

The equations are those of complex_scheme.py without an imaginary part and without charge, which halves the
work:

    u_t − (g̃ u / 2)_r = −g̃_r ũ / 2 − g r U′ ũ / 2,    (r g̃)_r = g (1 − r² U).
"""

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
from .scheme import SWEEPS, cell_mean, partial_integrals, reconstruct_field, reconstruct_g, weak_form
from .tiles import (
    LANES,
    SMALLEST_LOG,
    filled,
    last_cell,
    left_neighbours,
    load,
    load_nodes,
    maximum,
    minimum,
    store,
    sum_from_left,
    total,
)
from .workspace import BLOCK, EDGES, G_TILDE_TRACE, SCALARS, U_TRACE, WEIGHTED_WIDTHS, WIDTHS


@stage
def _find_sources(work: Array, cells: int, couplings: Couplings, damping: float, degree: int) -> float:
    """Integrate ẑ outwards, and store the source and the flux. Return ξ, twice the outgoing wave at b."""
    first_g = math.exp(max(work[rows.LOG_G_TRACE, 0], SMALLEST_LOG))
    work[G_TILDE_TRACE, 0] = first_g if work[EDGES, 0] == 0 else 0.0
    z_right, xi = filled(0.0), filled(0.0)
    for cell in range(0, cells, LANES):
        width, weighted = load(work, WIDTHS, cell), load(work, WEIGHTED_WIDTHS, cell)
        g, inverse_r = load_nodes(work, rows.G, cell, degree), load_nodes(work, rows.INVERSE_R, cell, degree)
        r = radii_at_nodes(work, cell, g)
        deficit = equations.deficit_of(r, load_nodes(work, rows.POTENTIAL, cell, degree))
        z_slope = g - g * deficit * (weighted * load(work, rows.INVERSE_WIDTHS, cell))

        z_behind = z_right
        z_right = last_cell(z_behind) + sum_from_left(width * cell_mean(z_slope))
        z = left_neighbours(z_behind, z_right) + width * partial_integrals(z_slope)
        g_tilde = minimum(maximum(z * inverse_r, 0.0), g)
        trace = maximum(z_right * load(work, rows.INVERSE_RIGHT_EDGES, cell), 0.0)
        store(work, G_TILDE_TRACE, cell + 1, trace)

        u, u_tilde = load_nodes(work, rows.U, cell, degree), load_nodes(work, rows.U_TILDE, cell, degree)
        force = g * r * load_nodes(work, rows.POTENTIAL_SLOPE, cell, degree) * u_tilde
        source = (z_slope - g_tilde) * inverse_r * u_tilde + force + damping_at(couplings, r, damping) * u
        store(work, rows.FLUX, cell, g_tilde * u)
        store(work, rows.SOURCE, cell, source)
        xi += weighted * cell_mean(g_tilde * inverse_r * (u - u_tilde) - force)
    return total(xi)


@cache
def right_hand_side(degree: int) -> Any:
    """Return the sweeps, unrolled for one degree, as a C function with the signature `SWEEPS`."""

    def sweeps(memory: Any, length: int, modes: int, cells: int, inflow: float, reflected: float) -> float:
        work = numba.carray(memory, (BLOCK, length), np.float64)
        scalars = work[SCALARS]
        couplings = rows.read_couplings(scalars)
        inner, damping = weigh_cells(work, cells, couplings)
        w = reconstruct_field(work, 0, modes, cells, scalars[rows.INNER_W], degree)
        reconstruct_g(work, cells, WEIGHTED_WIDTHS, degree)
        scalars[rows.FREQUENCY] = evaluate_potential(work, cells, couplings, modes == rows.MODES, degree)
        xi = _find_sources(work, cells, couplings, damping, degree)

        for cell in range(inner, cells):
            w -= work[WIDTHS, cell] * work[modes, cell]
        radius, g_tilde = work[EDGES, inner], work[G_TILDE_TRACE, inner]
        if reflected:
            inflow += reflected * (w / radius - xi / g_tilde - inflow)
        work[U_TRACE, cells] = inflow
        weak_form(work, 0, cells, degree)

        incoming = g_tilde * (work[U_TRACE, inner] - w / radius)
        scalars[rows.MASS], scalars[rows.NEWS] = (
            geometry.mass_inside(radius, 1 - g_tilde),
            (incoming + xi) / 2,
        )
        scalars[rows.SURFACE_GRAVITY] = geometry.surface_gravity(max(work[EDGES, 0], 1e-100), 0.0)
        return (incoming * incoming - xi * xi) / 4

    return c_function(sweeps, SWEEPS, degree)

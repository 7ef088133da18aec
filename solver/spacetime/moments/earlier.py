"""The outer part of a slice, which lies before the first cone.

Data on a moment of time determine that region. Data on the cone do not, and there the lab assumes what it
does for the sky: that the wave has only been falling in, or that slow matter has stood still.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...common.arrays import Array
from ...model import geometry
from ...model.matter import equations
from ...model.problem import Problem
from ...model.spacelike import diamonds
from ...model.spacelike.before_first_cone import table_of_rays
from ...runs.snapshot import Snapshot
from ...scheme.fields import Fields
from ...scheme.state import points_in_cells
from .tracing import COMPACTNESS, FIELD, LOG_LAPSE, MOMENTUM, ROWS, SLOPE, Chart, through_rays

# Takes ascending radii, of which the first lies on the first cone, to the rows of the slice. There α a is 1.
OuterPart = Callable[[Array], Array]
_POINTS_PER_CELL = 24


def _rows(r: Array, field: Array, mass: Array, mass_slope: Array, momentum: Array, rise: Array) -> Array:
    """Return the rows of a slice, given the `rise` of ln(α a) along it."""
    rows, nonzero = np.full((ROWS, len(r)), np.nan), np.where(r > 0, r, np.inf)
    rows[FIELD], rows[MOMENTUM], rows[COMPACTNESS] = field, momentum, geometry.compactness(mass, nonzero)
    rows[SLOPE] = (2 * mass_slope - rows[COMPACTNESS]) / nonzero
    rows[LOG_LAPSE] = rise + np.log1p(-rows[COMPACTNESS]) / 2
    return rows


def _integral(r: Array, slope: Array) -> Array:
    from scipy.integrate import cumulative_simpson  # slow to import

    return cumulative_simpson(slope, x=r, initial=0)


def _from_slice(problem: Problem, rays: Chart, r: Array) -> Array:
    along = through_rays(rays, r[0], r)
    field, outwards, inwards = along[:, diamonds.FIELD] + 1j * along[:, diamonds.FIELD_IMAG]
    mass, kinetic = along[0, diamonds.MASS], (np.abs(outwards) ** 2 + np.abs(inwards) ** 2) / 2
    gap = 1 - geometry.compactness(mass, np.where(r > 0, r, np.inf))
    density = equations.energy_density(problem.matter.couplings, gap * kinetic, np.abs(field) ** 2, 0 * r)
    values, rate = problem.matter.values, np.sqrt(gap) * (outwards - inwards) / 2
    field, momentum = values.shown(field), values.rate_of_shown(field, rate)
    return _rows(r, field, mass, 4 * np.pi * r**2 * density, momentum, _integral(r, r * kinetic))


def _standing(first: Snapshot, cone: Fields, r: Array) -> Array:
    field, density = first.problem.matter.values.shown(cone.u_tilde), cone.energy_density
    field, mass, density, log_g = (
        np.interp(r, cone.r, each) for each in (field, cone.mass_aspect, density, cone.log_g)
    )
    return _rows(r, field, mass, 4 * np.pi * r**2 * density, 0 * r, log_g - log_g[0])


def _falling(first: Snapshot, cone: Fields, r: Array) -> Array:
    """Carry the mass and r ũ back along ingoing rays, which are named by their radius x on the first cone."""
    problem, mass_on_cone, gap_on_cone = first.problem, cone.mass_aspect, 1 - cone.compactness
    x, radii = (r + r[0]) / 2, np.where(r > 0, r, np.inf)
    for _ in range(8):  # in advanced time v, a slice has dv = dr/(1 − 2m/r), and a cone twice that
        gap = 1 - geometry.compactness(np.interp(x, cone.r, mass_on_cone), radii)
        pace = np.interp(x, cone.r, gap_on_cone) / (2 * gap)
        x = r[0] + np.append(0, np.cumsum(np.diff(r) * (pace[1:] + pace[:-1]) / 2))
    background, mass = problem.boundary.background, np.interp(x, cone.r, mass_on_cone)
    excess = problem.matter.values.shown(cone.u_tilde) - background
    field = background + np.interp(x, cone.r, excess) * np.divide(x, r, out=np.ones_like(r), where=r > 0)
    mass_slope = np.interp(x, cone.r, 4 * np.pi * cone.r**2 * cone.energy_density) * pace
    return _rows(r, field, mass, mass_slope, np.nan * r, _integral(r, 2 * mass_slope / (radii * gap)))


def outer_part_of(first: Snapshot, most_rays: int) -> OuterPart:
    """Return the function that gives the outer part of a run's slices, from the run's first snapshot."""
    problem = first.problem
    if cone := problem.first_cone:
        x, table = table_of_rays(cone, most_rays)
        return partial(_from_slice, problem, Chart(x, x, table))
    radii = np.unique(
        points_in_cells(first.edges[first.edges <= problem.boundary.layer_start], _POINTS_PER_CELL)
    )
    return partial(_standing if problem.data.is_slow else _falling, first, first.fields(radii))

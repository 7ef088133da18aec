"""The mass that a black hole ends with, judged from one instant while matter may still be falling in."""

import numpy as np

from ..common.arrays import Array
from ..model.boundaries.boundary import Instant, MassEstimate
from ..model.problem import Problem
from ..scheme.state import points_in_cells

SETTLED = 1e-4  # of the mass
_ESTIMATE_MARGIN = 3  # the balances estimate the error, and do not bound it
_MESH_FLOOR = 1e-7  # of the mass: the error that the balances do not see
_NOTABLY_MORE = 1.01  # with less mass than this over the trapped one, there is no need to look further out
_POINTS_PER_CELL = 4


def _at_outermost_peak(problem: Problem, now: Instant, edges: Array) -> Instant:
    """Move on to the outermost peak of 2m/r that is high enough for a black hole.

    The highest peak can lie deep inside the hole, as when the data are all but trapped from the start, or
    when a second shell has closed over the first. All that is inside the outer one is trapped just as surely.
    """
    if now.total < _NOTABLY_MORE * now.trapped:
        return now
    r = points_in_cells(edges[edges >= now.peak_radius], _POINTS_PER_CELL)
    fields = now.fields(r)
    compactness, mass, coulomb = fields.compactness, fields.mass_aspect, fields.coulomb
    peaks = 1 + np.flatnonzero(
        (compactness[1:-1] > compactness[:-2]) & (compactness[1:-1] >= compactness[2:])
    )
    for peak in peaks[::-1]:
        if mass[peak] > _NOTABLY_MORE * now.trapped and problem.matter.charge.has_collapsed(
            compactness[peak], coulomb[peak]
        ):
            return now._replace(trapped=float(mass[peak]), peak_radius=float(r[peak]))
    return now


def estimate_final_mass(problem: Problem, now: Instant, edges: Array, blur: float) -> MassEstimate:
    """Return the final mass and its bounds. `edges` are the mesh's, and `blur` is its error in the masses."""
    now = _at_outermost_peak(problem, now, edges)
    value, low, high = problem.matter.charge.final_mass(problem.boundary, now)
    margin = _ESTIMATE_MARGIN * blur + _MESH_FLOOR * now.total
    return MassEstimate(value, low - margin, high + margin)

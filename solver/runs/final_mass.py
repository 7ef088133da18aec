"""The mass that a black hole ends with, judged from one instant while matter may still be falling in."""

from ..model.boundaries.boundary import Instant, MassEstimate
from ..model.problem import Problem

SETTLED = 1e-4  # of the mass
_ESTIMATE_MARGIN = 3  # the balances estimate the error, and do not bound it
_MESH_FLOOR = 1e-7  # of the mass: the error that the balances do not see


def estimate_final_mass(problem: Problem, now: Instant, blur: float) -> MassEstimate:
    """Return the final mass and its bounds. `blur` is the mesh's error in the masses."""
    value, low, high = problem.matter.charge.final_mass(problem.boundary, now)
    margin = _ESTIMATE_MARGIN * blur + _MESH_FLOOR * now.total
    return MassEstimate(value, low - margin, high + margin)

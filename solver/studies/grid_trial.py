"""One point of a map. A mass to four digits seldom needs the mesh that a threshold does."""

import math
from dataclasses import replace

from ..model.problem import Problem
from ..model.refusals import TrappedData
from ..runs.evolution import Evolution
from ..runs.final_mass import SETTLED
from ..runs.outcomes import Fate
from .centre import Centre
from .trial import Trial, run_trial, settle

_LOOSER, _LOOSEST = 30, 3e-5
_SAFETY, _SENSITIVITY = 30, 2.7  # the second is about 1/γ


def _is_good_enough(trial: Trial, tolerance: float, initial_mass: float, curvature: float) -> bool:
    """Return whether a loose run's mass holds, given that errors grow near a threshold by Choptuik's law."""
    if trial.fate is Fate.UNDECIDED or trial.mass_error > tolerance:
        return False
    mass = trial.black_hole_mass
    smallness = initial_mass / mass if mass else initial_mass * math.sqrt(curvature)
    allowed = (trial.black_hole_mass_error or 0) / mass if mass else SETTLED
    return _SAFETY * trial.mass_error * smallness**_SENSITIVITY <= min(allowed, SETTLED)


def grid_trial(problem: Problem) -> Trial:
    """Run as `run_trial` does, but try a looser mesh first, and keep its result if that is as good."""
    try:
        return _loose_first(problem)
    except TrappedData:
        return Trial.of_trapped_data(problem)


def _loose_first(problem: Problem) -> Trial:
    tolerance = min(_LOOSER * problem.tolerance, _LOOSEST)
    # That law says nothing of a mirror or a driven inflow.
    if problem.adaptive and tolerance > problem.tolerance and not problem.boundary.steady_from:
        centre = Centre()
        evolution = Evolution(problem.varied(tolerance=tolerance), rays=(), watch_centre=centre.add)
        initial_mass, trial = evolution.advance(0).mass, settle(evolution)
        if _is_good_enough(trial, problem.tolerance, initial_mass, centre.peak_curvature):
            return replace(trial, problem=problem)
    return run_trial(problem)

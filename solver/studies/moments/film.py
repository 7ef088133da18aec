"""All of a run's moments, on the distant clock and just accurately enough for pictures."""

from functools import lru_cache

import numpy as np

from ...common.arrays import Array
from ...model.problem import Problem
from ...model.refusals import Refusal
from ...model.warnings import Concern, LabWarning
from ...runs.outcomes import Fate
from ...spacetime.moments.cones import FOR_PICTURES, run_cones
from ...spacetime.moments.slicing import Slice, Slicing
from ..inside import for_continuation

_TOLERANCE = 1e-4  # of the mesh, which no picture needs to be tighter


class Film:
    """Gives the slice at any time from 0 to `end`, out to the problem's radius.

    The time is the Bondi time at which a slice passes that radius, plus the time that it has taken to get
    there along the first cone. In flat space it is also the time at the centre.
    """

    def __init__(self, problem: Problem) -> None:
        studied = for_continuation(problem)
        t_end = max(studied.t_end, problem.t_end) + problem.radius  # the last slice needs a few later cones
        self.problem = studied.varied(t_end=t_end, tolerance=max(problem.tolerance, _TOLERANCE))
        cones = run_cones(self.problem, FOR_PICTURES, t=problem.t_end)
        if len(cones) < 2:
            raise Refusal(
                Concern.UNRESOLVED, "These data cannot be resolved, so no moment can be cut from them."
            )
        self._slicing, self._last = Slicing(cones, problem.radius, FOR_PICTURES), cones[-1]
        self._first_place = self._slicing.place_of(0.0) or 0.0
        self._first_time = self._slicing.time_at(self._first_place)
        self.r = self._slicing.r
        self.end, self.cautions = problem.t_end, list[LabWarning]()
        if self._last.t < problem.t_end:
            self.end = max(self._last.t - self._first_time, 0.0)
            sentence = f"Moments of time end at {self.end:.4g}, since later ones need too many cones."
            self.cautions.append(LabWarning(Concern.STOPPED, sentence))
        self.collapses, self.is_assumed = self._last.fate is Fate.COLLAPSES, problem.first_cone is None

    def times(self, count: int) -> Array:
        """Return times for frames. They lie closer together where the run's cones do."""
        t = np.array([each.t for each in self._slicing.cones if each.t < self.end] + [self.end])
        measure = np.linspace(0, 1, len(t)) + t / (self.end or 1)
        return np.unique(np.interp(np.linspace(0, measure[-1], count), measure, t))

    def at(self, time: float) -> Slice:
        """Return the slice at a time."""
        place = max(self._slicing.place_at(self._first_time + time), self._first_place)
        return self._slicing.at(place, self.r)

    def at_tau(self, tau: float) -> Slice:
        """Return the slice at a time of the centre's clock, or the last one if none gets there."""
        place = self._slicing.place_of(tau)
        return self.at(self.end) if place is None else self._slicing.at(place, self.r)


@lru_cache(maxsize=2)  # a saved file or an export may follow the pictures
def film_of(problem: Problem) -> Film:
    """Return the film of a problem's moments."""
    return Film(problem)

"""All of a run's moments, on the distant clock and just accurately enough for pictures."""

import math
from functools import lru_cache

import numpy as np

from ...common.arrays import Array
from ...model.problem import Problem
from ...model.refusals import Refusal
from ...model.settings import LIMITS
from ...model.warnings import Concern, LabWarning
from ...runs.outcomes import Fate
from ...runs.pacing import is_close_up
from ...runs.snapshot import Snapshot
from ...spacetime.moments.cones import FOR_PICTURES, run_cones, why_cones_end
from ...spacetime.moments.slicing import Slice, Slicing
from ..inside import for_continuation

_TOLERANCE = 1e-4  # of the mesh, which only a run near a threshold needs to be tighter
_CELLS_FOR_INFLOW = 200
_SPARE_RADII = 20  # of time, since the last slice can need far later cones near the centre
_MOST_LOG_LAPSE = 0.5  # no true lapse is much above 1
_FROZEN_LAPSE, _GONE = 0.1, 0.02  # the second is a share of the largest mass
_FAR, _FAR_POINTS, _CLOCK_READINGS = 3, 60, 14  # the first is in radii of the data


def _cones_for(problem: Problem) -> list[Snapshot]:
    """Run a problem on the studies' mesh, as loosely as pictures allow."""
    studied = for_continuation(problem)
    t_end = max(studied.t_end, 2 * problem.t_end + _SPARE_RADII * problem.radius)
    studied = studied.varied(
        t_end=min(t_end, LIMITS["t_end"].high), tolerance=max(problem.tolerance, _TOLERANCE)
    )
    if problem.inflow is not None:  # the data then tell the first mesh nothing of the wave to come
        studied = studied.varied(cells=max(min(problem.cells, _CELLS_FOR_INFLOW), studied.cells))
    cones = run_cones(studied, FOR_PICTURES, t=problem.t_end)
    if any(map(is_close_up, cones)) and problem.tolerance < _TOLERANCE:  # where the fate hangs on it
        cones = run_cones(studied.varied(tolerance=problem.tolerance), FOR_PICTURES, t=problem.t_end)
    if len(cones) < 2:
        raise Refusal(Concern.UNRESOLVED, "These data cannot be resolved, so no moment can be cut from them.")
    return cones


class Film:
    """Gives the slice at any time from 0 to `end`, out to the problem's radius.

    The time is that of a clock far away, on which the lapse is also normalised. It reads 0 when the centre's
    clock does. Once the slices have left the first cone, it goes on as the Bondi time at which they pass that
    radius.
    """

    def __init__(self, problem: Problem) -> None:
        cones = _cones_for(problem)
        self.problem = cones[0].problem
        self._slicing, self._last = (
            Slicing(cones, problem.radius, FOR_PICTURES),
            cones[-1],
        )
        self.r, boundary = self._slicing.r, self.problem.boundary
        far = self.r[-1] if boundary.is_chosen else min(_FAR * boundary.data_radius, boundary.layer_start)
        self._far_radii = np.union1d(
            self.r, np.geomspace(self.r[-1], far, _FAR_POINTS)[1:] * (far > self.r[-1])
        )
        self._places, self._times = self._clock_on_first_cone()
        self.end, self.cautions = problem.t_end, list[LabWarning]()
        if self._last.t < problem.t_end:
            self.end = self._last.t
            sentence = f"Moments of time end at {self.end:.4g}. {why_cones_end(cones, FOR_PICTURES)}"
            self.cautions.append(LabWarning(Concern.STOPPED, sentence))
        self.collapses, self.is_assumed = self._last.fate is Fate.COLLAPSES, problem.first_cone is None

    def _clock_on_first_cone(self) -> tuple[Array, Array]:
        """Return the places of some slices that cross the first cone, from τ = 0 on, and their times."""
        from scipy.integrate import cumulative_trapezoid  # slow to import

        first, nodes = self._slicing.place_of(0.0) or 0.0, self._far_radii
        if first >= self.r[-1]:
            return np.array([first]), np.zeros(1)
        cone = self._slicing.cones[0].fields(r := np.append(first, self.r[self.r > first]))
        mass = np.maximum.accumulate(cone.mass_aspect)
        measure = r / r[-1] + mass / (mass[-1] or 1) + cone.compactness.cumsum() / len(r)
        places = np.interp(np.linspace(measure[0], measure[-1], _CLOCK_READINGS), measure, r)
        rises = [
            self._slicing.rise_beyond(np.append(each, nodes[nodes > each * (1 + 1e-6)])) for each in places
        ]
        paces = np.exp(np.interp(r, places, rises)) / (1 - cone.compactness)  # light has dT/dr = a/α
        return r, cumulative_trapezoid(paces, r, initial=0)

    def _slice(self, place: float) -> Slice:
        whole = self._slicing.at(place, self._far_radii if place < self.r[-1] else self.r)
        if place < self.r[-1]:
            whole = whole._replace(log_lapse=whole.log_far_lapse).cut_to(len(self.r))
        if not (np.isfinite(whole.u_tilde).all() and whole.log_lapse.max() < _MOST_LOG_LAPSE):
            raise Refusal(
                Concern.UNRESOLVED, "This run changes too fast for moments of time to be cut from it."
            )
        return whole

    def times(self, count: int) -> Array:
        """Return times for frames. They lie closer together where the run's cones do."""
        t = np.array([each.t for each in self._slicing.cones if each.t < self.end] + [self.end])
        measure = np.linspace(0, 1, len(t)) + t / (self.end or 1)
        return np.unique(np.interp(np.linspace(0, measure[-1], count), measure, t))

    def at(self, time: float) -> Slice:
        """Return the slice at a time."""
        return self._slice(float(np.interp(time, self._times, self._places)) + max(time - self._times[-1], 0))

    def stages(self, slices: list[Slice]) -> list[str]:
        """Name what is happening on each of some slices, from where the mass is and how that moves."""
        masses = np.array([each.mass_aspect[-1] for each in slices])
        radii = [
            self.r[-1] - np.diff(self.r) @ each.mass_aspect[1:] / max(each.mass_aspect[-1], 1e-300)
            for each in slices
        ]
        # While mass leaves through the edge, what is left lies further in, although it is not falling.
        is_losing = np.diff(masses, prepend=masses[0]) < -1e-4 * masses.max()
        is_leaving = (np.diff(radii, prepend=radii[0]) > 0) | is_losing

        def stage(index: int) -> str:
            if self.collapses and slices[index].log_lapse[0] < math.log(_FROZEN_LAPSE):
                return "lapse collapsed"
            if masses[index] <= _GONE * masses.max():
                return "flat"
            return (
                "curved" if self.problem.data.is_slow else "going out" if is_leaving[index] else "coming in"
            )

        return [*map(stage, range(len(slices)))]

    def at_tau(self, tau: float) -> Slice:
        """Return the slice at a time of the centre's clock, or the last one if none gets there."""
        place = self._slicing.place_of(tau)
        return self.at(self.end) if place is None else self._slice(place)


@lru_cache(maxsize=2)  # a saved file or an export may follow the pictures
def film_of(problem: Problem) -> Film:
    """Return the film of a problem's moments."""
    return Film(problem)

"""The HDG run to its fate and, after a collapse, to the horizon's birth: what a continuation goes on from."""

import math
from functools import cached_property

import numpy as np

from ..common.arrays import Array
from ..model.problem import Problem
from ..runs.evolution import Evolution
from ..runs.outcomes import Fate
from ..runs.snapshot import Snapshot

# The greatest 2m/r of the cone that is handed over: any echoes are over, and nothing is thin yet.
TAKEOVER = 0.9
_MOST_SNAPSHOTS, _FIRST_STRIDE = 320, 8
_SNAPSHOTS_PER_RADIUS = 30
_TIME_LEFT = 1e-9  # of the centre's clock, at which the birth is taken as known
_MOST_STEPS_TO_BIRTH = 10_000
_AFTER_DISPERSAL = 8  # times as long again: then little of the diagram is left


def time_run(snapshot: Snapshot) -> float:
    """Return how much time has passed at the centre since the first cone."""
    return snapshot.tau - snapshot.problem.data.first_tau


def time_to_birth(snapshot: Snapshot) -> float:
    """Return the centre's time until the horizon is born, given that its clock slows as exp(−κt)."""
    return snapshot.g_center / snapshot.surface_gravity if snapshot.trapped_mass else 0.0


def is_birth_known(snapshot: Snapshot) -> bool:
    """Return whether a run has collapsed, and its centre's clock has all but stopped."""
    return snapshot.fate is Fate.COLLAPSES and time_to_birth(snapshot) <= _TIME_LEFT * time_run(snapshot)


class Exterior:
    """A run that has been taken to its fate, outside any horizon.

    Its `snapshots` end at the fate, or well after it for a dispersal. `last` is where the run stopped.
    """

    def __init__(self, problem: Problem) -> None:
        self._rows: list[Array] = []
        self._evolution = Evolution(problem, rays=(), watch_centre=self._rows.append)
        self.problem, self.last = problem, self._evolution.advance(0)
        self.snapshots, self._stride = [self.last], 1
        while not self.last.fate.is_final and self.last.resolved and not self.last.stop:
            self._go_on(self._stride * problem.radius / _SNAPSHOTS_PER_RADIUS, self._stride * _FIRST_STRIDE)
        self.fate, decided = self.last.fate, self.last
        while (
            self.fate is Fate.DISPERSES and self.last.t < _AFTER_DISPERSAL * decided.t and not self.last.stop
        ):
            self._go_on(self.last.t / 10, math.inf)
        while self.fate is Fate.COLLAPSES and not is_birth_known(self.last):
            later = self._evolution.advance(problem.t_end, most_steps=4 * _FIRST_STRIDE)
            if later.fate is not Fate.COLLAPSES:
                break
            self.last = later
            if later.stop or later.steps > decided.steps + _MOST_STEPS_TO_BIRTH:
                break

    def _go_on(self, duration: float, steps: float) -> None:
        self.last = self._evolution.advance(min(self.last.t + duration, self.problem.t_end), most_steps=steps)
        if len(self.snapshots) >= _MOST_SNAPSHOTS:
            self.snapshots, self._stride = self.snapshots[::2], 2 * self._stride
        if self.last.t > self.snapshots[-1].t:
            self.snapshots.append(self.last)

    @property
    def time_left(self) -> float:
        return time_to_birth(self.last)

    @property
    def birth_tau(self) -> float:
        return self.last.tau + self.time_left

    @cached_property
    def centre(self) -> Array:
        """[step, (τ, ũ, dũ/dτ)], while the clock still moves."""
        rows = np.concatenate(self._rows) + np.array([0, self.problem.boundary.background, 0])
        rows = rows[np.isfinite(rows[:, 2])]
        return rows[np.unique(rows[:, 0].real, return_index=True)[1]]

    def takeovers(self) -> list[Snapshot]:
        """Return the cones to continue from: the usual one, and a later one with more of the matter."""
        below = [each for each in self.snapshots if each.compactness <= TAKEOVER]
        return list(dict.fromkeys([below[-1] if below else self.snapshots[0], self.snapshots[-1]]))

    @property
    def no_hole(self) -> str | None:
        """Why there is nothing to go into."""
        if self.fate is Fate.DISPERSES:
            return "The field disperses, so there is no black hole to look into."
        if self.fate is Fate.COLLAPSES:
            return None
        if self.fate is Fate.BOUND:
            return f"The field is bound, and has formed no horizon by t = {self.last.t:.6g}."
        if not self.last.resolved:
            return f"The run is unresolved at t = {self.last.t:.6g}, before any horizon: use a finer mesh."
        return f"No horizon has formed by t = {self.last.t:.6g}. {self.last.stop and self.last.stop.message}"

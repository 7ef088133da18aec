"""A run and its continuation, joined and checked against each other."""

from typing import Any

import numpy as np

from solver.common.arrays import Array
from solver.model.problem import Problem
from solver.runs.snapshot import Fate, Snapshot
from solver.spacetime.approach import Approach
from solver.spacetime.interior import marching
from solver.spacetime.interior.descent import Care, Descent, Start

USUAL_CARE, FINE_CARE = Care(0.07, 1e-6), Care(0.035, 1e-8)
_LARGEST_MISMATCH = 2e-3  # of ũ at the centre, between the two methods where both hold


def _start_from(snapshot: Snapshot) -> Start:
    problem = snapshot.problem

    def slope(r: Array) -> Array:
        if snapshot.t == 0:  # the mesh neglects what lies very deep in a hole, but the data are exact
            return (problem.initial_u(r) - problem.initial_u_tilde(r)) / r
        fields = snapshot.fields(r)
        return (fields.u - fields.u_tilde) / r

    return Start(snapshot.tau, float(snapshot.fields([0]).u_tilde[0]), snapshot.edges, slope)


class Journey:
    """`descent` is None, and `failure` says why, unless the singularity was reached."""

    def __init__(self, problem: Problem, care: Care = USUAL_CARE) -> None:
        self.approach = Approach(problem)
        self.failure, self.takeover = self.approach.no_hole, self.approach.snapshots[-1]
        self.descent: Descent | None = None
        self.mismatch = 0.0
        for takeover in [] if self.failure else self.approach.takeovers():
            descent = Descent(_start_from(takeover), care)
            if reason := descent.failure or self._disagreement(descent):
                self.failure = f"The interior stopped at τ = {descent.tau[-1]:.6g}: {reason}."
            else:
                self.failure, self.takeover, self.descent = None, takeover, descent
                return

    @property
    def has_broken_off(self) -> bool:
        """There is a black hole, but its singularity was not reached."""
        return self.approach.fate is Fate.COLLAPSES and not self.descent

    def _centre_before_birth(self, tau: Any) -> Array:
        from scipy.interpolate import CubicHermiteSpline  # slow to import

        times, field, rates = self.approach.centre.T
        return CubicHermiteSpline(times, field, rates)(np.minimum(tau, times[-1]))

    def _disagreement(self, descent: Descent) -> str | None:
        times = self.approach.centre[:, 0]
        if len(times) > 1 and (shared := (descent.tau > 1e-100) & (descent.tau < times[-1])).any():
            theirs = self._centre_before_birth(descent.tau[shared])
            self.mismatch = float(np.abs(theirs - descent.notes[shared, marching.CENTRE_FIELD]).max())
        if not self.mismatch <= _LARGEST_MISMATCH:
            return f"it differs from the run by {self.mismatch:.1e} before the horizon; tighten the tolerance"
        return None

    def u_tilde_center(self, tau: float) -> float | None:
        if not self.descent or tau >= self.descent.singular_tau:
            return None
        if tau < self.takeover.tau:
            return float(self._centre_before_birth(tau))
        return self.descent.at(tau, marching.CENTRE_FIELD)

    def horizon_radius(self, tau: float) -> float | None:
        if not self.descent or not self.approach.birth_tau < tau < self.descent.singular_tau:
            return None
        return self.descent.at(tau, marching.HORIZON_RADIUS)

    def horizons(self) -> dict[str, Array]:
        """The apparent horizon cone by cone, and the event horizon where the same ingoing ray crosses it."""
        assert self.descent
        rows, slices = self.descent.trapped, self.descent.slices
        event = next(each for each in slices if each.tau >= self.descent.first_tau + rows[0, marching.TAU])
        tau, curvatures = (
            self.descent.first_tau + rows[:, marching.TAU],
            [each.kretschmann[0] for each in slices],
        )
        return {
            "tau": tau,
            "horizon_radius": rows[:, marching.HORIZON_RADIUS],
            "event_horizon_radius": np.interp(
                rows[:, marching.HORIZON_V], event.v, np.maximum.accumulate(event.r)
            ),
            "u_tilde_center": rows[:, marching.CENTRE_FIELD],
            "kretschmann_center": np.exp(
                np.interp(tau, [each.tau for each in slices], np.log(np.maximum(curvatures, 1e-300)))
            ),
        }

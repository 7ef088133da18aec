"""A run and its continuation, joined and checked against each other."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array
from ...model.problem import Problem
from ...runs.outcomes import Fate
from ...runs.sampling import joined_fields
from ...runs.snapshot import Snapshot
from ...scheme.state import points_in_cells
from ..cone_profiles import ConeProfiles, profiles_on_cone
from ..exterior import Exterior
from . import stepping
from .double_null import DoubleNullEvolution, Resolution, Start

PICTURE_RESOLUTION = Resolution(0.115, 1e-4, 3)  # from 0.14 on, the steps behind the horizon are unstable
USUAL_RESOLUTION, FINE_RESOLUTION = Resolution(0.07, 1e-6), Resolution(0.035, 1e-8)
_POINTS_PER_CELL = 5
_LARGEST_MISMATCH = 2e-3  # of ũ at the centre, between the two methods where both hold


class Cone(NamedTuple):
    """An outgoing light cone before the horizon's birth."""

    t: float
    speeds: Array  # of ingoing light
    profiles: ConeProfiles


def start_from(snapshot: Snapshot, last: Snapshot) -> Start:
    """Return a run's cone as the interior's first. The run's `last` snapshot tells of the hole to come."""
    problem = snapshot.problem

    def slope(r: Array) -> Array:
        if snapshot.t == 0:  # the mesh neglects what lies very deep in a hole, but the data are exact
            return (problem.initial_u(r) - problem.initial_u_tilde(r)) / r
        fields = snapshot.fields(r)
        return (fields.u - fields.u_tilde) / r

    edges = snapshot.edges[snapshot.edges <= problem.boundary.layer_start]
    start = Start(snapshot.tau, snapshot.fields([0]).u_tilde[0].item(), edges, slope)
    if not (couplings := problem.matter.kernel_couplings(problem.boundary)):
        return start
    share = (last.peak_charge / last.peak_radius) ** 2
    return Start(*start[:4], couplings, lambda r: snapshot.fields(r).potential, last.surface_gravity, share)


class Continuation:
    """A run, continued to the singularity. If it did not get there, `failure` says why."""

    def __init__(self, run: Problem | Exterior, resolution: Resolution = USUAL_RESOLUTION) -> None:
        self.exterior = run if isinstance(run, Exterior) else Exterior(run)
        self.failure, self.takeover = self.exterior.no_hole, self.exterior.snapshots[-1]
        self.interior: DoubleNullEvolution | None = None
        self.mismatch = 0.0
        for takeover in [] if self.failure else self.exterior.takeovers():
            interior = DoubleNullEvolution(start_from(takeover, self.exterior.last), resolution)
            if reason := interior.failure or self._disagreement(interior):
                self.failure = f"The interior stopped at τ = {interior.tau[-1]:.6g}: {reason}."
            else:
                self.failure, self.takeover, self.interior = None, takeover, interior
                return

    @cached_property
    def cones_before(self) -> list[Cone]:
        """The run's own, up to the one that is taken over."""
        earlier = [each for each in self.exterior.snapshots if each.t <= self.takeover.t]
        radii = [points_in_cells(each.edges, _POINTS_PER_CELL) for each in earlier]
        fields = [joined_fields([each], [r]) for each, r in zip(earlier, radii, strict=True)]
        return [
            Cone(each.t, own.g_tilde / 2, profiles_on_cone(each, own))
            for each, own in zip(earlier, fields, strict=True)
        ]

    @property
    def has_broken_off(self) -> bool:
        """There is a black hole, but its singularity was not reached."""
        return self.exterior.fate is Fate.COLLAPSES and not self.interior

    def _centre_before_birth(self, tau: Any) -> Array:
        from scipy.interpolate import CubicHermiteSpline  # slow to import

        times, field, rates = self.exterior.centre.T
        return self._shown(CubicHermiteSpline(times.real, field, rates)(np.minimum(tau, times[-1].real)))

    def _shown(self, field: Any) -> Any:
        return self.exterior.problem.matter.values.shown(field)

    def _centre_of(self, notes: Array) -> Array:
        return self._shown(notes[:, stepping.CENTRE_FIELD] + 1j * notes[:, stepping.CENTRE_IMAG])

    def _disagreement(self, interior: DoubleNullEvolution) -> str | None:
        times = self.exterior.centre[:, 0].real
        if (
            len(times) > 1
            and (shared := (interior.tau > times[0] + 1e-100) & (interior.tau < times[-1])).any()
        ):
            theirs = self._centre_before_birth(interior.tau[shared])
            self.mismatch = float(np.abs(theirs - self._centre_of(interior.notes[shared])).max())
        if not self.mismatch <= _LARGEST_MISMATCH:
            return f"it differs from the run by {self.mismatch:.1e} before the horizon; tighten the tolerance"
        return None

    def u_tilde_center(self, tau: float) -> float | None:
        """Return the field at the centre at a time of its own clock, or None if that never comes."""
        if not self.interior or tau >= self.interior.singular_tau:
            return None
        if tau < self.takeover.tau:
            return float(self._centre_before_birth(tau))
        parts = (self.interior.at(tau, column) for column in (stepping.CENTRE_FIELD, stepping.CENTRE_IMAG))
        return float(self._shown(complex(*parts)))

    def horizon_radius(self, tau: float) -> float | None:
        """Return the apparent horizon's radius on the cone of this time, or None if it has none."""
        if not self.interior or not self.exterior.birth_tau < tau < self.interior.singular_tau:
            return None
        return self.interior.at(tau, stepping.HORIZON_RADIUS)

    def horizons(self) -> dict[str, Array]:
        """Return the apparent horizon cone by cone, and the event horizon on the same ingoing ray."""
        assert self.interior
        rows, cones = self.interior.trapped, self.interior.cones
        event = next(each for each in cones if each.tau >= self.interior.first_tau + rows[0, stepping.TAU])
        tau, curvatures = (
            self.interior.first_tau + rows[:, stepping.TAU],
            [each.kretschmann[0] for each in cones],
        )
        return {
            "tau": tau,
            "horizon_radius": rows[:, stepping.HORIZON_RADIUS],
            "event_horizon_radius": np.interp(
                rows[:, stepping.HORIZON_V], event.v, np.maximum.accumulate(event.r)
            ),
            "u_tilde_center": self._centre_of(rows),
            "kretschmann_center": np.exp(
                np.interp(tau, [each.tau for each in cones], np.log(np.maximum(curvatures, 1e-300)))
            ),
        }

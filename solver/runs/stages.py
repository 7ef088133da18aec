"""The stage that a run has reached at one instant, which the page tells in words.

A stage depends only on the run up to that instant, so it never gives the future away.
"""

from enum import StrEnum

import numpy as np

from ..common.arrays import Array
from ..model import geometry
from .outcomes import Fate
from .pacing import is_close_up
from .snapshot import Snapshot

_NEARLY_TRAPPED = 0.8  # a value of 2m/r, well above the 0.52 of a field that only just escapes
_MOSTLY_ESCAPED = 0.5  # of the greatest mass so far
_GROWING = 1.02  # times the mass of the frame before
_NO_MASS = 1e-24  # of the radius b; rounding gives a constant field less than this
# A shell that is still on its way has next to no mass within a quarter of the radius at which 2m/r peaks. A
# ball of even density has 1/64 of its mass there.
_FILLED_CENTRE = 0.002


class Stage(StrEnum):
    """What is happening. Where several of these hold, the first is told."""

    UNRESOLVED = "unresolved"
    MINOR_HOLE = "minor_hole"  # which holds only a small part of the mass
    TRAPPED = "trapped"
    NEARLY_TRAPPED = "nearly_trapped"
    EMPTY = "empty"
    FED = "fed"  # through the boundary
    DISPERSED = "dispersed"
    FOCUSED = "focused"  # into a region far smaller than the usual view
    MOSTLY_ESCAPED = "mostly_escaped"
    STAR = "star"
    BOUND = "bound"
    SLOW = "slow"  # a massive field, of which nothing more is known yet
    AT_CENTRE = "at_centre"
    REFLECTED = "reflected"
    FALLING = "falling"


def _fills_centre(snapshot: Snapshot, r: Array, mass_inside: Array) -> bool:
    inner, whole = np.interp([snapshot.peak_radius / 4, snapshot.peak_radius], r, mass_inside)
    return bool(inner > _FILLED_CENTRE * whole)


def _stage_of_strong_field(snapshot: Snapshot) -> Stage | None:
    """Return the stage of a run that is at or near a horizon, or that the mesh has lost; or else None."""
    if not snapshot.resolved:
        return Stage.UNRESOLVED
    if snapshot.fate is Fate.COLLAPSES:
        is_minor = geometry.is_minor_hole(snapshot.mass, snapshot.charge, snapshot.trapped_mass)
        return Stage.MINOR_HOLE if is_minor else Stage.TRAPPED
    return Stage.NEARLY_TRAPPED if snapshot.compactness > _NEARLY_TRAPPED else None


class StageTracker:
    """Names the stage of each snapshot of one run. It must be given them in order of time."""

    def __init__(self) -> None:
        self._previous: Snapshot | None = None
        self._is_rebounding = False  # from a bounce until the wave has left the centre
        self._start_new_wave()

    def _start_new_wave(self) -> None:
        self._greatest_mass, self._has_reached_centre, self._has_focused = 0.0, False, False

    def stage_of(self, snapshot: Snapshot, r: Array, mass_inside: Array) -> Stage:
        """Return the stage of the next snapshot, whose m(r) at the radii `r` is `mass_inside`."""
        previous, self._previous = self._previous or snapshot, snapshot
        is_fed = snapshot.problem.inflow is not None and snapshot.mass > _GROWING * previous.mass
        has_bounced = snapshot.bounces != previous.bounces
        if is_fed or has_bounced:
            self._start_new_wave()
        fills_centre = _fills_centre(snapshot, r, mass_inside)
        self._is_rebounding = fills_centre and (has_bounced or self._is_rebounding)
        self._greatest_mass = max(self._greatest_mass, snapshot.mass)
        if not self._is_rebounding:
            self._has_reached_centre |= fills_centre
            self._has_focused |= is_close_up(snapshot)
        return _stage_of_strong_field(snapshot) or self._stage_of_wave(snapshot, is_fed)

    def _stage_of_wave(self, snapshot: Snapshot, is_fed: bool) -> Stage:
        """Return the stage of a resolved field that is far from forming a horizon."""
        problem = snapshot.problem
        if self._greatest_mass < _NO_MASS * problem.radius:
            return Stage.EMPTY
        if is_fed:
            return Stage.FED
        if snapshot.fate is Fate.DISPERSES:
            return Stage.DISPERSED
        if self._has_focused:
            return Stage.FOCUSED
        if snapshot.mass < _MOSTLY_ESCAPED * self._greatest_mass:
            return Stage.MOSTLY_ESCAPED
        if problem.profile == "star":
            return Stage.STAR
        if not problem.matter.potential.always_settles:
            return Stage.BOUND if snapshot.fate is Fate.BOUND else Stage.SLOW
        if self._has_reached_centre:
            return Stage.AT_CENTRE
        return Stage.REFLECTED if snapshot.bounces else Stage.FALLING

"""Snapshots at a pace to watch: evenly in time, and closer where something small and fast happens."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model.problem import Problem
from .evolution import Evolution
from .recording import Recording
from .snapshot import Snapshot

_FRAMES = 160
_MOST_FRAMES, _FRAMES_PER_RADIUS = 480, 20  # at a mirror, where a bounce takes two or three radii
_CLOSE_UP = 0.025  # of b: with the peak of 2m/r further in, frames follow the steps and not the time
_STEPS_PER_CLOSE_UP, _MOST_CLOSE_UPS = 24, 300
_COEFFICIENT_STEPS_PER_LOOK = 500_000  # about ten milliseconds
_FRAMES_PER_LOOK, _LOOKS_PER_EXTRA_SNAPSHOT = 40, 20


def frames_for(problem: Problem) -> int:
    """Return how many frames a run gets. One in a mirror gets more, so that each bounce can be seen."""
    crossings = problem.t_end / problem.radius if problem.boundary.closing_time else 0
    return int(np.clip(_FRAMES_PER_RADIUS * crossings, _FRAMES, _MOST_FRAMES))


def is_close_up(snapshot: Snapshot) -> bool:
    """Return whether strong gravity is at work on a scale that the usual view would not show."""
    is_small = snapshot.peak_radius < _CLOSE_UP * snapshot.problem.radius
    return snapshot.problem.adaptive and is_small and 0.1 < snapshot.compactness < 0.9999


def paced_batches(problem: Problem, frames: int, after: Snapshot | None = None) -> Iterator[list[Snapshot]]:
    """Yield a run's snapshots a few milliseconds' worth at a time, with extra ones in a close-up.

    A batch may be empty. A run with fewer frames than usual also gets fewer extra ones.
    """
    evolution = Evolution(replace(after, problem=problem) if after else problem)
    latest, cells, looks = (after.t, after.cells, 0) if after else (-math.inf, problem.cells, 0)
    is_near, close_ups, times = False, 0, np.unique(np.linspace(0, problem.t_end, frames + 1)).tolist()
    most_close_ups = min(_MOST_CLOSE_UPS, _MOST_CLOSE_UPS * frames // _FRAMES)
    while times := times[bisect_right(times, latest) :]:
        steps = 8 + _COEFFICIENT_STEPS_PER_LOOK // (cells * (problem.degree + 1))
        if problem.adaptive and close_ups < most_close_ups:
            steps = min(steps, _STEPS_PER_CLOSE_UP * (1 if is_near else 5))
        *batch, last = evolution.through(times[:_FRAMES_PER_LOOK], most_steps=steps)
        is_near = is_close_up(last) and close_ups < most_close_ups
        close_ups, looks = close_ups + is_near, 0 if batch else looks + 1
        is_overdue = looks >= _LOOKS_PER_EXTRA_SNAPSHOT and frames >= _FRAMES
        latest = max([latest, *(each.t for each in batch)])
        if last.stop or (last.t > latest and (last.t >= times[len(batch)] or is_near or is_overdue)):
            batch, looks = [*batch, last], 0
        yield batch
        if last.stop:
            return
        latest, cells = max(latest, last.t), last.cells


def snapshot_at(recording: Recording, t: float) -> Snapshot:
    """Return the solution at any time of a run, computed from the recorded snapshot before it."""
    before = recording.at(t)
    return Evolution(before).advance(t) if before.t * (1 + 1e-12) < t < recording.snapshots[-1].t else before

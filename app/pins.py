"""Runs kept for comparison. Each is computed anew from its settings, so that a link can hold it."""

import math

from app import host, wording
from app.controls import MOST_PINS
from app.live_run import LiveRun
from app.worker import STUDY_POOL
from solver import Problem, Recording, Snapshot

PIN_BYTES = host.HISTORY_BYTES / 12
_FRAMES = 200


class Pins:
    def __init__(self) -> None:
        self.slots: list[LiveRun | None] = [None] * MOST_PINS  # a pin keeps its slot, and so its colour

    def hold(self, problems: tuple[Problem, ...]) -> None:
        for index, run in enumerate(self.slots):
            if run and run.problem not in problems:
                run.close()
                self.slots[index] = None
        for problem in problems:
            if not any(run and run.problem == problem for run in self.slots):
                run = LiveRun(problem, Recording(max_bytes=PIN_BYTES), STUDY_POOL, _FRAMES)
                self.slots[self.slots.index(None)] = run

    def catch_up(self) -> bool:
        return sum(run.catch_up(math.inf) for run in self.slots if run) > 0

    def at(self, t: float) -> list[Snapshot | None]:
        """None for a pin that does not reach so far."""
        return [run.recording.at(t) if run and run.reached >= t * (1 - 1e-12) else None for run in self.slots]

    def labels(self) -> list[str | None]:
        """Short enough for a legend: they leave out what all the pins have in common."""
        runs = [run for run in self.slots if run]
        parts = [{*_parts(run.problem)} for run in runs]
        common = set.intersection(*parts) if len(runs) > 1 else set()
        return [_label(index, run, common) if run else None for index, run in enumerate(self.slots)]


def _parts(problem: Problem) -> list[str]:
    mesh = [f"k={problem.degree}", f"N={problem.cells}", *(["adaptive"] if problem.adaptive else [])]
    data = wording.data(problem, without=("center", "radius")).replace(" = ", "=").split(", ")[1:]
    return [*data, *mesh]


def _label(index: int, run: LiveRun, common: set[str]) -> str:
    parts = [part for part in _parts(run.problem) if part not in common] or _parts(run.problem)[:1]
    since = run.recording.unresolved_from
    trouble = " (failed)" if run.failure else "" if since is None else f" (unresolved from {since:.3g})"
    return f"pin {index + 1}: {' '.join(parts)}{trouble}"

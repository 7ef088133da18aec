"""Runs computed in the background as fast as they go, each packed once for all who watch it."""

import itertools
from collections.abc import Iterator

from solver import Problem, Recording, Snapshot, Stop
from solver.common import run_slice
from solver.runs import first_look, frames_for, is_close_up, paced_snapshots, share_compiled

from ..plots.profile_plot import Plot
from ..server import limits
from ..server.cache import SHARED
from ..server.jobs import Job, Listener
from ..server.pools import LIVE_POOL, QUICK_POOL, Pool
from ..state.view import MOST_PINS
from . import frames
from .packets import pack

RUN_BYTES = limits.HISTORY_BYTES * 2 // 3
PIN_BYTES = (limits.HISTORY_BYTES - RUN_BYTES) // MOST_PINS
_PREVIEW_MESH = {"adaptive": True, "degree": Problem().degree, "cells": 12, "tolerance": 1e-3}
_PREVIEW_STRIDE, _CROWDED_STRIDE, _PREVIEW_SECONDS = 4, 10, 0.25
_SECONDS_IN_PLACE = 0.4
_SLICE_SECONDS, _SLICES_PER_BATCH = 0.015, 6
_numbers = itertools.count(1)
Plots = tuple[Plot, ...]


class Run(Job[bytes]):
    """Its items are packed batches. A `recording` that already holds snapshots is continued from its last."""

    def __init__(
        self, problem: Problem, recording: Recording, pool: Pool = LIVE_POOL, plots: Plots = ()
    ) -> None:
        super().__init__(self._batches, pool, seconds=limits.STUDY_SECONDS)
        self.problem, self.recording, self.number = problem, recording, next(_numbers)
        self._plots = plots

    @property
    def nbytes(self) -> int:
        return self.recording.nbytes + sum(map(len, self.items))

    def _packed(self, snapshots: list[Snapshot], *, complete: bool) -> bytes:
        outcome = frames.outcome(self.recording, complete=complete)
        return pack(
            frames.batch(snapshots, self.problem, self._plots) | {"run": self.number, "outcome": outcome}
        )

    def _record(self, snapshots: Iterator[Snapshot | None], seconds: float) -> tuple[list[Snapshot], bool]:
        taken, more = run_slice(lambda: frames.for_a_while(snapshots, seconds))
        for snapshot in taken:
            self.recording.append(snapshot)
        return taken, more

    def _batches(self) -> Iterator[bytes]:
        """In a full hall those who have paused longest come first. A heavy run soon gives up its place."""
        batches = self._all_batches()
        with self._pool.places:
            for batch in batches:
                yield batch
                if self.spent > _SECONDS_IN_PLACE:
                    break
        yield from batches

    def _all_batches(self) -> Iterator[bytes]:
        kept = self.recording.snapshots
        last, unsent = kept[-1] if kept else None, kept[-1 :: -(len(kept) // (2 * frames.FRAMES) + 1)][::-1]
        stuck = last is not None and last.stop not in (None, Stop.FINISHED, Stop.DECIDED)
        snapshots = iter(()) if stuck else paced_snapshots(self.problem, frames_for(self.problem), last)
        for slices in itertools.count():
            taken, more = self._record(snapshots, _SLICE_SECONDS)
            unsent += taken
            if not more or (unsent and slices % _SLICES_PER_BATCH == 0):
                yield run_slice(lambda: self._packed(unsent, complete=not more))  # noqa: B023
                unsent = []
            if not more:
                return


class Preview(Run):
    """The whole outcome at once, on a loose mesh; or nothing, where even that is slow.

    While the solver compiles, it is the data alone.
    """

    def __init__(self, problem: Problem, plots: Plots) -> None:
        super().__init__(problem, Recording(), QUICK_POOL, plots)
        self.needs_kernels = share_compiled() is None

    def _batches(self) -> Iterator[bytes]:
        """Most of the work is in the frames, so a full hall gets fewer."""
        if not self.needs_kernels:
            self.recording.append(run_slice(lambda: first_look(self.problem)))
            if self.recording.snapshots[0].resolved:
                yield run_slice(lambda: self._packed(self.recording.snapshots, complete=False))
            return
        if not self._pool.places.acquire(blocking=False):
            yield from self._outcome(_CROWDED_STRIDE)
            return
        try:
            yield from self._outcome(_PREVIEW_STRIDE)
        finally:
            self._pool.places.release()

    def _outcome(self, stride: int) -> Iterator[bytes]:
        loose = run_slice(lambda: self.problem.replace(**_PREVIEW_MESH))
        taken, more = self._record(paced_snapshots(loose, frames_for(loose) // stride), _PREVIEW_SECONDS)
        # So near a threshold, a loose mesh could show the wrong fate.
        if not more and taken[-1].stop is Stop.FINISHED and not any(map(is_close_up, taken)):
            yield run_slice(lambda: self._packed(taken, complete=True))
        self.recording = Recording()


def is_ready(problem: Problem, plots: Plots) -> bool:
    return ("run", problem, plots) in SHARED


def shared_run(problem: Problem, plots: Plots, listener: Listener, *, pinned: bool = False) -> Run:
    kind, size = ("pin", PIN_BYTES) if pinned and not is_ready(problem, plots) else ("run", RUN_BYTES)
    return SHARED.join(
        (kind, problem, plots), lambda: Run(problem, Recording(max_bytes=size), plots=plots), listener
    )


def shared_preview(problem: Problem, plots: Plots, listener: Listener) -> Run:
    return SHARED.join(("preview", problem, plots), lambda: Preview(problem, plots), listener)

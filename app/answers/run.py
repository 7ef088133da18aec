"""A run as fast as it goes, what stands in for it meanwhile, and the checks beside it."""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import field
from itertools import chain

from typing_extensions import override

from collapse_lab.solver import Problem, Recording, Snapshot, Stop, for_study
from collapse_lab.solver.common import run_chunk
from collapse_lab.solver.runs import StageTracker, first_look, is_close_up, paced_batches
from collapse_lab.solver.studies import boundary_effect_on_mass, bracket

from ..plots.profile_plot import Plot
from ..server.pools import QUICK_POOL, SPARE_POOL, STUDY_POOL
from . import frames
from .messages import BoundaryEffect, Bracket
from .packets import pack
from .question import Piece, Question
from .warnings import shown

_PREVIEW_MESH = {"adaptive": True, "degree": Problem().degree, "cells": 12, "tolerance": 1e-3}
_PREVIEW_SECONDS = 0.25
_WORK_PER_FRAME, _WORK_PER_PACKET = 10_000, 6_000_000  # in coefficients times steps: about 0.2 and 130 ms
_DIGITS = 13


def _gathered(batches: Iterable[list[Snapshot]]) -> Iterator[list[Snapshot]]:
    """Join batches into packets by the work done and not by the clock, so that they are alike everywhere."""
    gathered, work, steps = list[Snapshot](), 0.0, 0
    for snapshot in chain.from_iterable(batches):
        stages = 2.5 if snapshot.problem.adaptive else 1
        work += stages * (snapshot.steps - steps) * snapshot.coefficients.size + _WORK_PER_FRAME
        gathered, steps = [*gathered, snapshot], snapshot.steps
        if snapshot.stop or work > _WORK_PER_PACKET:
            yield gathered
            gathered, work = [], 0


class Run(Question):
    """The frames of one run, which continues the recording `start` if there is one.

    Its result is the recording, of at most `max_bytes`.
    """

    problem: Problem
    frames: int
    plots: tuple[Plot, ...] = ()
    max_bytes: float = field(default=0, repr=False)
    start: Recording | None = None

    takes_turns = True

    @property
    def is_storable(self) -> bool:
        return super().is_storable and not (self.plots or self.start)

    @property
    def is_quick(self) -> bool:
        """Whether a preview would take nearly half as long."""
        problem = self.problem
        is_coarse = problem.degree >= 7 and problem.cells <= 20 and problem.tolerance >= 1e-6
        has_quicker_form = problem.matter.gains_from_coarse_preview or problem.profile == "star"
        return problem.adaptive and is_coarse and not has_quicker_form

    def _packet(
        self, recording: Recording, snapshots: list[Snapshot], tracker: StageTracker, *, complete: bool
    ) -> bytes:
        def packed() -> bytes:
            own = recording.snapshots[-1].run_cautions(recording.unresolved_from) if type(self) is Run else []
            outcome = frames.outcome(recording, own, complete=complete)
            batch = frames.batch(snapshots, self.problem, self.plots, outcome, tracker)
            if complete and type(self) is Run:  # where playback rests, and most moves of a slider are seen
                batch.last = frames.exact_instant("", snapshots[-1], (0, self.problem.radius), self.plots)
            return pack(batch)

        return run_chunk(packed)

    @override
    def pieces(self) -> Iterator[Piece]:
        recording = self.start.copy() if self.start else Recording()
        recording.max_bytes, kept = self.max_bytes, recording.snapshots
        last, unsent = kept[-1] if kept else None, kept[-1 :: -(len(kept) // (2 * self.frames) + 1)][::-1]
        tracker = StageTracker()
        if last and (last.t >= self.problem.t_end or last.stop not in (None, Stop.FINISHED, Stop.DECIDED)):
            yield Piece(self._packet(recording, unsent, tracker, complete=True), recording)
            return
        for batch in _gathered(paced_batches(self.problem, self.frames, last)):
            for snapshot in batch:
                recording.append(snapshot)
            packet = self._packet(recording, unsent + batch, tracker, complete=bool(batch[-1].stop))
            yield Piece(packet, recording)
            unsent = []


class Preview(Run):
    """The whole outcome at once, on a loose mesh; or nothing, where even that is slow."""

    pool, takes_turns, is_storable = QUICK_POOL, False, False

    @override
    def pieces(self) -> Iterator[Piece]:
        if recording := run_chunk(self._outcome):
            yield Piece(self._packet(recording, recording.snapshots, StageTracker(), complete=True))

    def _outcome(self) -> Recording | None:
        if self.problem.dt or not self.problem.degree:  # whose faults are the very thing to be seen
            return None
        recording, deadline = Recording(), time.thread_time() + _PREVIEW_SECONDS
        for batch in paced_batches(self.problem.varied(**_PREVIEW_MESH), self.frames):
            # So near a threshold, a loose mesh could show the wrong fate.
            if time.thread_time() > deadline or any(map(is_close_up, batch)):
                return None
            for snapshot in batch:
                recording.append(snapshot)
        return recording if recording.snapshots[-1].stop is Stop.FINISHED else None


class InitialData(Preview):
    """All that there is while the solver compiles."""

    needs_kernels = False

    @override
    def pieces(self) -> Iterator[Piece]:
        if (snapshot := run_chunk(lambda: first_look(self.problem))).resolved:
            yield Piece(self._packet(Recording([snapshot]), [snapshot], StageTracker(), complete=False))


class BoundaryCheck(Question):
    """Whether the boundary changes a run's result, which takes further runs to find out."""

    problem: Problem

    pool, takes_turns = SPARE_POOL, True

    @override
    def pieces(self) -> Iterator[Piece]:
        if warnings := boundary_effect_on_mass(self.problem):
            yield Piece(pack(BoundaryEffect(shown(*warnings))))


class OwnThreshold(Question):
    """The threshold on the problem's own mesh, so that a slider can close in on it."""

    problem: Problem

    pool = STUDY_POOL

    @override
    def pieces(self) -> Iterator[Piece]:
        mesh = {name: getattr(self.problem, name) for name in ("degree", "cells", "edges")}
        try:
            for found in bracket(for_study(self.problem, **mesh), _DIGITS):
                digits = max(int(-math.log10(found.width or 1)), 0)
                yield Piece(pack(Bracket(digits, None, None)), is_draft=True)
            yield Piece(pack(Bracket(_DIGITS, found.amplitude, None)), found.amplitude)
        except ValueError as error:
            yield Piece(pack(Bracket(0, None, str(error))))

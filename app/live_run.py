"""A run that is computed in the background only as far as it is being watched."""

import math
from concurrent.futures import Executor

from app.playback import PLAY_SECONDS, watched_snapshots
from app.worker import Worker, once_compiled
from solver import Problem, Recording, Snapshot, Stop
from solver.evolution import Evolution

_LONGEST_STRIDE = 8
_USUAL_LOOKAHEAD = 16  # snapshots; more would mostly be thrown away at a slider's next move
_LOOKAHEAD_SHARE = 0.2  # of the recording's memory


class LiveRun:
    def __init__(self, problem: Problem, recording: Recording, pool: Executor, frames: int) -> None:
        """A recording that already holds snapshots is continued from its last."""
        self.problem, self.recording, self._frames = problem, recording, frames
        self._pool, self._stride = pool, 1
        self._filler: tuple[float, Worker[Snapshot]] | None = None
        self._filled: Snapshot | None = None
        last = self.last
        stuck = last is not None and last.stop not in (None, Stop.FINISHED, Stop.DECIDED)
        snapshots = once_compiled(
            lambda: () if stuck else watched_snapshots(problem, frames, last, lambda: self._stride)
        )
        self._worker = Worker(snapshots, pool, lookahead=2)

    @property
    def last(self) -> Snapshot | None:
        return self.recording.snapshots[-1] if self.recording.snapshots else None

    @property
    def reached(self) -> float:
        return self.last.t if self.last else -math.inf

    @property
    def complete(self) -> bool:
        return self._worker.finished

    @property
    def failure(self) -> str | None:
        return self._worker.failure

    def expect_frames_every(self, seconds: float) -> None:
        """When a busy server or a slow browser shows few frames, the snapshots between them are not taken."""
        self._stride = min(max(int(seconds * self._frames / PLAY_SECONDS), 1), _LONGEST_STRIDE)

    def catch_up(self, t: float) -> bool:
        """Record what is ready, up to time `t`. Returns whether there was anything."""
        before = self.last
        while self.reached < t and (snapshot := self._worker.take()) is not None:
            self.recording.append(snapshot)
        if last := self.last:
            behind = self._frames * max(t - last.t, 0) / (self.problem.t_end or 1)
            affordable = _LOOKAHEAD_SHARE * self.recording.max_bytes / (2 * last.coefficients.nbytes)
            self._worker.look_ahead(max(min((_USUAL_LOOKAHEAD + behind) / self._stride, affordable), 2))
        return self.last is not before

    def exactly_at(self, t: float) -> Snapshot:
        """The solution at `t`. The recorded snapshot before it stands in while that is computed."""
        before = self.recording.at(t)
        if math.isclose(before.t, t, rel_tol=1e-12) or t > self.reached:
            return before
        if self._filler is None or self._filler[0] != t:
            self._stop_filling()
            self._filler = t, Worker(once_compiled(lambda: [Evolution(before).advance(t)]), self._pool)
        self._filled = self._filler[1].take() or self._filled
        return self._filled or before

    def _stop_filling(self) -> None:
        if self._filler:
            self._filler[1].cancel()
        self._filled = None

    def close(self) -> None:
        self._worker.cancel()
        self._stop_filling()

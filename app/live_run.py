"""A run that is computed in the background only as far as it is being watched."""

import math
from concurrent.futures import Executor

from app.playback import watched_snapshots
from app.worker import Worker, once_compiled
from solver import Problem, Recording, Snapshot, Stop

_USUAL_LOOKAHEAD = 16  # snapshots; more would mostly be thrown away at a slider's next move
_LOOKAHEAD_SHARE = 0.2  # of the recording's memory


class LiveRun:
    def __init__(self, problem: Problem, recording: Recording, pool: Executor, frames: int) -> None:
        """A recording that already holds snapshots is continued from its last."""
        self.problem, self.recording, self._frames = problem, recording, frames
        last = self.last
        stuck = last is not None and last.stop not in (None, Stop.FINISHED, Stop.DECIDED)
        snapshots = once_compiled(lambda: () if stuck else watched_snapshots(problem, frames, last))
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

    def catch_up(self, t: float) -> bool:
        """Record what is ready, up to time `t`. Returns whether there was anything."""
        before = self.last
        while self.reached < t and (snapshot := self._worker.take()) is not None:
            self.recording.append(snapshot)
        if last := self.last:
            behind = self._frames * max(t - last.t, 0) / (self.problem.t_end or 1)
            affordable = _LOOKAHEAD_SHARE * self.recording.max_bytes / (2 * last.coefficients.nbytes)
            self._worker.look_ahead(max(min(_USUAL_LOOKAHEAD + behind, affordable), 1))
        return self.last is not before

    def close(self) -> None:
        self._worker.cancel()

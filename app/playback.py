"""Runs as something to watch: snapshots at a steady pace, and the position of playback among them."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from solver import Problem, Snapshot
from solver.evolution import Evolution

PLAY_SECONDS = 16
FRAMES = 500
_COEFFICIENT_STEPS_PER_SNAPSHOT = 5_000_000  # about a tenth of a second
_LONGEST_PAUSE = 0.5  # a longer gap between frames means that nobody was looking


def watched_snapshots(
    problem: Problem, frames: int, after: Snapshot | None = None, stride: Callable[[], int] = lambda: 1
) -> Iterator[Snapshot]:
    """Like `evolve`, with further snapshots in between wherever one frame takes long to compute.

    `stride` is asked, as the run goes, how many frames to move on by.
    """
    evolution = Evolution(replace(after, problem=problem) if after else problem)
    latest, cells = (after.t, after.cells) if after else (-math.inf, problem.cells)
    frame = 0
    while latest < problem.t_end:
        until = problem.t_end if frame >= frames else problem.t_end * frame / frames
        frame += stride()
        while latest < until:
            steps = 8 + _COEFFICIENT_STEPS_PER_SNAPSHOT // (cells * (problem.degree + 1))
            snapshot = evolution.advance(until, most_steps=steps)
            if snapshot.t > latest or snapshot.stop:
                yield snapshot
            if snapshot.stop:
                return
            latest, cells = max(latest, snapshot.t), snapshot.cells


class Playhead:
    """A position between `start` and `end` that follows the wall clock while it plays."""

    def __init__(self, start: float, end: float) -> None:
        self.start, self.end = start, end
        self.position = start
        self.playing = True
        self.finished = False
        self._moved_at: float | None = None

    def advance(self, speed: float) -> None:
        now = time.monotonic()
        if self.playing and self._moved_at is not None:
            elapsed = min(now - self._moved_at, _LONGEST_PAUSE)
            self.position = min(
                self.position + elapsed * speed * (self.end - self.start) / PLAY_SECONDS, self.end
            )
        self._moved_at = now

    def keep_within(self, available: float, complete: bool) -> None:
        """Playback waits for the solver. A paused position may lie ahead of it, for it to catch up with."""
        if self.playing or complete:
            self.position = min(self.position, available)
        self.finished = complete and self.position >= available
        self.playing &= not self.finished

    def seek(self, position: float) -> None:
        if math.isfinite(position):
            self.position, self.playing = min(max(position, self.start), self.end), False

    def restart(self) -> None:
        self.position, self.playing, self.finished, self._moved_at = self.start, True, False, None

    def obey(self, action: str, value: float = 0.0) -> None:
        """Carry out a press on the transport bar."""
        if action == "restart" or (action == "toggle" and self.finished):
            self.restart()
        elif action == "toggle":
            self.playing, self._moved_at = not self.playing, None
        elif action == "step":
            self.seek(self.position + value * (self.end - self.start) / 200)
        elif action == "seek":
            self.seek(value)

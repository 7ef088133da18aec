"""Keeps the live run in step with the settings, and plays it."""

import time
from typing import Any

from app import host
from app.context import Context
from app.controls import MOST_PINS, VIEW_PARSERS
from app.live_run import LiveRun
from app.pins import PIN_BYTES
from app.playback import FRAMES, Playhead
from app.worker import LIVE_POOL
from solver import Problem, Recording, Snapshot, Stop
from solver.problem import LIMITS

RUN_BYTES = host.HISTORY_BYTES - MOST_PINS * PIN_BYTES
# A dragged slider changes faster than runs can start. Each gets this long to show its first frame.
_GRACE_SECONDS = 0.1


class Player:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.run: LiveRun | None = None
        self.playhead = Playhead(0, 1)
        self._outdated = True
        self._protected_until = self._frame_seconds = 0.0
        self._advanced_at = time.monotonic()
        context.settings.param.watch(self._settings_changed, "problem", onlychanged=False)

    @property
    def shown(self) -> Snapshot | None:
        if not (self.run and self.run.last):
            return None
        return (self.run.recording.at if self.playhead.playing else self.run.exactly_at)(
            self.playhead.position
        )

    @property
    def can_continue(self) -> bool:
        last = self.run.last if self.run else None
        ended_well = last is not None and last.stop is Stop.FINISHED and last.t < LIMITS["t_end"].high
        return self.playhead.finished and ended_well

    def _settings_changed(self, event: Any) -> None:
        if event.type != "triggered" and event.new == event.old:
            return
        self._outdated = True
        self._context.view.t = None
        if self.run and self._context.view.tab == "collapse":
            self._restart_if_outdated()

    def _restart_if_outdated(self) -> None:
        if self._outdated and time.monotonic() >= self._protected_until:
            self._begin(self._context.settings.problem, Recording(max_bytes=RUN_BYTES))

    def _begin(self, problem: Problem, recording: Recording) -> None:
        self.close()
        self.run, self.playhead = LiveRun(problem, recording, LIVE_POOL, FRAMES), Playhead(0, problem.t_end)
        self._outdated, self._protected_until = False, time.monotonic() + _GRACE_SECONDS

    def open(self, recording: Recording, problem: Problem) -> None:
        """Stand at the end of a recording, which goes on to the problem's end time if it is played."""
        self._context.settings.adopt(problem)
        self._begin(problem, recording)
        self.playhead.seek(recording.snapshots[-1].t)

    def pause_at(self, t: float) -> None:
        self._protected_until = 0.0
        self._restart_if_outdated()
        self.playhead.seek(t)
        self._context.view.t = self.playhead.position

    def obey(self, action: str, value: float) -> None:
        if action == "speed":
            self._context.view.speed = VIEW_PARSERS["speed"]("speed", str(value))
        elif action == "continue" and self.run and self.can_continue:
            t_end = min(2 * self.run.problem.t_end or 1, LIMITS["t_end"].high)
            self.open(self.run.recording, self.run.problem.replace(t_end=t_end))
            self.playhead.obey("toggle")
        else:
            self.playhead.obey(action, value)
        self._context.view.t = None if self.playhead.playing else self.playhead.position

    def advance(self) -> None:
        self._restart_if_outdated()
        if self.run is None:
            return
        now = time.monotonic()
        self._frame_seconds += 0.2 * (min(now - self._advanced_at, 0.5) - self._frame_seconds)
        self._advanced_at = now
        pace = min(self._context.view.speed, 1) if self.playhead.playing else 0
        self.run.expect_frames_every(self._frame_seconds * pace)
        if self.run.last:  # the clock starts with the first snapshot
            self.playhead.advance(self._context.view.speed)
        self.run.catch_up(self.playhead.position)
        if self.run.last:
            self.playhead.keep_within(self.run.reached, self.run.complete)
            self._protected_until = 0.0

    def close(self) -> None:
        if self.run:
            self.run.close()

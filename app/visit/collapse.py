"""The answers that the main view needs. static/js/play/collapse.js plays them."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from collapse_lab.solver import Problem, Recording
from collapse_lab.solver.model import PRESETS
from collapse_lab.solver.runs import share_compiled, snapshot_at
from collapse_lab.solver.studies import family_of

from ..answers.ahead import AHEAD
from ..answers.cache import ANSWERS, Answer
from ..answers.controls import pinned_run
from ..answers.frames import exact_instant
from ..answers.main_view import RUN_BYTES, checks_of, neighbours_of, pictures_of, run_of
from ..answers.messages import AskInstant, Message, PinnedRun, Wanted
from ..answers.run import InitialData, OwnThreshold, Preview, Run
from ..answers.sky import Stars
from ..answers.warnings import shown
from ..server import limits
from ..server.pools import LIVE_POOL, QUICK_POOL
from ..state.pins import pins_by_colour
from ..state.view import MOST_PINS, SKIES, View
from .settings import Settings

_PIN_BYTES = (limits.HISTORY_BYTES - RUN_BYTES) // MOST_PINS
_PREVIEW_STRIDE, _CROWDED_STRIDE = 4, 10  # most of a preview's work is in its frames
_DRAG_SECONDS, _PAUSE_SECONDS = 0.4, 1.0  # between two changes
_ROLES = ("preview", "run", "boundary", "interior", "summary", "sky", "moments")


class Collapse:
    """Keeps one visitor's run, its preview, its pictures and its checks in step with the settings."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._answers, self._want = settings, settings.channel.answers, settings.channel.want
        self._run: Run | None = None  # which can lag behind the settings
        self.keeps_recording = False  # even of a run from the store, which is then computed again
        self._is_previewing, self._family, self._switched_at = False, (), 0.0
        self._is_pressed = False  # by a drag or a crowd: then the run waits for its preview
        self._planned: object = None

    def recording(self, *, finished: bool = False) -> Recording | None:
        """Return a copy of the present run so far. With `finished`, return it only if it is whole."""
        if not ((answer := self._answers.get("run")) and answer.result and self._is_current):
            return None
        return answer.result.copy() if not finished or (answer.finished and not answer.failure) else None

    def with_recording(self, task: str, use: Callable[[Recording | None], None]) -> None:
        """Call `use` with the present run. One from the store is first computed again."""
        if (answer := self._answers.get("run")) and answer.lacks_result and self._is_current:
            self._settings.tasks.with_result(task, answer, lambda result: use(result.copy()))
        else:
            use(self.recording())

    @property
    def _is_current(self) -> bool:
        return self._run is not None and self._run.problem == self._settings.problem

    def go_on(self) -> None:
        """Continue the present run to twice its end time."""

        def from_end_of(recording: Recording | None) -> None:
            if recording and self._settings.problem == problem:
                longer = problem.varied(t_end=2 * problem.t_end or problem.length_unit)
                self._settings.adopt(longer, recording, afresh=True)
                self._settings.cue_at(recording.snapshots[-1], playing=True)

        problem = self._settings.problem
        self.with_recording("continue", from_end_of)

    def close_in(self) -> None:
        """Start looking for the threshold of the present data, on an adaptive mesh."""
        settings = self._settings
        if not settings.problem.adaptive:  # no uniform mesh resolves a threshold
            mesh = {"adaptive": True, "cells": PRESETS["pulse"].cells}
            settings.take(settings.problem.changed(mesh))
        self._family = family_of(settings.problem)
        self._want("bracket", OwnThreshold(settings.problem))

    def send_instant(self, order: AskInstant, reply: Callable[[Message], None]) -> None:
        """Compute the exact instant that the browser has asked for, and reply with it."""
        sample = partial(exact_instant, order.key, window=(order.low, order.high), plots=self._settings.plots)

        def send_from(recording: Recording | None) -> None:
            if recording:
                self._settings.tasks.start(
                    "instant", lambda: sample(snapshot_at(recording, order.bondi_time)), reply
                )

        if self._run and order.key.startswith(self._run.key):
            self.with_recording("instant", send_from)

    def _switch_to(self, run: Run, *, watched: bool) -> None:
        for role in _ROLES:
            self._want(role, None)
        self._settings.tasks.cancel("instant", "recording")
        self._is_pressed = time.monotonic() < self._switched_at + _DRAG_SECONDS or LIVE_POOL.is_crowded
        self._run, self._switched_at = run, time.monotonic()
        needs_preview = self._is_pressed or not run.is_quick or share_compiled() is not None
        if watched and needs_preview and not run.start and run not in ANSWERS:
            is_crowded = QUICK_POOL.is_crowded or LIVE_POOL.is_crowded
            frames = run.frames // (_CROWDED_STRIDE if is_crowded else _PREVIEW_STRIDE)
            kind = Preview if share_compiled() is None else InitialData
            self._want("preview", kind(run.problem, frames, run.plots))
            self._is_previewing = True

    def follow(self, *, watched: bool) -> None:
        """Ask what the settings call for. Unless it is `watched`, that is the run alone."""
        problem, view = self._settings.problem, self._settings.view
        run = run_of(problem, self._settings.plots, self._settings.start)
        # A dragged slider changes faster than previews arrive, so one that has begun is always seen.
        if run != self._run and not (self._is_previewing and watched):
            self._switch_to(run, watched=watched)
        preview = self._answers.get("preview")
        self._is_previewing = bool(preview and not preview.finished)
        if self._family != family_of(problem):
            self._want("bracket", None)
        if run != self._run and not self._is_previewing:
            self._settings.channel.wake()
        is_new = "run" not in self._answers
        is_due = run == self._run and not (self._is_previewing and self._is_pressed)
        answer = self._want("run", run) if is_due else None
        if answer and is_new and self.keeps_recording:
            self.with_recording("recording", lambda recording: None)
        if watched and answer:
            for role, question in pictures_of(problem, view).items():
                self._want(role, question)
            self._check()
        if watched:
            self._hold_pins(view)
            if view.disc in SKIES:
                self._want(f"stars of {view.disc}", Stars(view.disc))

    def _check(self) -> None:
        """Start the further checks, once the visitor has paused and has all the rest."""
        paused_at = self._switched_at + _PAUSE_SECONDS
        is_shown = all(self._answers[role].finished for role in ("run", "interior") if role in self._answers)
        for role, check in checks_of(self._settings.problem, self._settings.view).items():
            if (
                not check
                or role in self._answers
                or check in ANSWERS
                or (is_shown and time.monotonic() > paused_at)
            ):
                self._want(role, check)
            elif is_shown:
                self._settings.channel.wake_at(paused_at)

    def plan_ahead(self, *, watched: bool) -> None:
        """Plan the slider's neighbouring runs while the main view is `watched`, and otherwise none."""
        settings, view = self._settings, self._settings.view
        is_allowed = limits.AHEAD and (settings.channel.is_served or limits.IS_AHEAD_ASKED_FOR)
        on_screen = (
            (settings.problem, view.diagram, view.disc, view.clock, view.moment)
            if watched and is_allowed
            else None
        )
        if on_screen != self._planned:
            self._planned, span = on_screen, settings.spans["amplitude"]
            AHEAD.plan(self, on_screen and neighbours_of(settings.problem, span, view, settings.plots))

    def _hold_pins(self, view: View) -> None:
        pins = pins_by_colour(view)
        for colour in range(1, MOST_PINS + 1):
            if self._pinned_answer(colour, pin := pins.get(colour)):
                continue
            run = run_of(pin, self._settings.plots) if pin else None
            self._want(
                f"pin {colour}", run and (run if run in ANSWERS else replace(run, max_bytes=_PIN_BYTES))
            )

    def _pinned_answer(self, colour: int, pin: Problem | None) -> Answer | None:
        answer = self._answers.get(f"pin {colour}")
        return (
            answer if answer and isinstance(answer.question, Run) and answer.question.problem == pin else None
        )

    def _pinned_runs(self) -> list[PinnedRun | None]:
        """Return what is pinned in each colour."""
        runs: list[PinnedRun | None] = [None] * MOST_PINS
        for index, (colour, pin) in enumerate(pins_by_colour(self._settings.view).items()):
            if answer := self._pinned_answer(colour, pin):
                runs[colour - 1] = pinned_run(pin, answer.question.key, index, bool(answer.failure))
        return runs

    def state(self) -> Wanted:
        """Return the message that names the answers which the main view should show."""
        settings = self._settings
        own = {role: self._answers[role] for role in (*_ROLES, "bracket") if role in self._answers}
        failures = [
            own[role].failure for role in ("run", "interior", "summary", "sky", "moments") if role in own
        ]
        return Wanted(
            {role: answer.question.key for role, answer in own.items()},
            self._pinned_runs(),
            is_current=self._is_current,
            has_failed="run" in own and bool(own["run"].failure),
            warnings=shown(*settings.idle_warnings(settings.problem), *[*filter(None, failures)][:1]),
            failed=[role for role, answer in own.items() if answer.failure],
        )

    def close(self) -> None:
        """Forget the run, and stop working ahead."""
        self._run, self._is_previewing = None, False
        self.plan_ahead(watched=False)

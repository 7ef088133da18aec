"""What the labs share: a study that follows the settings, with its buttons and its status."""

import html
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any, Generic, TypeVar

from app import host
from app.channel import Frame
from app.context import Context
from app.widgets import Field, box, button, markup
from app.worker import STUDY_POOL, Worker, once_compiled
from solver import Problem, compilation
from solver.studies.trial import Trial

Result = TypeVar("Result")
_SETTLE_SECONDS = 0.3  # a dragged slider should not start a study at every step
_TICKS_PER_REDRAW = 5  # not a time: on a busy server a lab slows down as the live views do


def settings_of(problem: Problem, *, without: tuple[str, ...]) -> dict[str, Any]:
    """What a study's answer depends on. Every study chooses its own mesh and end time."""
    ignored = ("degree", "cells", "edges", "adaptive", "t_end", *without)
    return {name: value for name, value in vars(problem).items() if name not in ignored}


class StudyPage(ABC, Generic[Result]):
    """Starts when its tab is shown, and again whenever its question changes."""

    layout: Any

    def __init__(self, context: Context) -> None:
        self.context, self.view = context, context.view
        self.results: list[Result] = []
        self._worker: Worker[Result] | None = None
        self._asked: Any = None
        self._seen: Any = None
        self._seen_at = 0.0
        self._skips = cycle(range(_TICKS_PER_REDRAW))
        self._subject = ""
        self._status = markup()
        self._button = button("Cancel", "Stop this study, or start it again.", self._pressed, "primary")

    @property
    def problem(self) -> Problem:
        return self.context.settings.problem

    @abstractmethod
    def question(self) -> Any:
        """Everything that the answer depends on."""

    @abstractmethod
    def prepare(self) -> tuple[str, Callable[[], Iterable[Result]]]:
        """What is about to be studied, in words, and the study, which must not touch the page."""

    @abstractmethod
    def show(self, *, finished: bool) -> None:
        """Put `results` on the page."""

    def complaint(self) -> str | None:
        return None

    def header(self, *controls: Any, downloads: Sequence[Any]) -> Any:
        return box("stack panel", box("strip", self._button, *controls, *downloads), self._status)

    def download_button(self, label: str, name: str, text: Callable[[], str]) -> Any:
        def pressed() -> None:
            if self.results and (content := text()):
                self.context.bridge.download(f"collapse-lab-{name}.csv", content)
            else:
                self.context.notify("There are no such results to save yet.")

        return button(label, "Download these results as a table.", pressed)

    def _pressed(self) -> None:
        if self._worker:
            self._finish("Cancelled.")
        else:
            self._start()

    def _start(self) -> None:
        self.close()
        self._asked, self.results = self.question(), []
        self._subject, study = self.prepare()
        self._worker = Worker(once_compiled(study), STUDY_POOL, seconds=host.STUDY_SECONDS)
        self._button.label = "Cancel"
        self.show(finished=False)

    def _finish(self, progress: str, failure: str | None = None) -> None:
        self.close()
        self._button.label = "Start again"
        self.show(finished=True)
        self._say(progress, failure or self.complaint())

    def _say(self, progress: str, complaint: str | None = None) -> None:
        problem = f' <b class="problem">{html.escape(complaint)}</b>' if complaint else ""
        subject = f'<span class="muted">{html.escape(self._subject)}</span>'
        self._status.object = f'<p role="status"><b>{progress}</b> {subject}{problem}</p>'

    def draw(self, frame: Frame) -> None:
        now, question = time.monotonic(), self.question()
        if question != self._seen:
            self._seen, self._seen_at = question, now
        if question != self._asked and (self._asked is None or now - self._seen_at > _SETTLE_SECONDS):
            self._start()
        if not self._worker or next(self._skips):
            return
        self.results += (fresh := self._worker.take_all())
        if self._worker.finished:
            failure = self._worker.failure
            self._finish("Stopped." if failure or self.complaint() else "Done.", failure)
        else:
            self._say(compilation.NOTICE if compilation.compiling.is_set() else "Computing…")
            if fresh:
                self.show(finished=False)

    def close(self) -> None:
        if self._worker:
            self._worker.cancel()
        self._worker = None


class RunPicker:
    """Opens a study's run in the main view: for a click on its point, or from a list for the keyboard."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._trials: Sequence[Trial] = ()
        help_text = "Choose a run to watch in the main view. Clicking its point does the same."
        self._choice = Field(
            self._choose, kind="select", label="Run", help_text=help_text, enabled=False, variant="picker"
        )
        self.controls = (
            self._choice,
            button("Open", "Watch the chosen run in the main view.", self._open_chosen),
        )

    def _choose(self, text: str) -> None:
        self._choice.text = text

    def _open_chosen(self) -> None:
        if self._trials:
            self.open(self._trials[int(self._choice.text)])

    def offer(self, trials: Sequence[Trial], label: Callable[[Problem], str]) -> None:
        self._trials = trials
        options = [
            [str(index), f"{label(trial.problem)}: {trial.outcome}"] for index, trial in enumerate(trials)
        ]
        self._choice.param.update(options=options, text="0", enabled=bool(trials))

    def open(self, trial: Trial) -> None:
        """It ends a little after its fate is known, rather than at the study's generous end time."""
        t_end = min(float(f"{1.06 * trial.t + 0.5:.3g}"), trial.problem.t_end)
        self._context.open_run(replace(trial.problem, t_end=t_end))

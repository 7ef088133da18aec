"""What the labs share: a study that follows the settings, with its button, its status and its downloads."""

import html
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields
from typing import ClassVar, Generic, NamedTuple, TypeVar

from app.plots.figure import Drawing, Figure
from app.server import limits
from app.server.cache import SHARED
from app.server.jobs import STUDY_POOL, Job
from app.stream.packets import Message, pack
from app.tabs.notices import warnings_html
from app.widgets.context import Context, Shown
from app.widgets.controls import HIDDEN_IN_TAB
from solver import Problem, compilation
from solver.studies.trial import Trial

Result = TypeVar("Result")
_SETTLE_SECONDS = 0.3  # a dragged slider should not start a study at every step
_REDRAW_SECONDS = 0.2
_CANCEL, _START = {"text": "Cancel", "value": "cancel"}, {"text": "Start again", "value": "start"}


class Plan(NamedTuple, Generic[Result]):
    subject: str  # what is studied, in words
    study: Callable[[], Iterable[Result]]  # which must not touch the page
    problem: Problem  # whose assumptions are pointed out


class StudyTab(ABC, Generic[Result]):
    """Starts when its tab is shown, and again whenever its question changes."""

    name: ClassVar[str]
    figures: ClassVar[Sequence[Figure]]
    view_settings: ClassVar[tuple[str, ...]] = ()  # that the answer depends on

    def __init__(self, context: Context) -> None:
        self.context, self.view = context, context.view
        self.results: list[Result] = []
        self._job: Job[Result] | None = None
        self._asked: Hashable = None
        self._seen: Hashable = None
        self._seen_at = self._drawn_at = self._alarm_at = 0.0
        self._outdated, self._progress, self._failure = True, "", ""
        self._subject = self._notes = ""
        self._trials: Sequence[Trial] = ()
        context.actions |= {
            f"{self.name} {verb}": getattr(self, f"_{verb}") for verb in ("toggle", "download", "pick")
        }
        context.actions[f"{self.name} tap"] = self.tapped

    @property
    def problem(self) -> Problem:
        return self.context.settings.problem

    @abstractmethod
    def plan(self) -> Plan[Result]: ...

    @abstractmethod
    def drawings(self) -> dict[Figure, Drawing]:
        """Of `results`."""

    @abstractmethod
    def table(self, name: str) -> str:
        """A download, or nothing if those results are not there yet."""

    def describe(self, shown: Shown) -> None:
        """Add the results that are words."""

    def complaint(self) -> str | None:
        return None

    def choices(self) -> list[tuple[str, Trial]]:
        """The runs that can be opened in the main view, each with a label."""
        return []

    def tapped(self, request: Message) -> None:
        """A click on a figure."""

    def open_trial(self, trial: Trial | None) -> None:
        if trial:
            self.context.open_run(trial.replay)

    def _pick(self, request: Message) -> None:
        self.open_trial(dict(enumerate(self._trials)).get(int(request.get("picker") or 0)))

    def _download(self, request: Message) -> None:
        if self.results and (content := self.table(request["value"])):
            self.context.download(f"{request['value']}.csv", content)
        else:
            self.context.notify("There are no such results to save yet.")

    def _question(self) -> Hashable:
        """Everything that the answer depends on: not the settings whose controls the tab hides."""
        hidden = HIDDEN_IN_TAB.get(self.name, ())
        settings = [
            getattr(self.problem, field.name) for field in fields(Problem) if field.name not in hidden
        ]
        return (
            self.name,
            self.problem.amplitude < 0,
            *settings,
            *(getattr(self.view, name) for name in self.view_settings),
        )

    def _toggle(self, request: Message) -> None:
        """Does what the button said when it was pressed, though the study may have moved on since."""
        if request["value"] == "start":
            self._start()
        elif self._job or self._asked != self._question():
            self._asked = self._question()  # so that one which is about to start does not
            self._finish("Cancelled.")

    def _start(self) -> None:
        self.close()
        self._asked, self.results, self._failure, self._outdated = self._question(), [], "", True
        try:
            self._subject, study, problem = self.plan()
        except ValueError as error:
            self._subject, self._notes, self._failure, self._progress = "", "", str(error), "Stopped."
            return
        self._notes, self._drawn_at = warnings_html(self.context, problem), 0.0
        job = Job(study, STUDY_POOL, seconds=limits.STUDY_SECONDS)
        self._job = SHARED.join(self._asked, lambda: job, self.context.wake)

    def _finish(self, progress: str) -> None:
        self.close()
        self._progress, self._outdated, self._drawn_at = progress, True, 0.0

    def _due(self, moment: float) -> bool:
        """Whether the moment has come. If not, the page is looked at again then."""
        if (wait := moment - time.monotonic()) > 0 and moment != self._alarm_at:
            self._alarm_at, alarm = moment, threading.Timer(wait + 0.01, self.context.wake)
            alarm.daemon = True
            alarm.start()
        return wait <= 0

    def _follow_study(self) -> None:
        if (question := self._question()) != self._seen:
            self._seen, self._seen_at = question, time.monotonic()
        if question != self._asked and (self._asked is None or self._due(self._seen_at + _SETTLE_SECONDS)):
            self._start()
        if job := self._job:
            finished = job.finished
            self._outdated |= len(job.items) != len(self.results)
            self.results = job.items[:]
            if finished:
                self._failure = job.failure or self.complaint() or ""
                self._finish("Stopped." if self._failure else "Done.")

    def show(self, shown: Shown) -> list[bytes]:
        self._follow_study()
        busy = self._job or self._seen != self._asked
        progress = "Computing…" if busy else self._progress
        failure = f' <b class="problem">{html.escape(self._failure)}</b>' if self._failure else ""
        subject = f'<span class="muted">{html.escape(self._subject)}</span>'
        shown[f"html {self.name} status"] = f"<p><b>{progress}</b> {subject}{failure}</p>{self._notes}"
        shown[f"button {self.name} toggle"] = _CANCEL if busy else _START
        shown["compiling"] = compilation.share_compiled()
        if not (self._outdated and self._due(self._drawn_at + _REDRAW_SECONDS)):
            return []
        self._outdated, self._drawn_at = False, time.monotonic()
        choices = [] if self._job else self.choices()
        self._trials = [trial for _, trial in choices]
        options = {str(index): f"{label}: {trial.outcome}" for index, (label, trial) in enumerate(choices)}
        shown[f"control {self.name} picker"] = {"text": "0", "options": options, "disabled": not options}
        self.describe(shown)
        return [pack(figure.message(drawing)) for figure, drawing in self.drawings().items()]

    def redraw(self) -> None:
        self._outdated = True

    def close(self) -> None:
        if self._job:
            self._job.leave(self.context.wake)
        self._job = None

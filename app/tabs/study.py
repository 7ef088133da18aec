"""What the labs share: a study that follows the settings, with its button, its status and its downloads."""

import html
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import fields
from functools import partial
from typing import ClassVar, Generic, NamedTuple, TypeVar

from solver import Problem
from solver.model import Concern, LabWarning
from solver.runs import USE_OPEN_SPACE, problem_warnings, share_compiled
from solver.studies import Trial

from ..plots.figure import Drawing, Figure
from ..server.cache import shared_job
from ..server.jobs import Job
from ..server.pools import STUDY_POOL
from ..server.warnings import warnings_html
from ..stream.packets import Message, pack
from ..widgets.context import Context, Shown
from ..widgets.controls import HIDDEN_IN_TAB

Result = TypeVar("Result")
_SETTLE_SECONDS = 0.3  # a dragged slider should not start a study at every step
_REDRAW_SECONDS = 0.2
_CANCEL, _START = {"text": "Cancel", "value": "cancel"}, {"text": "Start again", "value": "start"}


class Plan(NamedTuple, Generic[Result]):
    subject: str  # what is studied, in words
    study: Callable[[], Iterable[Result]]  # which must not touch the page
    problem: Problem  # whose assumptions are pointed out
    varied: tuple[str, ...] = ()  # the settings of the data that the lab has chosen itself
    # What can be said only once the study is over, and takes further runs.
    afterthoughts: Callable[[list[Result]], list[LabWarning]] = lambda results: []


def _with_afterthoughts(plan: Plan[Result]) -> Iterator[Result | LabWarning]:
    results = []
    for result in plan.study():
        results.append(result)
        yield result
    yield from plan.afterthoughts(results)


class StudyTab(ABC, Generic[Result]):
    """Starts when its tab is shown, and again whenever its question changes."""

    name: ClassVar[str]
    figures: ClassVar[Sequence[Figure]]
    not_in_a_mirror: ClassVar[str] = ""  # why the lab would mean nothing there
    view_settings: ClassVar[tuple[str, ...]] = ()  # that the answer depends on

    def __init__(self, context: Context) -> None:
        self.context, self.view = context, context.view
        self.results: list[Result] = []
        self._job: Job[Result | LabWarning] | None = None
        self._asked: Hashable = None
        self._seen: Hashable = None
        self._seen_at = self._drawn_at = self._alarm_at = 0.0
        self._outdated, self._progress, self._failure = True, "", ""
        self._subject = ""
        self._warnings: list[LabWarning] = []
        self._afterthoughts: list[LabWarning] = []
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
        self._leave()
        self._asked, self.results, self._failure, self._outdated = self._question(), [], "", True
        self._subject, self._warnings, self._afterthoughts = "", [], []
        if self.problem.mirror and self.not_in_a_mirror:
            self._warnings = [LabWarning(Concern.BOUNDARY, self.not_in_a_mirror, (USE_OPEN_SPACE,))]
            self._progress = "Stopped."
            return
        try:
            plan = self.plan()
        except ValueError as error:
            self._failure, self._progress = str(error), "Stopped."
            return
        self._subject, self._drawn_at = plan.subject, 0.0
        self._warnings = problem_warnings(plan.problem, self.context.settings.given, varied=plan.varied)
        self._job = shared_job(self._asked, partial(_with_afterthoughts, plan), STUDY_POOL, self.context.wake)

    def _finish(self, progress: str) -> None:
        self._leave()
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
            results = [item for item in job.items[:] if not isinstance(item, LabWarning)]
            self._outdated |= len(results) != len(self.results)
            self.results = results
            if finished:
                self._afterthoughts = [item for item in job.items if isinstance(item, LabWarning)]
                self._failure = job.failure or self.complaint() or ""
                self._finish("Stopped." if self._failure else "Done.")

    def show(self, shown: Shown) -> list[bytes]:
        self._follow_study()
        busy = self._job or self._seen != self._asked
        progress = "Computing…" if busy else self._progress
        failure = f' <b class="problem">{html.escape(self._failure)}</b>' if self._failure else ""
        subject = f'<span class="muted">{html.escape(self._subject)}</span>'
        notes = warnings_html([*self._warnings, *self._afterthoughts])
        shown[f"html {self.name} status"] = f"<p><b>{progress}</b> {subject}{failure}</p>{notes}"
        shown[f"button {self.name} toggle"] = _CANCEL if busy else _START
        shown["compiling"] = share_compiled()
        if not (self._outdated and self._due(self._drawn_at + _REDRAW_SECONDS)):
            return []
        self._outdated, self._drawn_at = False, time.monotonic()
        choices = [] if self._job else self.choices()
        self._trials = [trial for _, trial in choices]
        options = {str(index): f"{label}: {trial.outcome}" for index, (label, trial) in enumerate(choices)}
        shown[f"control {self.name} picker"] = {"text": "0", "options": options, "disabled": not options}
        self.describe(shown)
        return [pack(figure.message(drawing)) for figure, drawing in self.drawings().items()]

    def resend(self) -> None:
        self._outdated = True

    def close(self) -> None:
        if self._job:
            self._asked = None  # so that it starts again if the lab is shown again
        self._leave()

    def _leave(self) -> None:
        if self._job:
            self._job.leave(self.context.wake)
        self._job = None

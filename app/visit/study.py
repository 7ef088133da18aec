"""Starts a study when its tab is shown, and again whenever its topic changes."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from ..answers import messages
from ..answers.messages import StudyStatus
from ..answers.study import Study, StudyFigures
from ..answers.times import SeveralTimes
from ..answers.warnings import shown
from ..state.links import Link
from .saving import download
from .settings import Settings

_SETTLE_SECONDS = 0.3  # a dragged slider should not start a study at every step


class StudyTab:
    """One visitor's tab of one study."""

    def __init__(self, study: type[Study], settings: Settings) -> None:
        self._study, self._settings, self._channel = study, settings, settings.channel
        self._asked: list[Any] | None = None  # the topic that was started or cancelled
        self._seen: list[Any] | None = None
        self._seen_at, self._progress = 0.0, ""
        self._made: tuple[Any, Study] | None = None

    def _question(self) -> Study:
        source = (self._settings.problem, dict(vars(self._settings.view), t=None))
        if not self._made or self._made[0] != source:  # checking a formula again takes milliseconds
            self._made = (source, self._study.asked(self._settings.problem, self._settings.view))
        return self._made[1]

    def _start(self) -> None:
        self._settings.tasks.cancel(*(name for name in self._tasks() if "SaveTable" not in name))
        self._channel.want(self._study.name, None)  # a failed one is tried again
        self._asked, self._progress = self._question().topic(), ""
        self._channel.want(self._study.name, self._question())

    def _cancel(self) -> None:
        """Stop the study, even if it is only about to start. What it has found so far stays."""
        self._settings.tasks.cancel(*self._tasks())
        answer, topic = self._channel.answers.get(self._study.name), self._question().topic()
        if answer and topic != self._asked:
            self._channel.want(self._study.name, None)
        elif answer and not answer.finished:
            self._channel.answers[self._study.name] = answer.left_by(self._channel.wake)
        elif answer:
            return
        self._asked, self._progress = topic, "Cancelled."

    def follow(self) -> None:
        """Start the study if its topic has changed, once the settings have come to rest."""
        figures = self._channel.want(f"{self._study.name} figures", StudyFigures(self._study))
        if figures and figures.finished:
            self._channel.want("paused instant", self._question().paused_instant(self._settings.view))
        if (topic := self._question().topic()) != self._seen:
            self._seen, self._seen_at = topic, time.monotonic()
        if topic == self._asked or not (figures and figures.finished):
            return
        if self._asked is None or time.monotonic() >= self._seen_at + _SETTLE_SECONDS:
            self._start()
        else:
            self._channel.wake_at(self._seen_at + _SETTLE_SECONDS)

    def obey(self, order: messages.StudyOrder, reply: Callable[..., None]) -> None:
        """Start or stop the study, save its results, or open one of its runs."""
        # It does what its button said when it was pressed, though the study may have moved on since.
        if isinstance(order, messages.ToggleStudy):
            self._start() if order.starts else self._cancel()
        elif isinstance(order, messages.SaveTable) and self.state().is_busy:
            question = self._question()
            use = partial(self._use_results, order, reply, question)
            self._settings.tasks.when_answered(f"{self._study.name} SaveTable", question, use)
        elif answer := self._channel.answers.get(self._study.name):
            use = partial(self._use_results, order, reply, answer.question)
            self._settings.tasks.with_result(f"{self._study.name} {type(order).__name__}", answer, use)
        else:
            self._use_results(order, reply, None, None)

    def _tasks(self) -> list[str]:
        return [name for name in self._settings.tasks.running if name.startswith(f"{self._study.name} ")]

    def _use_results(
        self, order: messages.StudyOrder, reply: Callable[..., None], question: Any, results: Any
    ) -> None:
        """Carry out an order that needs the study's results, now that they are there."""
        trial = None
        match order:
            case messages.SaveTable(name=name):
                if not (content := results and question.table(name, results)):
                    raise ValueError("There are no such results to save yet.")
                reply(download(f"{name}.csv", content))
            case messages.OpenTrial(index=index) if results:
                trial = dict(enumerate(each for _, each in question.trials(results))).get(index)
            case messages.Tap() if results:
                trial = question.tapped(order, results)
            case messages.Resample() if isinstance(question, SeveralTimes):  # so that a front stays sharp
                reply(*question.drawings(results or [], (order.low, order.high)))
        if trial:
            self._settings.open(Link(trial.replay))

    def state(self) -> StudyStatus:
        """Return the message that says how far the study has got."""
        question = self._question()
        answer = self._channel.answers.get(self._study.name) if question.topic() == self._asked else None
        is_cancelled = question.topic() == self._asked and bool(self._progress)
        is_busy = not (is_cancelled or (answer and answer.finished))
        failure, key = (answer.failure, answer.question.key) if answer else (None, None)
        progress = "Computing…" if is_busy else self._progress or ("Stopped." if failure else "Done.")
        if self._tasks():
            progress = (
                "Computing… The file will be saved at the end." if is_busy else "Computing its runs again…"
            )
        warnings = shown(*self._settings.idle_warnings(question.problem), failure)
        return StudyStatus(self._study.name, key, progress, is_busy, bool(failure), warnings)

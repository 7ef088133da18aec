"""One lab's work: it obeys the browser, asks what the settings call for, and says how things stand."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

from collapse_lab.solver.runs import share_compiled

from ..answers import messages
from ..answers.covers import covers
from ..answers.lessons import Course
from ..answers.messages import Message, Order, Waiting
from ..answers.studies import STUDIES
from ..answers.warnings import in_words
from ..lessons import lesson_files, load_lessons
from ..plots.profile_plot import Plot
from ..server.jobs import as_warning
from ..server.limits import LESSON_FOLDER
from ..state.lab_state import LabState
from ..state.links import Link, Opening, read_link, step_link, with_lesson
from ..state.pins import with_pin, without_pin
from ..state.view import DEFAULTS
from .channel import Channel
from .collapse import Collapse
from .files import Exporter, Files
from .saving import save, saving_task
from .settings import Settings
from .stream import Stream
from .study import StudyTab

_SHORT_LINK, _OWN_DATA = 1000, re.compile(r"formula|drawing|inflow|momentum|file|pin|lesson|%")

# These orders are obeyed even while an earlier change of the problem is still being checked.
_ORDERS_THAT_NEVER_WAIT = (
    messages.Set | messages.SetTime | messages.OpenLink | messages.OpenStep | messages.AskInstant
)


class Visit:
    """Each round of work runs inside `changing()`, so that a lab's watchers see only its outcome."""

    def __init__(
        self,
        state: LabState,
        document: Any,
        plots: tuple[Plot, ...],
        send: Callable[[bytes, bool], None],
        exporter: Exporter,
        changing: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> None:
        self.channel, self._changing = Channel(document, send, self._advance), changing
        self.settings = Settings(state, self.channel, plots)
        self.collapse, self._files = Collapse(self.settings), Files(self.settings, exporter)
        self.wants_recording = False  # Python does, whatever tab is open and with no browser too
        self.awaits_link = False  # the address has the last word on the settings
        self.opening = Opening()  # what Python has chosen, for the address to start from
        self._studies: dict[str, StudyTab] = {}
        self._last_failure = ""

    def _open_link(self, text: str) -> None:
        """Open the browser's address. One with data of its own is checked in the background."""

        def begin(link: Link) -> None:
            self.settings.look(**DEFAULTS)
            self.settings.open(link)
            self.awaits_link = False

        if len(text) < _SHORT_LINK and not (_OWN_DATA.search(text) or self.opening.problem):
            return begin(with_lesson(read_link(text, self.opening)))
        self.settings.tasks.start("link", lambda: with_lesson(read_link(text, self.opening)), begin)

    def _study(self, tab: str) -> StudyTab:
        if tab not in self._studies:
            self._studies[tab] = StudyTab(STUDIES[tab], self.settings)
        return self._studies[tab]

    def _obey(self, stream: Stream, order: Order | None) -> None:
        """Carry out one order. None stands for a place that has just connected."""
        settings, view, reply = self.settings, self.settings.view, partial(self.channel.post, to=stream)
        match order:
            case None if not self.awaits_link:
                reply(messages.Cue(view.t or 0, view.clock, view.t is None))
            case messages.Set(name="columns"):
                self._files.choose_columns(order.text)
            case messages.Set():
                settings.type(order.name, order.text)
            case messages.SetTime():
                settings.type("clock", order.clock)
                settings.type("t", order.t)
            case messages.OpenLink():
                self._open_link(order.link)
            case messages.OpenStep():
                settings.open(step_link(order.lesson, order.number))
            case messages.AskCovers():
                for name, cover in covers(load_lessons(LESSON_FOLDER)[0]).items():
                    self.channel.want(f"cover of {name}", cover)
            case messages.Pin():
                settings.look(**with_pin(view, settings.problem))
            case messages.Unpin():
                settings.look(**without_pin(view, order.index))
            case messages.Continue():
                self.collapse.go_on()
            case messages.CloseIn():
                self.collapse.close_in()
            case messages.AskInstant():
                self.collapse.send_instant(order, reply)
            case messages.Upload():
                self._files.take_chunk(order, reply)
            case messages.Save():
                save(settings, order, reply)
            case messages.Export():
                self._files.export(order, reply)
            case messages.StudyOrder():
                self._study(order.tab).obey(order, reply)

    def _follow(self) -> None:
        tab, is_shown = self.settings.view.tab, bool(self.channel.streams)
        if (watched := is_shown and tab == "collapse") or self.wants_recording:
            self.collapse.follow(watched=watched)
        self.collapse.plan_ahead(watched=watched)
        if is_shown and not watched:
            self._study(tab).follow()
        if is_shown and "lessons" not in self.channel.answers:
            self.channel.want("lessons", Course(lesson_files(LESSON_FOLDER)))

    def _state(self) -> list[Message]:
        return [
            *self.settings.state(),
            self._files.state(),
            Waiting(
                share_compiled(),
                self._files.share_exported,
                self._files.upload_task or saving_task(self.settings),
            ),
            self.collapse.state(),
            *(study.state() for study in self._studies.values()),
        ]

    def _is_ready_for(self, order: Order | None) -> bool:
        """Return whether an order's turn has come. A pin or a file must wait for the change before it."""
        running = self.settings.tasks.running
        if "link" in running:
            return False
        return "settings" not in running or isinstance(order, _ORDERS_THAT_NEVER_WAIT)

    def _work(self) -> None:
        """Take what has finished in the background, obey the orders, and ask what the new state calls for."""
        channel, tasks = self.channel, self.settings.tasks
        with self._changing():
            self._guarded(tasks.poll)
            while channel.orders and self._is_ready_for(channel.orders[0][1]):
                self._guarded(partial(self._obey, *channel.orders.pop(0)))
            if not self.awaits_link:
                self._guarded(self._follow)

    def _advance(self) -> tuple[list[Message], bool]:
        channel, tasks = self.channel, self.settings.tasks
        self._guarded(self._work)
        if self.awaits_link:
            return [], bool(tasks.running)
        for stream in [] if tasks.running.keys() & {"link", "settings"} else channel.streams.values():
            stream.obeyed = stream.heard
        state = (channel.streams and self._guarded(self._state)) or []
        tab = self.settings.view.tab
        is_starting = any(getattr(each, "is_busy", False) and each.name == tab for each in state)
        return state, is_starting or bool(tasks.running)

    def _guarded(self, step: Callable[[], Any]) -> Any:
        try:
            return step()
        except Exception as error:
            is_order = isinstance(step, partial)
            if is_order or repr(error) != self._last_failure:  # a fault that lasts is reported once
                self._last_failure = repr(error)
                self.settings.notify(in_words(as_warning(error)))
            return None

    def close(self) -> None:
        """Stop all work. The lab takes it up again when it is shown again."""
        with self.channel.lock:
            self.wants_recording, self._studies = False, {}
            self.settings.tasks.cancel(*self.settings.tasks.running)
            self.collapse.close()
            self.channel.close()

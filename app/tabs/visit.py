"""One visitor: takes the browser's requests, and collects what it is to be told."""

from collections.abc import Sequence
from typing import Any, Protocol

from app.plots.figure import Figure
from app.server.jobs import describe_failure
from app.state.links import Link, read_link, write_link
from app.state.view import DEFAULTS
from app.stream.channel import Channel
from app.stream.packets import Message, pack
from app.tabs.collapse import CollapseTab
from app.tabs.convergence import ConvergenceTab
from app.tabs.echoes import EchoesTab
from app.tabs.far_away import FarAwayTab
from app.tabs.parameter_map import MapTab
from app.tabs.threshold import ThresholdTab
from app.tabs.times import TimesTab
from app.widgets.context import Context, Shown
from app.widgets.controls import Controls
from app.widgets.files import Files
from app.widgets.lesson_panel import LessonPanel
from app.widgets.share import Share

LABS = {lab.name: lab for lab in (FarAwayTab, TimesTab, ConvergenceTab, ThresholdTab, EchoesTab, MapTab)}
_KEPT_BY_LESSONS = ("dark", "present", "lesson", "step")


class Tab(Protocol):
    @property
    def figures(self) -> Sequence[Figure]: ...

    def show(self, shown: Shown) -> list[bytes]: ...

    def close(self) -> None: ...


class Visit:
    def __init__(self, document: Any) -> None:
        self.channel = Channel(document, self._receive, self._collect)
        context = self._context = Context(self.channel.wake)
        collapse = CollapseTab(context)
        self._tabs: dict[str, Tab] = {"collapse": collapse}
        self._controls, self._files = Controls(context), Files(context, collapse)
        self._lessons, self._share = LessonPanel(context, self._follow_lesson), Share(context)
        self._tabs_with_figures = {"collapse"}  # its own came with the page
        self._shown: Shown = {}
        self._requests: list[Message] = []
        self._answered = 0
        self._started = False
        self._last_failure = ""

    def _receive(self, message: Message) -> None:
        if "link" in message:
            # Only the browser sees what follows a #, and a table there takes a while to check.
            text, resumed = str(message["link"]), bool(message.get("resumed"))
            self._context.errands.start(
                "link", lambda: read_link(text), lambda link: self._begin(link, resumed), self._context.notify
            )
        if "request" in message:
            self._requests.append(message)

    def _begin(self, link: Link, resumed: bool) -> None:
        self._apply(link)
        if complaint := self._lessons.follow_link(sets_problem=link.sets_problem):
            self._complain([*link.complaints, complaint])
        if resumed:  # the browser has kept its place
            self._context.withdraw("cue")
        self._started = True

    def _apply(self, link: Link) -> None:
        context = self._context
        context.open_run(link.problem)
        context.settings.given = link.given
        context.view.change(**link.view)
        context.cue(link.view.get("t"))
        if link.complaints:
            self._complain(link.complaints)

    def _complain(self, complaints: list[str]) -> None:
        self._context.notify(f"Left out of the link: {'; '.join(complaints[:8])}. The other settings apply.")

    def _follow_lesson(self, query: str) -> None:
        """A step starts from the defaults, whatever the step before it or the visitor has changed."""
        self._context.view.change(
            **{name: value for name, value in DEFAULTS.items() if name not in _KEPT_BY_LESSONS}
        )
        self._apply(read_link(query or "preset=example1"))

    def _obey(self, request: Message) -> None:
        self._answered = int(request["request"])
        setters = {"lesson": self._lessons.choose, "columns": self._files.choose_columns}
        for order in request["orders"]:
            if "set" not in order:
                self._current_tab()
                self._context.actions[order["action"]](order)
            elif order["set"] in setters:
                setters[order["set"]](str(order["text"]))
            else:
                self._controls.set(order["set"], str(order["text"]))

    def _current_tab(self) -> Tab:
        name = self._context.view.tab
        if name not in self._tabs:
            self._tabs[name] = LABS[name](self._context)
        return self._tabs[name]

    def _has_figures(self, name: str, tab: Tab) -> bool:
        """A lab's figures take a second to render for its first visitor, who must not hold up others."""
        context, errand = self._context, f"figures {name}"

        def send(figures: list[Message]) -> None:
            context.post(errand, {"kind": "figures", "tab": name, "figures": figures})
            self._tabs_with_figures.add(name)

        if name not in self._tabs_with_figures and errand not in context.errands:
            context.errands.start(
                errand, lambda: [each.for_browser for each in tab.figures], send, context.notify
            )
        return name in self._tabs_with_figures

    def _news(self) -> list[bytes]:
        context, shown = self._context, dict[str, Any]()
        tab = self._current_tab()
        packets = tab.show(shown) if self._has_figures(context.view.tab, tab) else []
        for part in (self._controls, self._files, self._lessons, self._share):
            part.show(shown)
        shown["link"] = write_link(context.settings.problem, context.view)
        if not context.settings.checking:
            shown["answered"] = self._answered
        changes = {
            key: value for key, value in shown.items() if key not in self._shown or self._shown[key] != value
        }
        self._shown |= changes
        return [
            *([pack({"kind": "shown", "changes": changes})] if changes else []),
            *context.take_posted(),
            *packets,
        ]

    def _collect(self) -> list[bytes]:
        self._guarded(self._context.errands.poll)
        if not self._started:
            return self._context.take_posted()
        while self._requests:
            self._guarded(lambda: self._obey(self._requests.pop(0)))
        return self._guarded(self._news) or self._context.take_posted()

    def _guarded(self, step: Any) -> Any:
        try:
            return step()
        except Exception as error:
            if isinstance(error, ValueError) or repr(error) != self._last_failure:  # a fault is reported once
                self._last_failure = repr(error)
                self._context.notify(describe_failure(error))
            return None

    def close(self) -> None:
        with self.channel.lock:
            self._started = False
            self._context.errands.close()
            for tab in self._tabs.values():
                tab.close()

"""One lab's work: takes the browser's requests, and collects what it is to be told."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

from solver import Problem, Recording

from ..plots.figure import Figure
from ..plots.profile_plot import Plot
from ..server.jobs import describe_failure
from ..state.links import Link, read_link, write_link
from ..state.view import DEFAULTS, View
from ..stream.channel import Channel
from ..stream.packets import Message, pack
from ..widgets.closing_in import ClosingIn
from ..widgets.context import Context, Shown
from ..widgets.controls import Controls
from ..widgets.files import Files
from ..widgets.lesson_panel import LessonPanel
from ..widgets.share import Share
from .collapse import CollapseTab
from .convergence import ConvergenceTab
from .echoes import EchoesTab
from .far_away import FarAwayTab
from .parameter_map import MapTab
from .threshold import ThresholdTab
from .times import TimesTab

LABS = {lab.name: lab for lab in (FarAwayTab, TimesTab, ConvergenceTab, ThresholdTab, EchoesTab, MapTab)}
_KEPT_BY_LESSONS = ("dark", "present", "show", "lesson", "step")


class AnyTab(Protocol):
    @property
    def figures(self) -> Sequence[Figure]: ...

    def show(self, shown: Shown) -> list[bytes]: ...

    def resend(self) -> None: ...

    def close(self) -> None: ...


class Holder(NamedTuple):
    """How a visit reaches the lab that it works for."""

    send: Callable[[bytes], None]
    adopted: Callable[[], None]  # the problem has changed
    finished: Callable[[Recording], None]  # called again and again, with the same one


class Visit:
    """It works from its first `start` until it is closed, with a browser or without one."""

    def __init__(
        self, document: Any, view: View, problem: Problem, plots: tuple[Plot, ...], holder: Holder
    ) -> None:
        self.channel = Channel(document, holder.send, self._advance, self._collect)
        context = self.context = Context(self.channel.wake, view, problem, plots, holder.adopted)
        self._holder, self._collapse = holder, CollapseTab(context)
        self._tabs: dict[str, AnyTab] = {"collapse": self._collapse}
        self._controls, self._files = Controls(context), Files(context, self._collapse)
        self._closing_in = ClosingIn(context)
        self._lessons, self._share = LessonPanel(context, self._follow_lesson), Share(context)
        context.actions["link"] = self._open_link
        self._tabs_with_figures = {"collapse"}  # its own come with the browser code
        self._shown: Shown = {}
        self._requests: list[Message] = []
        self._answered: dict[str, int] = {}  # for each place where the lab is shown
        self._working = self._wants_recording = False
        self._last_failure = ""

    def start(self) -> None:
        """For Python, which may ask for the run whatever tab is open."""
        self._working = self._wants_recording = True
        self.channel.wake()

    def receive(self, message: Message) -> None:
        with self.channel.lock:
            self.channel.note_read(int(message.get("read", 0)))
            if message.get("hello"):
                self._welcome(message.get("link"))
            if "request" in message:
                self._requests.append(message)
            self.channel.flush()

    def _welcome(self, link: str | None) -> None:
        self.channel.open()
        self._shown, self._tabs_with_figures = {}, {"collapse"}
        for tab in self._tabs.values():
            tab.resend()
        if link is None:
            self._working = True
            self.context.cue(self.context.view.t)
        else:
            self._open_link({"link": link})

    def _open_link(self, request: Message) -> None:
        """Only the browser sees what follows a #, and a table there takes a while to check."""
        self.context.errands.start(
            "link", partial(read_link, str(request["link"])), self._begin, self.context.notify
        )

    def _begin(self, link: Link) -> None:
        self.context.view.change(**DEFAULTS)
        self._apply(link)
        if complaint := self._lessons.follow_link(sets_problem=link.sets_problem):
            self._complain([*link.complaints, complaint])
        self._working = True

    def _apply(self, link: Link) -> None:
        context = self.context
        context.open_run(link.problem)
        context.settings.given = link.given
        context.view.change(**link.view)
        context.cue(link.view.get("t"))
        if link.complaints:
            self._complain(link.complaints)

    def _complain(self, complaints: list[str]) -> None:
        self.context.notify(f"Left out of the link: {'; '.join(complaints[:8])}. The other settings apply.")

    def _follow_lesson(self, query: str) -> None:
        """A step starts from the defaults, whatever the step before it or the visitor has changed."""
        self.context.view.change(
            **{name: value for name, value in DEFAULTS.items() if name not in _KEPT_BY_LESSONS}
        )
        self._apply(read_link(query or "preset=example1"))

    def _obey(self, request: Message) -> None:
        self._answered = self._answered | {str(request["from"]): int(request["request"])}
        setters = {"lesson": self._lessons.choose, "columns": self._files.choose_columns}
        for order in request["orders"]:
            if "set" not in order:
                self._current_tab()
                self.context.actions[order["action"]](order)
            elif order["set"] in setters:
                setters[order["set"]](str(order["text"]))
            else:
                self._controls.set(order["set"], str(order["text"]))

    def _current_tab(self) -> AnyTab:
        name = self.context.view.tab
        if name not in self._tabs:
            self._tabs[name] = LABS[name](self.context)
        return self._tabs[name]

    def _has_figures(self, name: str, tab: AnyTab) -> bool:
        """A lab's figures take a second to render for its first visitor, who must not hold up others."""
        context, errand = self.context, f"figures {name}"

        def send(figures: list[Message]) -> None:
            context.post(errand, {"kind": "figures", "tab": name, "figures": figures})
            self._tabs_with_figures.add(name)

        if name not in self._tabs_with_figures and errand not in context.errands:
            context.errands.start(
                errand, lambda: [each.for_browser for each in tab.figures], send, context.notify
            )
        return name in self._tabs_with_figures

    def _news(self) -> list[bytes]:
        context, shown = self.context, dict[str, Any]()
        tab = self._current_tab()
        packets = tab.show(shown) if self._has_figures(context.view.tab, tab) else []
        for part in (self._controls, self._files, self._lessons, self._share, self._closing_in):
            part.show(shown)
        shown["link"] = write_link(context.settings.problem, context.view)
        if not (context.settings.checking or "link" in context.errands):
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

    def _follow(self) -> None:
        if complaint := self._lessons.follow_view():
            self.context.notify(complaint)
        watched = self.channel.is_open and self.context.view.tab == "collapse"
        if watched or self._wants_recording:
            self._collapse.follow(watched=watched)
        if run := self._collapse.finished_run:
            self._holder.finished(run.recording)

    def _advance(self) -> None:
        self._guarded(self.context.errands.poll)
        while self._working and self._requests:
            self._guarded(lambda: self._obey(self._requests.pop(0)))
        if self._working:
            self._guarded(self._follow)

    def _collect(self) -> list[bytes]:
        return (self._working and self._guarded(self._news)) or self.context.take_posted()

    def _guarded(self, step: Any) -> Any:
        try:
            return step()
        except Exception as error:
            if isinstance(error, ValueError) or repr(error) != self._last_failure:  # a fault is reported once
                self._last_failure = repr(error)
                self.context.notify(describe_failure(error))
            return None

    def close(self) -> None:
        with self.channel.lock:
            self._working = self.channel.is_open = False
            self.context.errands.close()
            self._closing_in.close()
            for tab in self._tabs.values():
                tab.close()

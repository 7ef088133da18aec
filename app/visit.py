"""One visitor's page: puts its parts together, drives them, and ends them when the tab closes."""

from collections.abc import Callable
from typing import Any, Protocol
from urllib.parse import urlencode

import panel as pn
from panel.io.resources import get_dist_path

from app.channel import Channel, Frame
from app.context import Context
from app.controls import TABS, VIEW_PARSERS, View
from app.files import file_controls
from app.lesson_panel import LessonPanel
from app.links import Link, read_link, write_link
from app.pages.collapse import CollapsePage
from app.pages.convergence import ConvergencePage
from app.pages.parameter_map import MapPage
from app.pages.threshold import ThresholdPage
from app.pages.times import TimesPage
from app.sidebar import ProblemControls, view_controls
from app.widgets import STATIC, Bridge, batched, box
from app.worker import describe_failure

TICK_MILLISECONDS = 30
_TEMPLATE = (STATIC / "page.html").read_text(encoding="utf-8")
_LOOK = ("tab", "dark", "present")
_KEPT_BY_LESSONS = ("dark", "present", "lesson", "step")


class Page(Protocol):
    layout: Any

    def draw(self, frame: Frame) -> None: ...

    def close(self) -> None: ...


_LABS: dict[str, Callable[[Context], Page]] = {
    "times": TimesPage,
    "convergence": ConvergencePage,
    "threshold": ThresholdPage,
    "map": MapPage,
}


class _Template(pn.Template):
    def __repr__(self) -> str:
        return "Collapse Lab"  # Panel spells out every part so far whenever one is added


class Visit:
    def __init__(self, document: Any, query: dict[str, str], *, touch_screen: bool) -> None:
        self._document, self._channel = document, Channel()
        self._bridge = Bridge(self._received)
        context = self._context = Context(self._bridge, touch_screen=touch_screen)
        # The look is needed at once. The rest waits for the browser, which alone sees what follows a #.
        context.view.change(
            **read_link(urlencode({name: query[name] for name in _LOOK if name in query})).view
        )
        self._collapse = CollapsePage(context)
        self._pages: dict[str, Page] = {"collapse": self._collapse}
        self._controls = ProblemControls(context)
        self._lessons = LessonPanel(context, self._follow_lesson)
        # Building a page holds up every other visitor, so what is out of sight waits until it is opened.
        self._unbuilt: dict[str, Callable[[], Any]] = {
            "data": lambda: self._controls.data,
            "files": lambda: file_controls(context, self._collapse.player),
            "lesson": lambda: self._lessons.layout,
        }
        self._holders = {name: box("tab") for name in _LABS} | {name: box("stack") for name in self._unbuilt}
        self._ticker: Any = None
        self._started = self._link_outdated = False
        self._last_failure = ""
        context.follow(self._show_look, *_LOOK, "lesson")

    def template(self) -> Any:
        context, controls = self._context, self._controls
        parts = {
            "preset": box("stack", controls.preset),
            "sliders": controls.sliders,
            "adaptive": box("stack", controls.adaptive),
            "view": view_controls(context, self._collapse.unzoom),
            "collapse": self._collapse.layout,
            **self._holders,
            "bridge": pn.Column(self._bridge, pn.pane.Bokeh(self._channel.anchor)),
        }
        template = _Template(_TEMPLATE, items=parts)
        look = " ".join(f'data-{name}="{str(value).lower()}"' for name, value in self._bridge.look.items())
        for name, value in {"tabs": TABS, "html_attrs": look, "app_favicon": "", "apple_icon": ""}.items():
            template.add_variable(name, value)
        return template

    def _fill(self, name: str) -> None:
        if name in self._unbuilt:
            self._holders[name].objects = [self._unbuilt.pop(name)()]

    def _show_look(self) -> None:
        view = self._context.view
        if view.lesson:
            self._fill("lesson")
        self._bridge.look = {name: getattr(view, name) for name in _LOOK} | {"lessons": bool(view.lesson)}

    def _received(self, message: dict[str, Any]) -> None:
        view = self._context.view
        if "link" in message and self._ticker is None:
            self._channel.connect(self._document.session_context.session)
            self._ticker = self._document.add_periodic_callback(self._tick, TICK_MILLISECONDS)
            self._context.errands.start(
                "link", lambda: read_link(str(message["link"])), self._begin, self._context.notify
            )
        elif "fill" in message:
            self._fill(message["fill"])
        elif message.get("tab") in TABS:
            view.tab = message["tab"]
        elif message.get("toggle") == "lessons":
            self._lessons.toggle()
        elif (name := message.get("toggle")) in ("dark", "present"):
            view.change(**{name: not getattr(view, name)})

    def _begin(self, link: Link) -> None:
        context = self._context
        self._apply(link)
        if complaint := self._lessons.follow_link(sets_problem=link.sets_problem):
            self._complain([*link.complaints, complaint])
        context.follow(self._note_change, *VIEW_PARSERS, "pins")
        context.settings.param.watch(lambda event: self._note_change(), "problem", onlychanged=False)
        self._started = True

    def _note_change(self) -> None:
        self._link_outdated = True

    def _apply(self, link: Link) -> None:
        context = self._context
        context.open_run(link.problem)
        context.view.change(**link.view)
        if "t" in link.view:
            self._collapse.player.pause_at(link.view["t"])
        if link.complaints:
            self._complain(link.complaints)

    def _complain(self, complaints: list[str]) -> None:
        self._context.notify(f"Left out of the link: {'; '.join(complaints[:8])}. The other settings apply.")

    def _follow_lesson(self, query: str) -> None:
        """A step starts from the defaults, whatever the step before it or the visitor has changed."""
        names = [name for name in (*VIEW_PARSERS, "pins") if name not in _KEPT_BY_LESSONS]
        self._context.view.change(**{name: View.param[name].default for name in names})
        self._collapse.unzoom()
        self._apply(read_link(query))

    def _current_page(self) -> Page:
        tab = self._context.view.tab
        if tab not in self._pages:
            self._pages[tab] = _LABS[tab](self._context)
            self._holders[tab].objects = [self._pages[tab].layout]
        return self._pages[tab]

    def _tick(self) -> None:
        # Bokeh reports a closed tab only half a minute later.
        if self._document.session_context.session.connection_count == 0:
            self._document.remove_periodic_callback(self._ticker)
            self.close()
            return
        try:
            self._context.errands.poll()
            if self._started and self._channel.ready:
                self._draw()
        except Exception as error:
            if repr(error) != self._last_failure:  # once, not thirty times a second
                self._last_failure = repr(error)
                self._context.notify(describe_failure(error))

    def _draw(self) -> None:
        frame = Frame()
        with batched(self._document):
            self._current_page().draw(frame)
            self._channel.send(frame)
            if self._link_outdated:
                self._link_outdated = False
                self._bridge.link = write_link(self._context.settings.problem, self._context.view)

    def close(self) -> None:
        self._context.errands.close()
        for page in self._pages.values():
            page.close()


def serve_visitor() -> None:
    pn.extension("katex")
    # With --num-procs the socket can reach a process that served no page, where Panel would turn to its CDN.
    pn.state.curdoc.template_variables["dist_url"] = get_dist_path()
    query = {
        name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items() if values
    }
    visit = Visit(pn.state.curdoc, query, touch_screen="Mobi" in pn.state.headers.get("User-Agent", ""))
    pn.state.on_session_destroyed(lambda session: visit.close())
    with pn.state.curdoc.models.freeze():  # or Bokeh walks all models again for each part that is added
        visit.template().servable(title="Collapse Lab")

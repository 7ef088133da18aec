"""The lab as a Panel component. Its Parameters and the page's controls are two views of one state."""

from collections.abc import Iterable
from typing import Any

import panel as pn
import param
from panel.custom import PyComponent

import solver
from solver import Problem, Recording

from .plots.profile_plot import MOST_PLOTS, Plot
from .server import presence
from .state.parameters import OPENING, PROBLEM_NAMES, ProblemSettings
from .state.parsers import one_of, text_of
from .state.settings import changed, preset_name
from .state.view import DEFAULTS, MOST_PINS, PARTS, VIEW_PARSERS, View
from .stream.packets import Message
from .tabs.screen import CollapseLabScreen, use_lean_page
from .tabs.visit import Holder, Visit

__all__ = ["Lab", "Plot"]

_RESERVED = {*PARTS, "r", "density", "profile", "conformal", "sky"}
_HEIGHT, _HEIGHT_OF_PARTS = 680, 420


def _checked_plots(plots: Iterable[Any]) -> tuple[Plot, ...]:
    checked = tuple(plot if isinstance(plot, Plot) else Plot(plot) for plot in plots)
    if len(checked) > MOST_PLOTS:
        raise ValueError(f"plots can be {MOST_PLOTS} at most, not {len(checked)}")
    names = [plot.name for plot in checked]
    if taken := [name for name in names if name in _RESERVED or names.count(name) > 1]:
        raise ValueError(f"plots need names of their own, and {taken[0]!r} is taken: rename the function")
    return checked


def _check_view(name: str, value: Any, plots: Iterable[Plot]) -> None:
    """What a link could not hold is refused here too."""
    if name == "show":
        for part in value if isinstance(value, list | tuple) else [None]:
            one_of((*PARTS, *(plot.name for plot in plots)), "each of the list show", str(part))
    elif name == "pins":
        if len(value) > MOST_PINS or not all(isinstance(pin, Problem) for pin in value):
            raise ValueError(f"pins must be up to {MOST_PINS} problems")
    elif name in VIEW_PARSERS and value is not None:
        VIEW_PARSERS[name](name, text_of(value))


class Lab(ProblemSettings, View, PyComponent):
    """Collapse Lab, for a notebook or any Panel app. A bad value raises a ValueError and changes nothing."""

    problem = param.ClassSelector(class_=Problem, doc="All the problem's settings at once.")
    recording = param.ClassSelector(class_=Recording, doc="The finished run, or None while it is computed.")
    plots = param.Parameter((), constant=True, doc="Your own plots: functions, or Plots.")
    whole_page = param.Boolean(
        False, constant=True, doc="Fill the browser's window, and keep the state in its address."
    )

    def __init__(self, **params: Any) -> None:
        changes = {name: params.pop(name) for name in PROBLEM_NAMES if name in params}
        named, given, _ = (params.pop(name, None) for name in ("preset", "problem", "recording"))
        problem = changed(given or solver.preset(named or OPENING), changes)
        params["plots"] = plots = _checked_plots(params.get("plots", ()))
        for name, value in params.items():
            _check_view(name, value, plots)
        super().__init__(**self._usual_layout(params) | params)

        document, cards = pn.state.curdoc, [plot.card for plot in plots]
        self._screen = CollapseLabScreen(self._receive, self._close, plots=cards, whole_page=self.whole_page)
        self._visit = Visit(
            document, self, problem, plots, Holder(self._screen.send, self._mirror, self._finished)
        )
        self._visit.context.settings.given = set(changes)
        self._mirror()
        self.param.watch(self._follow, ["preset", "problem", *PROBLEM_NAMES, *DEFAULTS])
        if self.whole_page and document and document.session_context:
            use_lean_page(document)  # its problem comes with the address
        else:
            self._visit.start()

    @staticmethod
    def _usual_layout(params: dict[str, Any]) -> dict[str, Any]:
        if params.get("whole_page"):
            return {"sizing_mode": "stretch_both", "margin": 0}
        fills = params.get("sizing_mode") in ("stretch_both", "stretch_height")
        return {
            "dark": pn.config.theme == "dark",
            **({} if "width" in params else {"sizing_mode": "stretch_width"}),
            "min_height" if fills else "height": _HEIGHT_OF_PARTS if params.get("show") or fills else _HEIGHT,
        }

    def __panel__(self) -> CollapseLabScreen:
        return self._screen

    def __setattr__(self, name: str, value: Any) -> None:
        if name in DEFAULTS:
            _check_view(name, value, self.plots)
        try:
            super().__setattr__(name, value)
        except ValueError:
            if name in (*PROBLEM_NAMES, "preset"):  # the solver says it better than param
                self._restore()
                solver.preset(value) if name == "preset" else changed(self.problem, {name: value})
            raise

    def _adopted_values(self) -> dict[str, Any]:
        problem = self._visit.context.settings.problem
        return {"problem": problem, "preset": preset_name(problem)} | {
            name: getattr(problem, name) for name in PROBLEM_NAMES
        }

    def _restore(self) -> None:
        with param.discard_events(self):
            for name, value in self._adopted_values().items():
                setattr(self, name, value)

    def _mirror(self) -> None:
        """Show in the Parameters the problem that the page has adopted."""
        settings = self._visit.context.settings
        for name, (low, high, step) in settings.spans.items():
            if (self.param[name].softbounds, self.param[name].step) != ((low, high), step):
                self.param[name].softbounds, self.param[name].step = (low, high), step
        news = {name: value for name, value in self._adopted_values().items() if getattr(self, name) != value}
        is_outdated = self.recording is not None and self.recording.problem != settings.problem
        self.param.update(news | ({"recording": None} if is_outdated else {}))

    def _finished(self, recording: Recording) -> None:
        if self.recording is None:
            self.recording = recording.copy()  # other labs may share the original

    def _follow(self, *events: Any) -> None:
        """Take what Python has set. What the page has set is adopted already, and so differs in nothing."""
        context = self._visit.context
        with self._visit.channel.lock:
            adopted = self._adopted_values()
            names = [event.name for event in events if event.name in adopted]
            changes = {name: getattr(self, name) for name in names if getattr(self, name) != adopted[name]}
            if changes:
                self._adopt(changes)
            if self.t != context.paused_at:
                context.cue(self.t)
        context.wake()

    def _adopt(self, changes: dict[str, Any]) -> None:
        context, named, given = self._visit.context, changes.pop("preset", None), changes.pop("problem", None)
        try:
            problem = changed(given or (solver.preset(named) if named else context.settings.problem), changes)
        except ValueError:
            self._restore()
            raise
        context.errors.clear()
        context.settings.adopt(problem, afresh=bool(named or given))
        self._visit.start()

    def _receive(self, message: Message) -> None:
        if message.get("hello") and (document := self._visit.channel.document) and document.session_context:
            presence.watch(document.session_context, self._close)
        self._visit.receive(message)

    def _close(self) -> None:
        self._visit.close()

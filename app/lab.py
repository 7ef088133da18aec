"""The lab as a Panel component. Its Parameters are the state that the page shows."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from uuid import uuid4
from warnings import warn

import panel as pn
import param
from panel.custom import PyComponent
from param.parameterized import batch_call_watchers, discard_events

from collapse_lab import solver
from collapse_lab.solver import Problem, Recording
from collapse_lab.solver.model import Importance, preset_name, show_warnings

from .page.reading import has_manual
from .plots.profile_plot import MOST_PLOTS, Plot
from .server import presence
from .server.jobs import Progress
from .state.conventions import WHOLE_PROBLEM, CallableParts, Namespace, Reference
from .state.lab_state import LabState, changed_values, store
from .state.links import step_link
from .state.parameters import PROBLEM_NAMES
from .state.problems import changed
from .state.view import DEFAULTS, PARTS, check_view
from .visit.notebook_copy import NotebookCopy
from .visit.screen import CollapseLabScreen, choose_comms, use_lean_page
from .visit.visit import Visit

__all__ = ["Lab", "Plot"]

_RESERVED = {*PARTS, "r", "density", "profile", "conformal", "sky", "central_field", "potential", "own_code"}
_HEIGHT, _HEIGHT_OF_PARTS = 680, 420
_OWN = {*WHOLE_PROBLEM, *PROBLEM_NAMES, *DEFAULTS}


def _checked_plots(plots: Iterable[Any]) -> tuple[Plot, ...]:
    checked = tuple(plot if isinstance(plot, Plot) else Plot(plot) for plot in plots)
    if len(checked) > MOST_PLOTS:
        raise ValueError(f"plots can be {MOST_PLOTS} at most, not {len(checked)}")
    names = [plot.name for plot in checked]
    if taken := [name for name in names if name in _RESERVED or names.count(name) > 1]:
        raise ValueError(f"plots need names of their own, and {taken[0]!r} is taken: rename the function")
    return checked


def _whole_problem(values: dict[str, Any]) -> Problem | None:
    recording, problem, name = (values.get(each) for each in WHOLE_PROBLEM)
    if not isinstance(problem, Problem | None):
        raise ValueError(f"problem must be a Problem, not {problem!r:.40}")
    if recording is not None and not (isinstance(recording, Recording) and recording.snapshots):
        raise ValueError(f"recording must be a Recording with a snapshot in it, not {recording!r:.40}")
    problem = problem or (recording and recording.problem)
    named = None if name is None else solver.preset(name)
    if problem and named and preset_name(problem) != name:
        warn(f"preset {name!r} has no effect beside a problem or a recording", stacklevel=4)
    return problem or named


def _export(*arguments: Any) -> Iterator[Progress]:
    from .exports.menu import export  # the live page does without, until someone presses Share

    return export(*arguments)


class Lab(LabState, PyComponent):
    """The whole page as a Panel component, for a notebook or any Panel app.

    Its Parameters are the state that the page shows, and changes flow both ways. You can give any of them as
    a keyword, either as a value or as a widget, a Parameter or a bound function to follow.

    Args:
        **params: Every setting of `Problem`, and `preset`, `problem`, `recording`, `t`, `show`, `plots`, the
            other parameters of a link and Panel's layout options. `Lab.param` describes each.

    Raises:
        ValueError: If a value is bad. The lab then stays as it was.

    Example:
        >>> import collapse_lab as cl
        >>> lab = cl.Lab(preset="shell", show=["disc", "history"])
        >>> lab.amplitude = 0.002
        >>> lab.problem.amplitude
        0.002
    """

    show = CallableParts((), doc=LabState.param.show.doc)
    recording = param.ClassSelector(class_=Recording, doc="The finished run, or None while it is computed.")
    plots = param.Parameter((), constant=True, doc="Your own plots: functions, or Plots.")
    whole_page = param.Boolean(
        False, constant=True, doc="Fill the browser's window, and keep the state in its address."
    )

    def __init__(self, **params: Any) -> None:
        own = {name: params.pop(name) for name in [*params] if name in _OWN}
        params["plots"] = plots = _checked_plots(params.get("plots", ()))
        super().__init__(**self._usual_layout(params | own) | params)
        choose_comms()
        document, cards = pn.state.curdoc, [plot.card for plot in plots]
        self._references: dict[str, Reference] = {}
        self._is_unannounced = False
        self._session = document and document.session_context
        self._screen = CollapseLabScreen(self._receive, self._close, plots=cards, whole_page=self.whole_page)
        self._visit = Visit(self, document, plots, self._screen.send, _export, self._changing)
        self._visit.collapse.keeps_recording = True
        self._screen.record, self._screen.identity = self._record, uuid4().hex
        self._copy = NotebookCopy(
            self._screen.identity, lambda: self._screen.is_shown, self._state, self._record
        )
        if self.whole_page and self._session:
            use_lean_page(document)
            self._visit.awaits_link = True
        self._take(({} if self.whole_page else {"dark": pn.config.theme == "dark"}) | own, is_first=True)

    @staticmethod
    def _usual_layout(params: dict[str, Any]) -> dict[str, Any]:
        if params.get("whole_page"):
            return {"sizing_mode": "stretch_both", "margin": 0}
        fills = params.get("sizing_mode") in ("stretch_both", "stretch_height")
        is_small = fills or params.get("show", ()) not in ((), [])
        return {
            **({} if "width" in params else {"sizing_mode": "stretch_width"}),
            "min_height" if fills else "height": _HEIGHT_OF_PARTS if is_small else _HEIGHT,
        }

    def __panel__(self) -> CollapseLabScreen:
        return self._screen

    def __setattr__(self, name: str, value: Any) -> None:
        self._take({name: value}) if name in _OWN else super().__setattr__(name, value)

    def clone(self, **params: Any) -> "Lab":
        """Return an independent lab like this one.

        Args:
            **params: The Parameters that should differ. A preset, a problem or a recording replaces the
                problem.
        """
        is_step = bool(params.keys() & {"lesson", "step"})  # which brings its own settings
        left_out = _OWN - {"lesson", "show", "dark"} if is_step else _OWN - DEFAULTS.keys()
        kept = {name: getattr(self, name) for name in set(self.param) - left_out - {"name"}}
        if not (is_step or any(params.get(name) for name in WHOLE_PROBLEM)):
            kept["problem"] = self.problem
        return type(self)(**kept | params)

    def _take(self, values: dict[str, Any], *, is_first: bool = False) -> None:
        """Take new values from Python, and from now on follow those that are references such as widgets."""
        probes = {name: Reference(value=value) for name, value in values.items() if name in _OWN}
        references = {name: probe for name, probe in probes.items() if probe.value is not values[name]}
        for name in references:
            values[name] = references[name].value
        awaited = [name for name in references if values[name] is None]  # as an asynchronous one is at first
        self._apply({name: value for name, value in values.items() if name not in awaited}, is_first)
        for name in self._references.keys() & values.keys():
            self._references.pop(name).drop()
        for name, reference in references.items():
            reference.follow(name, self._apply)
        self._references |= references

    def _apply(self, values: dict[str, Any], is_first: bool = False) -> None:
        """Check the values and make them the state, all at once or not at all."""
        visit, settings = self._visit, self._visit.settings
        with visit.channel.lock:  # also while watchers run, whose widgets may share the lab's connection
            own = {name: value for name, value in values.items() if name in _OWN}
            news = own if is_first else changed_values(self, own)
            view = {name: value for name, value in news.items() if name in DEFAULTS}
            check_view(view, [plot.name for plot in self.plots])
            whole = _whole_problem(news)
            if (lesson := view.get("lesson", self.lesson)) and view.keys() & {"lesson", "step"}:
                step = step_link(lesson, own.get("step", 1))
                whole, view = whole or step.problem, step.view | view
            changes = {name: own[name] for name in (own if whole else news) if name in PROBLEM_NAMES}
            change = changed(whole or settings.problem, changes, None if whole else settings.before_table)
            problem, recording = change.problem, news.get("recording")
            # Nobody has chosen the amplitude or the radius that a lab starts with, or that a preset brings.
            is_start = (is_first and not own.get("problem")) or "preset" in news
            show_warnings(change.cautions_for_python(Importance.LOSS if is_start else Importance.NEW_START))
            if recording and recording.problem != problem:
                warn("recording has no effect beside settings that are not its own", stacklevel=4)
                recording = None
            with self._changing():
                store(self, {name: values[name] for name in values.keys() - _OWN})
                if "preset" in news or (problem.profile, problem.table) != (self.profile, self.table):
                    settings.forget_ranges()
                if whole or changes:
                    settings.adopt(problem, recording, afresh=bool(whole) or is_first)
                    settings.given |= {*changes}
                    visit.opening.problem = problem
                settings.look(**view)
                visit.opening.view |= view
                if "t" in view or ("clock" in view and "t" in own):
                    settings.cue(self.t)
                visit.wants_recording |= bool(whole or changes or is_first) and not visit.awaits_link
                # Setting a value again is how param's `trigger` calls its watchers.
                store(self, {name: getattr(self, name) for name in own.keys() - news})
                if recording:
                    self._show_recording(recording)
            visit.channel.reply()

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Call the watchers only after a change of the state, when the run and the sliders' ranges fit it."""
        with discard_events(self) if self._screen.is_unheard() else batch_call_watchers(self):
            yield
            for name, (low, high, step) in self._visit.settings.spans.items():
                if (self.param[name].softbounds, self.param[name].step) != ((low, high), step):
                    self.param[name].softbounds, self.param[name].step = (low, high), step
            if self.recording is None or self.recording.problem != self.problem:
                self._show_recording(self._visit.collapse.recording(finished=True))
        self._copy.follow()

    def _show_recording(self, recording: Recording | None) -> None:
        if recording is not self.recording:
            self._is_unannounced |= recording is not None
            store(self, {"recording": recording})

    def _state(self) -> Any:
        return self.recording and (self.problem, self._visit.settings.view)

    def _record(self) -> str:
        from .exports.site.recording import recorded  # the live page does without

        with self._visit.channel.lock:
            settings = self._visit.settings
            state = (settings.problem, settings.view, settings.plots, settings.start)
        return recorded(*state)

    def _receive(self, report: str) -> None:
        if self._session:
            presence.watch(self._session, self._close)
        with self._visit.channel.lock:
            # A notebook can lose what another thread changes, such as a text that waits for the run.
            for value in (None, self.recording) * (self._is_unannounced and not self._session):
                store(self, {"recording": value})
            self._visit.channel.receive(report)
            self._is_unannounced = False

    def _close(self) -> None:
        self._visit.close()


Lab.param = Namespace()


def bare_page() -> CollapseLabScreen:
    """Return what `Lab(whole_page=True)` shows, for a server in which no code reads its Parameters."""
    document = pn.state.curdoc
    pn.config.browser_info = False  # a second model for each visitor, which nothing here reads

    def receive(report: str) -> None:
        presence.watch(document.session_context, visit.close)
        visit.channel.receive(report)

    layout = Lab._usual_layout({"whole_page": True})
    screen = CollapseLabScreen(
        receive, lambda: visit.close(), whole_page=True, has_manual=has_manual(), **layout
    )
    visit = Visit(LabState(), document, (), screen.send, _export)
    visit.awaits_link = True
    use_lean_page(document)
    return screen

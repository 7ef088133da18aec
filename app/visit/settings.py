"""What a visitor has chosen. It only ever holds values that the solver and this server accept."""

from collections.abc import Callable
from functools import partial
from typing import Any

from collapse_lab.solver import Problem, Recording, preset

from ..answers.controls import problem_controls
from ..answers.messages import ControlState, Cue, Message, Notice, ProblemLink
from ..answers.question import has_own_data
from ..page.controls import BOUNDARIES, CONTROLS
from ..plots.profile_plot import Plot
from ..state.links import Link, problem_link
from ..state.parameters import OPENING, PROBLEM_PARSERS
from ..state.parsers import one_of, text_of
from ..state.problems import changed
from ..state.sliders import steady_spans
from ..state.view import DEFAULTS, VIEW_PARSERS, View, consistent
from .channel import Channel
from .errands import Errands


class Settings:
    def __init__(self, channel: Channel, plots: tuple[Plot, ...]) -> None:
        self.channel, self.plots, self.errands = channel, plots, Errands(channel.wake, self.notify)
        self.problem, self.view = preset(OPENING), View(**DEFAULTS)
        self.start: Recording | None = None  # that the problem's run goes on from
        self.spans = steady_spans({}, None, self.problem)
        self.given: set[str] = set()  # what the visitor has set, and so expects to matter
        self.errors: dict[str, str] = {}  # by the name of the control
        self._unchecked: dict[str, Any] = {}
        self._stated: tuple[Any, list[Message]] = (None, [])

    def notify(self, text: str) -> None:
        self.channel.post(Notice(text))

    def refuser(self, control: str) -> Callable[[str], None]:
        return lambda reason: self.errors.update({control: reason})

    def look(self, **values: Any) -> None:
        vars(self.view).update(consistent(values))

    def cue(self, t: float | None, *, playing: bool = False) -> None:
        """Go to a time in the run that comes next: paused there, or without one playing from the start."""
        self.view.t = None if playing else t
        self.channel.post(Cue(t or 0, self.view.t is None))

    def adopt(self, problem: Problem, start: Recording | None = None, *, afresh: bool = False) -> None:
        self.errands.cancel("settings")
        is_new = afresh or problem.profile != self.problem.profile
        self.given = set() if is_new else self.given | {*self._unchecked}
        self.spans = steady_spans(self.spans, None if afresh else self.problem, problem)
        self.start = start or (self.start if problem == self.problem else None)
        self._unchecked, self.problem, self.errors = {}, problem, {}

    def open(self, link: Link) -> None:
        self.adopt(link.problem, afresh=True)
        self.given = link.given
        self.look(**{"tab": "collapse"} | link.view)
        self.cue(link.view.get("t"))
        if link.complaints:
            self.notify(f"Left out of the link: {'; '.join(link.complaints[:8])}. The other settings apply.")

    def change(self, control: str, **changes: Any) -> None:
        """Apply the changes to the problem, or show beside the control why not."""
        changes = self._unchecked = self._unchecked | changes

        def refused(reason: str) -> None:
            self._unchecked, self.errors[control] = {}, reason

        # Checking a visitor's own data takes as long as they care to make it.
        if has_own_data(self.problem) or changes.keys() & {"formula", "table", "inflow", "momentum"}:
            self.errands.start("settings", partial(changed, self.problem, changes), self.adopt, refused)
            return
        try:
            self.adopt(changed(self.problem, changes))
        except ValueError as error:
            refused(str(error))

    def type(self, name: str, text: str) -> None:
        """Take what was put into a control."""
        self.errors.pop(name, None)
        try:
            if name == "preset":
                self.open(Link(preset(text), {"tab": self.view.tab}))
            elif name == "boundary":
                self.change(name, **BOUNDARIES[one_of(BOUNDARIES, name, text)][1])
            elif name in VIEW_PARSERS:
                self.look(**{name: VIEW_PARSERS[name](CONTROLS[name].label, text)})
            else:
                self.change(name, **{name: PROBLEM_PARSERS[name](name, text)})
                if name == "profile":
                    self.cue(0 if text == "drawing" else None)
        except ValueError as error:
            self.errors[name] = str(error)

    def state(self) -> list[Message]:
        """It is asked for with every packet, and seldom changes."""
        source = (self.problem, {**vars(self.view)}, {**self.errors}, self.spans)
        if source != self._stated[0]:
            link = ProblemLink(*problem_link(self.problem, tuple(self.view.pins)))
            self._stated = (source, [*self._control_states(), link])
        return self._stated[1]

    def _control_states(self) -> list[ControlState]:
        view: dict[str, Any] = {name: {"text": text_of(getattr(self.view, name))} for name in VIEW_PARSERS}
        uploads: dict[str, Any] = {"table": {}, "run": {}}
        return [
            ControlState(name, error=self.errors.get(name, ""), span=self.spans.get(name), **state)
            for name, state in (problem_controls(self.problem) | view | uploads).items()
        ]

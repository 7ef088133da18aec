"""Applies a visitor's choices to the state, which only ever holds what the solver and this server accept."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from collapse_lab.solver import Problem, Recording, Snapshot, preset
from collapse_lab.solver.model import Change, Importance, LabWarning, listed

from ..answers.controls import problem_controls
from ..answers.messages import ControlState, Cue, Message, Notice, ProblemLink, Remedy
from ..answers.question import has_own_data
from ..answers.warnings import buttons, in_words
from ..page.controls import CONTROLS
from ..plots.profile_plot import Plot
from ..server.jobs import as_warning
from ..state.lab_state import LabState, changed_values, store, store_problem, view_of
from ..state.links import Link, problem_link
from ..state.parameters import BOUNDARIES, POTENTIALS, PROBLEM_PARSERS, potential_chosen
from ..state.parsers import one_of, text_of
from ..state.problems import changed
from ..state.sliders import steady_spans
from ..state.terms import PAGE_TERMS
from ..state.view import DEFAULTS, ON_SCALE_OF_DATA, VIEW_PARSERS, View, consistent, with_consequences
from .channel import Channel
from .tasks import Tasks

_UNDO = Remedy("Change it back", "undo", "")
_SLOW_TO_CHECK = {
    "formula",
    "table",
    "inflow",
    "momentum",
    "potential",
}  # a visitor can make these as long as they like
_AFTER_REFUSED = "after refused "  # before a control's name: set it together with the change that was refused


class _Refused(NamedTuple):
    """A change that could not be made, and the buttons that would let it."""

    control: str
    changes: dict[str, Any]
    warning: LabWarning


class _Undo(NamedTuple):
    """The values from before a change that took other settings with it."""

    problem: dict[str, Any]
    view: dict[str, Any]


@lru_cache(maxsize=64)  # they are asked for with every packet
def _idle_warnings(problem: Problem, given: frozenset[str]) -> list[LabWarning]:
    return [*problem.idle_settings(given).values()]


def _parsed(name: str, text: str, problem: Problem) -> dict[str, Any]:
    """Return the changes to the problem that a control's text asks for."""
    if name == "boundary":
        return BOUNDARIES[one_of(BOUNDARIES, name, text)][1]
    if name == "named_potential":
        return {"potential": potential_chosen(one_of(POTENTIALS, name, text), problem)}
    pairs = parse_qsl(text, keep_blank_values=True) if name == "settings" else [(name, text)]
    return {
        name: PROBLEM_PARSERS[one_of(PROBLEM_PARSERS, "a setting", name)](name, text) for name, text in pairs
    }


class Settings:
    """Changes a state, and keeps what belongs to the changing of it: refusals, and what can be undone."""

    def __init__(self, state: LabState, channel: Channel, plots: tuple[Plot, ...]) -> None:
        self._state = state
        self.channel, self.plots, self.tasks = channel, plots, Tasks(channel.wake, self.notify)
        self.start: Recording | None = None  # that the problem's run goes on from
        self.spans = steady_spans({}, None, self.problem)
        self.given: set[str] = set()  # what the visitor has set, and so expects to matter
        self.errors: dict[str, str] = {}  # by the name of the control
        self.before_table: Problem | None = None  # as it was before a table with momenta was uploaded
        self._unchecked: dict[str, Any] = {}
        self._refused: _Refused | None = None
        self._undo: _Undo | None = None
        self._stated: tuple[Any, list[Message]] = (None, [])

    @property
    def problem(self) -> Problem:
        return self._state.problem

    @property
    def view(self) -> View:
        return view_of(self._state)

    def notify(self, text: str) -> None:
        """Show a sentence in the banner, or hide the banner if the text is empty."""
        self.channel.post(Notice(text))

    def refuser(self, control: str) -> Callable[[str], None]:
        """Return a function that shows a reason for refusal under this control."""
        return lambda reason: self.errors.update({control: reason})

    def idle_warnings(self, problem: Problem) -> list[LabWarning]:
        """Return a warning for each of the visitor's settings that has no effect on a problem."""
        return _idle_warnings(problem, frozenset(self.given))

    def look(self, **values: Any) -> None:
        """Change settings of the view."""
        store(self._state, changed_values(self._state, consistent(values)))

    def cue(self, t: float | None, *, playing: bool = False) -> None:
        """Go to a time on the chosen clock, in the run that comes next. Without one, play from the start."""
        self.look(t=None if playing else t)
        self.channel.post(Cue(t or 0, self._state.clock, self._state.t is None))

    def cue_at(self, snapshot: Snapshot, *, playing: bool = False) -> None:
        """Go to a snapshot's cone, whichever clock is chosen."""
        self.cue(max(snapshot.tau, 0) if self._state.clock == "centre" else snapshot.t, playing=playing)

    def adopt(self, problem: Problem, start: Recording | None = None, *, afresh: bool = False) -> None:
        """Make this the visitor's problem. `afresh` says that it has nothing to do with the last."""
        self.tasks.cancel("settings")
        is_new = afresh or problem.profile != self.problem.profile
        self.given = set() if is_new else self.given | {*self._unchecked}
        self.spans = steady_spans(self.spans, None if afresh else self.problem, problem)
        self.start = start or (self.start if problem == self.problem else None)
        if afresh or not problem.data.has_momentum_column:
            self.before_table = None
        elif not self.problem.data.has_momentum_column:
            self.before_table = self.problem
        if afresh and self._undo:
            self._undo = None
            self.notify("")
        self._unchecked, self.errors, self._refused = {}, {}, None
        store_problem(self._state, problem)

    def forget_ranges(self) -> dict[str, Any]:
        """Empty the studies' ranges and times, which were typed for other data. Return what they were."""
        typed = {
            name: value
            for name in ON_SCALE_OF_DATA
            if (value := getattr(self._state, name)) != DEFAULTS[name]
        }
        self.look(**{name: DEFAULTS[name] for name in typed})
        return typed

    def take(self, change: Change) -> None:
        """Adopt a changed problem. If anything else has changed with it, say so and offer to undo it."""
        before, after = self.problem, change.problem
        self.adopt(after)
        has_new_data = (before.profile, before.table) != (after.profile, after.table)
        touched = (*change.asked, *(each.setting for each in change.adjustments))
        undo = _Undo(
            {name: getattr(before, name) for name in touched}, self.forget_ranges() if has_new_data else {}
        )
        self._tell_of(change.cautions(Importance.NEW_START), undo)

    def _tell_of(self, cautions: list[LabWarning], undo: _Undo) -> None:
        sentences = [*map(in_words, cautions)]
        if undo.view:
            boxes = listed([f"“{CONTROLS[name].label}”" for name in undo.view])
            sentences.append(
                f"What was typed under {boxes} was for the last data, so the usual values apply."
            )
        if sentences:
            self._undo = undo
            remedies = [button for each in cautions for button in buttons(each)]
            self.channel.post(Notice(" ".join(sentences), [*remedies, _UNDO]))

    def _take_back(self) -> None:
        """Restore the settings that the last notice told of. Any others that have changed since then stay."""
        if undo := self._undo:
            try:
                change = self.problem.changed(undo.problem)
            except ValueError as error:
                return self.notify(f"That cannot be undone now: {in_words(as_warning(error))}")
            self._undo = None
            self.adopt(change.problem)
            self.look(**undo.view)
            self.notify(" ".join(map(in_words, change.cautions(Importance.NEW_START))))

    def open(self, link: Link) -> None:
        """Replace the problem and the view by those of a link, and say what of it was left out."""
        self.adopt(link.problem, afresh=True)
        self.given = link.given
        self.look(**{"tab": "collapse"} | link.view)
        self.cue(link.view.get("t"))
        sentences = [*map(in_words, link.cautions)]
        if link.complaints:
            sentences.append(
                f"Left out of the link: {'; '.join(link.complaints[:8])}. The other settings apply."
            )
        if sentences:
            self.notify(" ".join(sentences))

    def open_afresh(self, problem: Problem, start: Recording | None = None) -> None:
        """Open a preset or a saved run, which has a scale of its own."""
        before = self.problem
        self.adopt(problem, start, afresh=True)
        if (ranges := self.forget_ranges()) and problem != before:
            self._tell_of([], _Undo({}, ranges))
        else:
            self.look(**ranges)

    def change(self, control: str, **changes: Any) -> None:
        """Apply the changes to the problem, or show beside the control why not and what would help."""
        changes = self._unchecked = self._unchecked | changes
        problem, before_table = self.problem, self.before_table

        def attempt() -> Change | LabWarning:
            try:
                return changed(problem, changes, before_table)
            except ValueError as error:
                return as_warning(error)

        def conclude(outcome: Change | LabWarning) -> None:
            if isinstance(outcome, Change):
                return self.take(outcome)
            self._unchecked, self._refused = {}, _Refused(control, changes, outcome)
            self.errors[control] = in_words(outcome)

        if has_own_data(problem) or changes.keys() & _SLOW_TO_CHECK:
            self.tasks.start("settings", attempt, conclude, self.refuser(control))
        else:
            conclude(attempt())

    def _remedy_refused(self, name: str, text: str) -> None:
        if name == "preset" or not self._refused:
            return self.type(name, text)
        self.change(self._refused.control, **self._refused.changes | _parsed(name, text, self.problem))

    def type(self, name: str, text: str) -> None:
        """Take what was put into a control, or what a remedy's button has sent."""
        self.errors.pop(name, None)
        try:
            if name == _UNDO.name:
                self._take_back()
            elif name.startswith(_AFTER_REFUSED):
                self._remedy_refused(name.removeprefix(_AFTER_REFUSED), text)
            elif name == "preset":
                self.open_afresh(preset(text))
                self.cue(None)
            elif name in VIEW_PARSERS:
                self.look(
                    **with_consequences(self.view, name, VIEW_PARSERS[name](CONTROLS[name].label, text))
                )
            else:
                self.change(name, **_parsed(name, text, self.problem))
                if name == "profile":
                    self.cue(0 if text == "drawing" else None)
        except ValueError as error:
            self.errors[name] = PAGE_TERMS.sentence(str(error))

    def state(self) -> list[Message]:
        """Return the state of every control. It is asked for with every packet, and seldom changes."""
        source = (self.problem, self.view, {**self.errors}, self.spans)
        if source != self._stated[0]:
            link = ProblemLink(*problem_link(self.problem, tuple(self._state.pins)))
            self._stated = (source, [*self._control_states(), link])
        return self._stated[1]

    def _remedies_beside(self, control: str) -> list[Remedy]:
        refused = self._refused
        if not (
            refused and refused.control == control and self.errors.get(control) == in_words(refused.warning)
        ):
            return []
        # The refused change was not made, so a remedy that only takes it back would do nothing.
        useful = (
            each
            for each in refused.warning.remedies
            if any(getattr(self.problem, name, None) != value for name, value in each.changes.items())
        )
        offered = buttons(replace(refused.warning, remedies=(*useful,)))
        return [Remedy(each.label, _AFTER_REFUSED + each.name, each.text) for each in offered]

    def _control_states(self) -> list[ControlState]:
        view: dict[str, Any] = {name: {"text": text_of(getattr(self._state, name))} for name in VIEW_PARSERS}
        uploads: dict[str, Any] = {"table": {}, "run": {}}
        return [
            ControlState(
                name,
                error=self.errors.get(name, ""),
                span=self.spans.get(name),
                remedies=self._remedies_beside(name),
                **state,
            )
            for name, state in (problem_controls(self.problem) | view | uploads).items()
        ]

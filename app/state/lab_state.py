"""The one object that holds, in Python, what a visitor is looking at.

A `Lab` is such an object, so its Parameters are the state itself. The served page, whose Parameters nobody
reads, has a plain one.
"""

from typing import Any

import param
from param.parameterized import batch_call_watchers

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.model import preset_name

from .parameters import OPENING, PROBLEM_NAMES, ProblemSettings
from .view import DEFAULTS, View, ViewSettings


class LabState(ProblemSettings, ViewSettings):
    """The problem and the view. Every value has been checked before it is stored here."""

    problem = param.ClassSelector(
        default=preset(OPENING),
        class_=Problem,
        instantiate=False,
        allow_None=True,
        doc="All the problem's settings at once.",
    )


def view_of(state: LabState) -> View:
    """Return a copy of the view, which background work can keep while the state moves on."""
    return View(**{name: getattr(state, name) for name in DEFAULTS})


def changed_values(state: LabState, values: dict[str, Any]) -> dict[str, Any]:
    """Return those of the values that the state does not hold yet."""

    def differs(old: Any, new: Any) -> bool:
        is_array = hasattr(new, "__array__") and hasattr(new, "__len__")  # which == compares by element
        return is_array or old != new or isinstance(old, bool) != isinstance(new, bool)

    return {name: value for name, value in values.items() if differs(getattr(state, name), value)}


def store(state: LabState, values: dict[str, Any]) -> None:
    """Set Parameters to checked values. Their watchers are called once all have been set."""
    with batch_call_watchers(state):
        for name, value in values.items():
            super(LabState, state).__setattr__(name, value)  # a Lab would check the value again


def store_problem(state: LabState, problem: Problem) -> None:
    """Set the problem, together with the Parameters that name its parts."""
    parts = {name: getattr(problem, name) for name in PROBLEM_NAMES}
    store(state, changed_values(state, parts | {"problem": problem, "preset": preset_name(problem)}))

"""A visitor's state: the problem to solve, and how to look at it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param

from app import host
from app.worker import Errands
from solver import Problem, preset
from solver.problem import INFLOW_LIMIT, LIMITS, PRESETS, Limit
from solver.profiles.families import FAMILIES
from solver.studies import convergence
from solver.studies.sweep import DEFAULT_GRID_SIDE, grid_axis
from solver.studies.threshold import DIGITS

TABS = {
    "collapse": "Collapse",
    "times": "Several times",
    "convergence": "Convergence",
    "threshold": "Threshold",
    "map": "Parameter map",
}
DIAGRAMS = {"compactness": "2m/r", "u_tilde": "ũ", "log_g": "log₁₀ g"}
SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)
MOST_PINS, MOST_TIMES = 4, 6
DATA = ("profile", "amplitude", "steepness", "center", "radius")

# (low, high, step) of the sliders. Typed values may go further, up to the solver's limits.
SLIDERS = {"degree": (1, 8, 1), "cells": (10, 800, 5), "radius": (5, 40, 0.5), "t_end": (1, 200, 1)}
FAMILY_SLIDERS = {
    "tanh": {"amplitude": (0, 1.5, 0.005), "steepness": (0.1, 6, 0.02)},
    "gaussian": {"amplitude": (0, 0.012, 0.00005), "steepness": (0.2, 3, 0.01)},
}
_FIRST_FORMULA = Problem(profile="formula", formula="A sech(s (r - c))^2", amplitude=0.4, steepness=1)


def _flag(name: str, text: str) -> bool:
    if text.lower() not in ("", "1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ValueError(f"{name} must be 1 or 0, not {text!r:.40}")
    return text.lower() in ("", "1", "true", "yes", "on")


def _one_of(choices: Any, name: str, text: str) -> Any:
    for choice in choices:
        if text in (str(choice), str(choice).removesuffix(".0")):
            return choice
    raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {text!r:.40}")


def _numbers(limit: Limit, name: str, text: str) -> tuple[float, ...]:
    return tuple(limit.parsed(name, part) for part in text.replace(",", " ").split())


def _times(name: str, text: str) -> tuple[float, ...]:
    times = tuple(sorted(set(_numbers(LIMITS["t_end"], name, text))))
    if len(times) > MOST_TIMES:
        raise ValueError(f"{name} can be {MOST_TIMES} at most")
    return times


def _ends(setting: str, name: str, text: str) -> tuple[float, ...]:
    ends = _numbers(LIMITS[setting], name, text)
    if len(ends) not in (0, 2):
        raise ValueError(f"{name} must be two numbers, the lowest and the highest")
    if ends:
        grid_axis(setting, ends, 2)
    return ends


# Each takes a name and a text to a value, or raises a ValueError that starts with the name.
Parser = Callable[[str, str], Any]
PROBLEM_PARSERS: dict[str, Parser] = {
    "profile": partial(_one_of, (*FAMILIES, "formula", "table")),
    "formula": lambda name, text: text,
    **{name: limit.parsed for name, limit in LIMITS.items()},
    "cells": Limit(1, host.MAX_CELLS, whole=True).parsed,
    "adaptive": _flag,
    "inflow": INFLOW_LIMIT.parsed,
}
VIEW_PARSERS: dict[str, Parser] = {
    "tab": partial(_one_of, TABS),
    **dict.fromkeys(("dark", "present", "log", "limits", "more"), _flag),
    "diagram": partial(_one_of, DIAGRAMS),
    "speed": partial(_one_of, SPEEDS),
    "t": LIMITS["t_end"].parsed,
    "times": _times,
    "error_time": Limit(0.001, LIMITS["t_end"].high).parsed,
    "reference_cells": Limit(2 * convergence.CELLS[-1], host.MAX_CELLS, whole=True).parsed,
    "digits": DIGITS.parsed,
    "scaling": _flag,
    "grid": Limit(2, host.MAX_GRID, whole=True).parsed,
    "amplitudes": partial(_ends, "amplitude"),
    "steepnesses": partial(_ends, "steepness"),
    "lesson": lambda name, text: text[:100],
    "step": Limit(1, 1000, whole=True).parsed,
}


class View(param.Parameterized):
    """Everything but the problem. An empty tuple leaves the choice to the page."""

    tab = param.Selector(objects=list(TABS))
    dark = param.Boolean(False)
    present = param.Boolean(False)
    log = param.Boolean(False)
    limits = param.Boolean(False)
    more = param.Boolean(False)
    diagram = param.Selector(objects=list(DIAGRAMS))
    speed = param.Selector(default=1.0, objects=list(SPEEDS))
    t = param.Number(None, doc="Where playback is paused.")
    pins = param.Parameter((), doc="The pinned problems.")
    times = param.Parameter(())
    error_time = param.Number(convergence.DEFAULT_TIME)
    reference_cells = param.Integer(convergence.DEFAULT_REFERENCE_CELLS)
    digits = param.Integer(int(DIGITS.high))
    scaling = param.Boolean(True)
    grid = param.Integer(min(DEFAULT_GRID_SIDE, host.MAX_GRID))
    amplitudes = param.Parameter(())
    steepnesses = param.Parameter(())
    lesson = param.String("")
    step = param.Integer(1)

    def change(self, **values: Any) -> None:
        """Scaling needs every digit, so each of the two settings gives way to the other."""
        if values.get("scaling"):
            values["digits"] = int(DIGITS.high)
        elif values.get("digits", DIGITS.high) < DIGITS.high:
            values["scaling"] = False
        self.param.update(**values)


def preset_name(problem: Problem) -> str | None:
    """The preset whose initial data these are, on whatever mesh."""
    same = (
        name for name, known in PRESETS.items() if all(getattr(known, n) == getattr(problem, n) for n in DATA)
    )
    return next(same, None) if problem.inflow is None else None


def _changed(problem: Problem, changes: dict[str, Any]) -> Problem:
    if (profile := changes.get("profile", problem.profile)) != problem.profile:
        # Each profile lives on its own scale, so it brings its own values.
        start = _FIRST_FORMULA if profile == "formula" else preset(profile=profile)
        changes = {name: getattr(start, name) for name in (*DATA, "formula", "t_end", "inflow")} | changes
    if changes.get("radius", problem.radius) != problem.radius or "table" in changes:
        changes = {"edges": None, **changes}
    return host.allowed(problem.replace(**changes))


class Settings(param.Parameterized):
    """The problem, which only ever holds values that the solver and this server accept."""

    problem = param.ClassSelector(class_=Problem, default=preset(), instantiate=False)

    def __init__(self, errands: Errands) -> None:
        super().__init__()
        self._errands = errands
        self._unchecked: dict[str, Any] = {}

    def adopt(self, problem: Problem) -> None:
        self._errands.cancel("settings")
        self._unchecked = {}
        self.problem = problem

    def change(self, refuse: Callable[[str], None], **changes: Any) -> None:
        """Apply the changes, or tell `refuse` why not."""
        changes = self._unchecked = self._unchecked | changes

        def refused(reason: str) -> None:
            self._unchecked = {}
            refuse(reason)

        # Checking a visitor's own data takes as long as they care to make it.
        if self.problem.profile not in FAMILIES or changes.keys() & {"formula", "table"}:
            self._errands.start("settings", partial(_changed, self.problem, changes), self.adopt, refused)
            return
        try:
            self.adopt(_changed(self.problem, changes))
        except ValueError as error:
            refused(str(error))

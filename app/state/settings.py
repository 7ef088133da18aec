"""The problem that a visitor has chosen."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from solver import Problem, preset
from solver.model import FAMILIES, FIELD_FACTORS, PRESETS

from ..server import limits
from ..server.errands import Errands
from .parameters import OPENING
from .sliders import Span, steady_spans

_DATA = ("profile", "amplitude", "steepness", "center", "radius")
_FIRST_FORMULA = Problem(profile="formula", formula="A sech(s (r - c))^2", amplitude=0.4, steepness=1)
_DRAWN_POINTS = 25


def preset_name(problem: Problem) -> str | None:
    """The preset whose initial data these are, on whatever mesh."""
    same = (
        name
        for name, known in PRESETS.items()
        if all(getattr(known, n) == getattr(problem, n) for n in (*_DATA, "open", "mirror"))
    )
    return next(same, None) if problem.inflow is None and problem.field == "u_tilde" else None


def _traced(problem: Problem) -> dict[str, Any]:
    """A drawing starts as the present profile, on a mesh that will follow whatever it becomes."""
    heights = (
        problem.initial_u_tilde(np.linspace(0, problem.radius, _DRAWN_POINTS)) / FIELD_FACTORS[problem.field]
    )
    mesh = {} if problem.adaptive else {"adaptive": True, "cells": PRESETS[OPENING].cells}
    return {"drawing": tuple(np.round(heights, 4).tolist()), "amplitude": 1.0, **mesh}


def changed(problem: Problem, changes: dict[str, Any]) -> Problem:
    profile = changes.get("profile", problem.profile)
    if profile != problem.profile and profile == "drawing":
        changes = _traced(problem) | changes
    elif profile != problem.profile and profile != "table":
        # Each profile lives on its own scale, so it brings its own values.
        start = _FIRST_FORMULA if profile == "formula" else preset(profile=profile)
        changes = {name: getattr(start, name) for name in (*_DATA, "formula", "t_end", "inflow")} | changes
    if changes.get("radius", problem.radius) != problem.radius or "table" in changes:
        changes = {"edges": None, **changes}
    return limits.allowed(problem.replace(**changes))


class Settings:
    """It only ever holds values that the solver and this server accept."""

    def __init__(self, errands: Errands, problem: Problem, adopted: Callable[[], None]) -> None:
        self._errands, self._adopted = errands, adopted
        self._unchecked: dict[str, Any] = {}
        self.problem = problem
        self.spans: dict[str, Span] = steady_spans({}, None, self.problem)
        self.given: set[str] = set()  # what the visitor has set, and so expects to matter

    @property
    def checking(self) -> bool:
        return "settings" in self._errands

    def adopt(self, problem: Problem, *, afresh: bool = False) -> None:
        self._errands.cancel("settings")
        self.given = (
            set() if afresh or problem.profile != self.problem.profile else self.given | {*self._unchecked}
        )
        self.spans = steady_spans(self.spans, None if afresh else self.problem, problem)
        self._unchecked, self.problem = {}, problem
        self._adopted()

    def change(self, refuse: Callable[[str], None], **changes: Any) -> None:
        """Apply the changes, or tell `refuse` why not."""
        changes = self._unchecked = self._unchecked | changes

        def refused(reason: str) -> None:
            self._unchecked = {}
            refuse(reason)

        # Checking a visitor's own data takes as long as they care to make it.
        own_data = self.problem.profile not in FAMILIES or isinstance(self.problem.inflow, str)
        if own_data or changes.keys() & {"formula", "table", "inflow"}:
            self._errands.start("settings", partial(changed, self.problem, changes), self.adopt, refused)
            return
        try:
            self.adopt(changed(self.problem, changes))
        except ValueError as error:
            refused(str(error))

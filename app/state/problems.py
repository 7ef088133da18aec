"""From one problem to the next, as a visitor means a change."""

from typing import Any

import numpy as np

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.model import FIELD_FACTORS, PRESETS

from ..server import limits

_DATA = ("profile", "amplitude", "steepness", "center", "radius")
_OF_STARS = (
    "twist",
    "field_charge",
    "field_mass",
    "perturbation",
    "slice",
    "open",
    "adaptive",
    "degree",
    "cells",
)
_FIRST_FORMULA = Problem(profile="formula", formula="A sech(s (r - c))^2", amplitude=0.4, steepness=1)
_DRAWN_POINTS = 25


def _traced(problem: Problem) -> dict[str, Any]:
    """A drawing starts as the present profile, on a mesh that will follow whatever it becomes."""
    r = np.linspace(0, problem.radius, _DRAWN_POINTS)
    field = problem.given_field(r)[0]
    heights = (np.abs(field) if problem.star else field) / FIELD_FACTORS[problem.field]
    mesh = {} if problem.adaptive else {"adaptive": True, "cells": PRESETS["pulse"].cells}
    return {"drawing": tuple(np.round(heights, 4).tolist()), "amplitude": 1.0, **mesh}


def changed(problem: Problem, changes: dict[str, Any]) -> Problem:
    profile = changes.get("profile", problem.profile)
    if profile != problem.profile and profile == "drawing":
        changes = _traced(problem) | changes
    elif profile != problem.profile and profile != "table":
        # Each profile lives on its own scale, so it brings its own values.
        start = _FIRST_FORMULA if profile == "formula" else preset(profile=profile)
        changes = {name: getattr(start, name) for name in (*_DATA, "formula", "t_end", "inflow")} | changes
    if profile != problem.profile and "star" in (profile, problem.profile):
        start = preset("star" if profile == "star" else "shell")
        changes = {name: getattr(start, name) for name in _OF_STARS} | changes
    if changes.get("radius", problem.radius) != problem.radius or "table" in changes:
        changes = {"edges": None, **changes}
    return limits.allowed(problem.replace(**changes))

"""The problem's settings as Parameters. Controls, links and Panel's widgets all come from here."""

from typing import Any

import param

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.model import (
    NAMED_POTENTIALS,
    SETTINGS,
    Choice,
    Limit,
    Setting,
    Switch,
    named_potential,
)

from ..server import limits
from .parsers import Parser
from .sliders import spans_for

PRESET_LABELS = {
    "shell": "A falling shell",
    "example1": "Example 1: step",
    "example2": "Example 2: slope",
    "example3": "Example 3: pulse",
    "dispersal": "Dispersal",
    "cavity": "In a mirror",
    "pulse": "Shell, fixed inflow",
    "charged": "A charged shell",
    "star": "A boson star",
}
# One menu stands for the two switches `open` and `mirror`. Each of its choices has a label and sets them.
BOUNDARY_LABEL = "At b"
BOUNDARIES: dict[str, tuple[str, dict[str, Any]]] = {
    "fixed": ("fixed inflow", {"open": False, "mirror": False}),
    "open": ("open space", {"open": True}),
    "mirror": ("a mirror", {"mirror": True}),
}
POTENTIALS = {"none": "none", **{name: name for name in NAMED_POTENTIALS}, "own": "your own formula"}
OPENING = "shell"
_USUAL = preset(OPENING)
_SPANS = spans_for(_USUAL)


def potential_chosen(choice: str, problem: Problem) -> str | None:
    """Return the potential that a choice from the menu means. One's own starts as the formula of the last."""
    if choice != "own":
        return None if choice == "none" else choice
    named = named_potential(problem.potential or "quartic")
    return named.formula if named else problem.potential


class FineNumber(param.Number):
    """Two decimals would not show it, so conventions.py gives it a slider of its own."""


def _server_type(setting: Setting) -> Any:
    """Return a setting's type, within what this server allows."""
    return Limit(1, limits.MAX_CELLS, whole=True) if setting.name == "cells" else setting.type


def _parameter(setting: Setting) -> param.Parameter:
    """Return the Parameter of a setting, with the value that the page opens on."""
    options: dict[str, Any] = {
        "default": getattr(_USUAL, setting.name),
        "label": setting.label,
        "doc": setting.help,
    }
    match _server_type(setting):
        case Limit(low, high, whole):
            if span := _SPANS.get(setting.name):
                options |= {"softbounds": span[:2], "step": span[2]}
            return (param.Integer if whole else FineNumber)(bounds=(low, high), **options)
        case Choice(labels):
            return param.Selector(objects=list(labels), **options)
        case Switch():
            return param.Boolean(**options)
    return (param.String if setting.name == "formula" else param.Parameter)(**options)


_PRESET = param.Selector(
    default=OPENING,
    objects=[*PRESET_LABELS, None],
    doc="A falling shell, the paper's three examples, a pulse too weak to collapse, and other matter.",
)
ProblemSettings: Any = param.parameterized_class(
    "ProblemSettings",
    {"preset": _PRESET, **{name: _parameter(setting) for name, setting in SETTINGS.items()}},
)
PROBLEM_NAMES = tuple(SETTINGS)
PACKED_IN_LINKS = ("table", "edges")  # these are too long to be typed
PROBLEM_PARSERS: dict[str, Parser] = {
    name: _server_type(setting).parsed for name, setting in SETTINGS.items() if name not in PACKED_IN_LINKS
}

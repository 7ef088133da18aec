"""The problem's settings as Parameters. Controls, links and Panel's widgets all come from here."""

import dataclasses
import math
from functools import partial
from typing import Any

import param

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.model import ANY, FIELD_FACTORS, LIMITS, PROFILES, SLICES, inflow_from_text

from ..server import limits
from .parsers import Written, parsers_of, several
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
OPENING = "shell"
_USUAL = preset(OPENING)
_SPANS = spans_for(_USUAL)


class FineNumber(param.Number):
    """Two decimals would not show it, so conventions.py gives it a slider of its own."""


def _number(name: str, label: str, doc: str, most: float = math.inf) -> Any:
    low, high, whole = LIMITS[name]
    slider = {"softbounds": _SPANS[name][:2], "step": _SPANS[name][2]} if name in _SPANS else {}
    kind, bounds = (param.Integer if whole else FineNumber), (low, min(high, most))
    return kind(getattr(_USUAL, name), bounds=bounds, label=label, doc=doc, **slider)


def _inflow(name: str, text: str) -> float | str | None:
    return inflow_from_text(name, text) if text.strip() else None


class ProblemSettings(param.Parameterized):
    """Named as in `Problem`."""

    preset = param.Selector(
        default=OPENING,
        objects=[*PRESET_LABELS, None],
        doc="A falling shell, the paper's three examples, a pulse too weak to collapse, and other matter.",
    )
    profile = param.Selector(
        default=_USUAL.profile,
        objects=list(PROFILES),
        doc="The shape of the initial field: a step, a pulse, a formula, your drawing or a star.",
    )
    formula = param.String(
        None,
        label="Formula in r",
        doc="Use r, A, s, c, b, exp, sech and the like, and name values as in '; w=2'.",
    )
    amplitude = _number(
        "amplitude", "Amplitude A", "The field's strength. Weak fields disperse; strong ones collapse."
    )
    steepness = _number(
        "steepness", "Steepness s", "One over the profile's width. A steeper profile holds more energy."
    )
    center = _number("center", "Center c", "The radius at which the step or the pulse starts.")
    radius = _number(
        "radius", "Radius b", "The outer boundary, where the mass is measured; if open, the plots' range."
    )
    degree = _number(
        "degree", "Degree k", "The degree of the polynomials in each cell. Higher is more accurate."
    )
    cells = _number(
        "cells",
        "Cells N",
        "The number of equal cells, which an adaptive mesh then splits as needed.",
        limits.MAX_CELLS,
    )
    t_end = _number("t_end", "End time", "How long the run lasts, in Bondi time.")
    tolerance = _number(
        "tolerance", "Tolerance", "The adaptive mesh's accuracy, here and in the labs: 1e-10 to 1e-3."
    )
    adaptive = param.Boolean(
        _USUAL.adaptive,
        label="Adaptive mesh",
        doc="Split and merge cells while running, to keep the horizon resolved.",
    )
    inflow = Written(
        parse=_inflow,
        label="Inflow at b",
        doc="u at the boundary: a number or a formula in t. Empty keeps its first value.",
    )
    field = param.Selector(
        objects=list(FIELD_FACTORS), label="It gives", doc="Which field the profile and the inflow give."
    )
    open = param.Boolean(
        _USUAL.open,
        label="Open boundary",
        doc="Continue the data and the solution beyond b, out to infinity.",
    )
    mirror = param.Boolean(False, doc="Reflect all that reaches b.")
    slice = param.Selector(
        objects=list(SLICES),
        label="Given on",
        doc="t = 0 is an outgoing light cone. Data on a moment of time, as in most codes, are carried to it.",
    )
    momentum = Written(
        parse=lambda name, text: text.strip() or None,
        label="Momentum",
        doc="n·∇ of the field: a formula, “ingoing”, or a table's column as Pi, -Pi, Pi/a or -Pi/a.",
    )
    twist = _number(
        "twist",
        "Twist κ",
        "Turns the field's phase along r, which makes it complex. Only then can it carry charge.",
    )
    field_charge = _number(
        "field_charge",
        "Field's charge e",
        "How strongly a twisted field feels, and makes, an electric field.",
    )
    field_mass = _number(
        "field_mass", "Field's mass μ", "A massive field is slower than light, and can stay bound."
    )
    perturbation = _number("perturbation", "Perturbation", "The star's field is multiplied by one plus this.")
    drawing = Written(parse=partial(several, ANY.parsed), doc="The field at equal steps from 0 to b.")
    table = param.Parameter(doc="The field as a Table.")
    edges = param.Parameter(doc="A partition of [0, b], in place of equal cells.")


PROBLEM_NAMES = tuple(setting.name for setting in dataclasses.fields(Problem))
PROBLEM_PARSERS = parsers_of(ProblemSettings, without=("preset", "table", "edges"))

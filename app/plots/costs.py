"""What accuracy costs: the error of u_h against the degree, the unknowns and the work."""

from collections.abc import Sequence

import numpy as np

from collapse_lab.solver.model import MAX_DEGREE
from collapse_lab.solver.studies import ADAPTIVE_DEGREES, UNIFORM_CELLS, Cost

from . import look
from .errors import PRESENT_MESH, SMALLEST_ERROR, degree_layers
from .figure import Columns, Drawing, Figure, Layer, covering

_ERROR = "L² error of uₕ"
_TOOLTIPS = (("at", "@x{%d}"), ("error", "@y{%.3e}"))


def _by_degree() -> Figure:
    layers = {"your cells": look.rule("VLines", dash="dotted", label="your k")}
    for cells, colour in zip(UNIFORM_CELLS, look.SERIES, strict=False):
        layers[f"line {cells}"] = look.line(colour, 1.8)
        layers[f"cells {cells}"] = look.dots(colour, label=f"N = {cells}", tooltips=_TOOLTIPS)
    help_text = (
        "On a fixed mesh, each further degree divides the error by about the same factor, if the solution is "
        "smooth. Where a curve levels off, the time steps or a kink have taken over."
    )
    return Figure("error_degree", "By degree", "", help_text, ("degree k", _ERROR), layers, "y", "x")


def _by_size(quantity: str, title: str, axis: str, help_text: str, marks: dict[str, Layer]) -> Figure:
    layers = dict(marks)
    for degree in range(MAX_DEGREE + 1):
        layers |= degree_layers(degree, _TOOLTIPS)
    for degree in ADAPTIVE_DEGREES:
        layers[f"adaptive {degree}"] = look.line(
            look.degree_colour(degree), 3, "dashed", label=f"adaptive, k = {degree}"
        )
    help_text += (
        " Each solid line is one degree on ever more equal cells, and each dashed one is an adaptive mesh."
    )
    return Figure(f"error_{quantity}", title, "", help_text, (axis, _ERROR), layers, "xy")


COSTS = {
    "degree": _by_degree(),
    "unknowns": _by_size(
        "unknowns",
        "By unknowns",
        "unknowns",
        "The unknowns are the k + 1 numbers in each cell.",
        PRESENT_MESH,
    ),
    "work": _by_size(
        "work",
        "By work",
        "updates of an unknown",
        "The work counts every update of an unknown, so it includes the shorter steps that a high degree "
        "needs.",
        {"your degree": PRESENT_MESH["your degree"]},
    ),
}


def draw_costs(costs: Sequence[Cost], quantity: str) -> Drawing:
    """Draw the errors against the "degree", the "unknowns" or the "work"."""
    curves: dict[str, list[Cost]] = {}
    for cost in costs:
        if quantity == "degree":
            names = [] if cost.tolerance else [f"line {cost.cells}", f"cells {cost.cells}"]
        else:
            names = [
                f"{kind} {cost.degree}" for kind in (["adaptive"] if cost.tolerance else ["line", "degree"])
            ]
        for name in names:
            curves.setdefault(name, []).append(cost)
    layers: dict[str, Columns] = {
        name: {
            "x": np.array([getattr(cost, quantity) for cost in own], float),
            "y": np.maximum([cost.error_u for cost in own], SMALLEST_ERROR),
        }
        for name, own in curves.items()
    }
    x, y = ([columns[axis] for columns in layers.values()] for axis in "xy")
    ticks = {"x": [*map(float, range(MAX_DEGREE + 1))]} if quantity == "degree" else {}
    return Drawing(layers, covering(*x, log=quantity != "degree"), covering(*y, log=True), ticks=ticks)

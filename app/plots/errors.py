"""Errors against the number of cells, with lines of the expected slopes."""

from collections.abc import Sequence

import numpy as np

from collapse_lab.solver.model import MAX_DEGREE
from collapse_lab.solver.studies import CELLS, ORDERS, PAPERS_QUANTITIES, ConvergencePoint, standing_of

from . import look
from .figure import Drawing, Figure, Layer, covering

_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle")
SMALLEST_ERROR = 1e-17  # a log axis has no place for an exact result
# The browser fills these, so that they follow the sliders at once.
PRESENT_MESH = {
    "your degree": look.line(look.SKY, 9, alpha=0.35, label="your k"),
    "your cells": look.rule("VLines", dash="dotted", label="your N"),
}
_MEASURES = {
    "u": ("L² error", "The distance of uₕ from a much finer solution."),
    "g": (
        "L² error",
        "The distance of gₕ from a much finer solution. The paper observes its order on equal cells.",
    ),
    "mass": ("error", "How far the mass is from that of a much finer solution."),
    "u_radau": (
        "largest error",
        "The error of uₕ at the k special points in each cell where it is smallest.",
    ),
    "g_trace": (
        "largest error",
        "The error of the traces of gₕ, which are its values at the edges of the cells.",
    ),
}


def degree_layers(degree: int, tooltips: tuple[tuple[str, str], ...]) -> dict[str, Layer]:
    """Declare the line and the markers of one degree."""
    colour, marker = look.degree_colour(degree), _MARKERS[(degree - 1) % len(_MARKERS)]
    return {
        f"line {degree}": look.line(colour, 1.8),
        f"degree {degree}": look.dots(colour, marker, 8, label=f"k = {degree}", tooltips=tooltips),
    }


def _figure(quantity: str) -> Figure:
    order, (measure, meaning) = ORDERS[quantity], _MEASURES[quantity]
    layers = PRESENT_MESH | {"guides": look.line(look.GREY, 1, "dashed", label=f"slope {order}")}
    for degree in range(MAX_DEGREE + 1):
        layers |= degree_layers(degree, (("N", "@x{%d}"), ("error", "@y{%.3e}")))
    help_text = f"{meaning} The dashed lines have the order {order}, which is {standing_of(quantity)}."
    title, axes = f"Error of {order.label}", ("cells N", measure)
    return Figure(
        f"error_{quantity}", title, "", help_text, axes, layers, "xy", "x", usual_layers=("guides",)
    )


ALL_ERRORS = {quantity: _figure(quantity) for quantity in ORDERS}
ERRORS = {quantity: ALL_ERRORS[quantity] for quantity in PAPERS_QUANTITIES}


def draw_errors(points: Sequence[ConvergencePoint], quantity: str) -> Drawing:
    """Draw the errors of one quantity for each degree, with lines of the expected slopes."""
    counts = sorted({point.cells for point in points} or CELLS)
    drawing = Drawing(x=covering(np.array(counts), log=True))
    ends, guides = np.array([counts[0], counts[-1], np.nan]), []
    for degree in sorted({point.degree for point in points}):
        own = [point for point in points if point.degree == degree]
        errors = np.maximum([getattr(point, f"error_{quantity}") for point in own], SMALLEST_ERROR)
        columns = {"x": np.array([point.cells for point in own], float), "y": errors}
        drawing.layers |= {f"line {degree}": columns, f"degree {degree}": columns}
        # Hung below the finest mesh whose error is more than rounding, where the order shows best.
        if above := [index for index, point in enumerate(own) if quantity not in point.at_rounding]:
            guides.append(
                errors[above[-1]] / 2 * (own[above[-1]].cells / ends) ** ORDERS[quantity].at(degree)
            )
    drawing.y = covering(
        *(columns["y"] for columns in drawing.layers.values()), *np.maximum(guides, 1e-16), log=True
    )
    if guides:
        drawing.layers["guides"] = {"x": np.tile(ends, len(guides)), "y": np.concatenate(guides)}
    drawing.ticks = {"x": [*map(float, counts)]}
    return drawing

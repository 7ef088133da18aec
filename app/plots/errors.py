"""L² errors against the number of cells, with guide slopes."""

from collections.abc import Sequence

import numpy as np

from collapse_lab.solver.studies import CELLS, DEGREES, ConvergencePoint

from . import look
from .figure import Drawing, Figure, covering

EXCESS_ORDERS = {"u": 1, "g": 2}  # over the degree
_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle")
_SMALLEST_ERROR = 1e-17  # a log axis has no place for an exact result


def _figure(quantity: str, excess: int) -> Figure:
    """Declare the figure of one quantity's errors, whose expected order is the degree plus `excess`."""
    layers = {"guides": look.line(look.GREY, 1, "dashed", label=f"slope k + {excess}")}
    for degree, colour, marker in zip(DEGREES, look.SERIES, _MARKERS, strict=False):
        tooltips = (("N", "@x{%d}"), ("error", "@y{%.3e}"))
        layers[f"line {degree}"] = look.line(colour, 1.8)
        layers[f"degree {degree}"] = look.dots(colour, marker, 8, label=f"k = {degree}", tooltips=tooltips)
    help_text = (
        f"The distance from a much finer solution. On the dashed lines it falls as N to the −(k + {excess})."
    )
    return Figure(
        f"error_{quantity}",
        f"Error of {quantity}ₕ",
        "",
        help_text,
        ("cells N", "L² error"),
        layers,
        "xy",
        "x",
    )


ERRORS = {quantity: _figure(quantity, excess) for quantity, excess in EXCESS_ORDERS.items()}


def draw_errors(points: Sequence[ConvergencePoint], quantity: str) -> Drawing:
    """Draw the errors of "u" or "g" for each degree, with lines of the expected slopes."""
    counts = sorted({point.cells for point in points} or CELLS)
    drawing = Drawing(x=covering(np.array(counts), log=True))
    ends, guides = np.array([counts[0], counts[-1], np.nan]), []
    for degree in DEGREES:
        if own := [point for point in points if point.degree == degree]:
            errors = np.maximum([getattr(point, f"error_{quantity}") for point in own], _SMALLEST_ERROR)
            columns = {"x": np.array([point.cells for point in own], float), "y": errors}
            drawing.layers |= {f"line {degree}": columns, f"degree {degree}": columns}
            # Hung below the finest mesh so far, where the theory applies best.
            guides.append(errors[-1] / 2 * (own[-1].cells / ends) ** (degree + EXCESS_ORDERS[quantity]))
    if guides:
        drawing.layers["guides"] = {"x": np.tile(ends, len(guides)), "y": np.concatenate(guides)}
    drawing.y = covering(*(columns["y"] for columns in drawing.layers.values()), log=True)
    drawing.ticks = {"x": [*map(float, counts)]}
    return drawing

"""L² errors against the number of cells, with guide slopes."""

from collections.abc import Sequence

import holoviews as hv
import numpy as np
from bokeh.models import FixedTicker, HoverTool, NumeralTickFormatter

from app.plots import look
from app.plots.base import Plot
from app.plots.ranges import SteadyRange
from solver.studies.convergence import CELLS, DEGREES, ConvergencePoint

_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle")
_SMALLEST_ERROR = 1e-17  # a log axis has no place for an exact result


class ErrorPlot(Plot):
    def __init__(self, quantity: str, excess_order: int) -> None:
        self._quantity, self._excess_order = quantity, excess_order
        guides = hv.Curve([], ("cells", "cells N"), ("error", "L² error"))
        guides.opts(
            logx=True, logy=True, xlim=(1, 2), ylim=(1, 2), color=look.GREY, line_dash="dashed", line_width=1
        )
        help_text = (
            "The distance from a much finer solution. On the dashed lines it falls as N to the −(k + "
            f"{excess_order})."
        )
        x = SteadyRange(CELLS[0] / 1.15, CELLS[-1] * 1.15)
        super().__init__(
            guides, f"Error of {quantity}ₕ", "", help_text, x=x, y=SteadyRange(1e-12, 1), border=64
        )
        self.figure.xaxis[0].update(
            ticker=FixedTicker(ticks=list(CELLS)), formatter=NumeralTickFormatter(format="0")
        )
        self.figure.xgrid.ticker = self.figure.xaxis[0].ticker
        self._points = {}
        for degree, colour, marker in zip(DEGREES, look.SERIES, _MARKERS, strict=False):
            empty: dict[str, list[float]] = {"cells": [], "error": []}
            points = self.figure.scatter("cells", "error", source=empty, color=colour, marker=marker, size=8)
            points.data_source.name = f"error {quantity} {degree}"
            self.add_line("cells", "error", points.data_source, color=colour, width=1.8)
            self._points[degree] = points
        entries = {f"k = {degree}": points for degree, points in self._points.items()}
        entries[f"slope k + {excess_order}"] = self.main
        self.add_legend(entries, "center", "below", ncols=3, spacing=5, label_standoff=0)
        tooltips = [("N", "@cells"), ("error", "@error")]
        self.figure.add_tools(
            HoverTool(renderers=list(self._points.values()), tooltips=tooltips, visible=False)
        )

    def show(self, points: Sequence[ConvergencePoint]) -> None:
        guides: dict[str, list[float]] = {"cells": [], "error": []}
        everything = []
        for degree, renderer in self._points.items():
            own = [point for point in points if point.degree == degree]
            errors = [max(getattr(point, f"error_{self._quantity}"), _SMALLEST_ERROR) for point in own]
            renderer.data_source.data = {"cells": [point.cells for point in own], "error": errors}
            if own:
                # Hung below the finest mesh so far, where the theory applies best.
                order = degree + self._excess_order
                ends = [errors[-1] / 2 * (own[-1].cells / cells) ** order for cells in (CELLS[0], CELLS[-1])]
                guides["cells"] += [CELLS[0], CELLS[-1], np.nan]
                guides["error"] += [*ends, np.nan]
                everything += errors + ends
        self.main.data_source.data = {name: np.array(column, float) for name, column in guides.items()}
        if everything:
            self.y.fix(min(everything) / 3, max(everything) * 3)

"""A scatter plot in which each point is a run that a click opens."""

from collections.abc import Callable, Sequence
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, TapTool

from app import wording
from app.plots import look
from app.plots.base import Plot
from app.plots.ranges import SteadyRange
from solver.basis import Array
from solver.studies.trial import Trial

MARKERS = {"collapses": "circle", "disperses": "triangle", "undecided": "square", "unresolved": "diamond"}


class TrialPlot(Plot):
    def __init__(
        self,
        labels: tuple[str, str],
        heading: tuple[str, str, str],
        opened: Callable[[Trial], None],
        **axes: SteadyRange,
    ) -> None:
        super().__init__(hv.Scatter([], ("x", labels[0]), ("y", labels[1])).opts(size=7), *heading, **axes)  # type: ignore[arg-type]
        self._opened = opened
        self._trials: Sequence[Trial] = ()
        source = self.main.data_source = ColumnDataSource(name=f"{heading[0]} runs")
        self.place((), np.empty(0), np.empty(0))
        self.main.glyph.update(fill_color="colour", line_color="colour", marker="marker")
        source.selected.on_change("indices", self._tapped)
        tooltips = [("A", "@amplitude"), ("fate", "@outcome")]
        hover = HoverTool(renderers=[self.main], tooltips=tooltips, visible=False)
        self.figure.add_tools(hover, TapTool(renderers=[self.main], visible=False))

    def _tapped(self, attribute: str, old: Any, indices: list[int]) -> None:
        if indices and indices[0] < len(self._trials):
            self.main.data_source.selected.indices = []
            self._opened(self._trials[indices[0]])

    def place(self, trials: Sequence[Trial], x: Array, y: Array) -> None:
        self._trials = trials
        self.main.data_source.data = {
            "x": x,
            "y": y,
            "amplitude": [wording.number(trial.problem.amplitude) for trial in trials],
            "outcome": [trial.outcome for trial in trials],
            "colour": [look.OUTCOMES[trial.outcome] for trial in trials],
            "marker": [MARKERS[trial.outcome] for trial in trials],
        }
        for axis, values in ((self.x, x), (self.y, y)):
            if len(values):
                axis.cover(values.min(), values.max(), 0.02)
            else:
                axis.forget()

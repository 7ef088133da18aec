"""The parameter map: the fate, and the black hole's mass, over amplitude × steepness."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import holoviews as hv
import numpy as np
from bokeh import palettes
from bokeh.events import Tap
from bokeh.models import (
    ColorBar,
    ColumnDataSource,
    FixedTicker,
    HoverTool,
    LinearColorMapper,
    PrintfTickFormatter,
)

from app.plots import look
from app.plots.base import Plot
from app.plots.ranges import SteadyRange
from solver.basis import Array
from solver.studies.sweep import SweepPoint
from solver.studies.trial import Trial

_COLUMNS = ("left", "bottom", "right", "top", "alpha", "mass", "amplitude", "steepness", "result")
_STYLES: dict[str, dict[str, Any]] = {
    "disperses": {"fill_color": "#c9d6e3", "hatch_pattern": ".", "hatch_color": "#a9b9ca", "hatch_scale": 6},
    "undecided": {"fill_color": "#6b7684", "hatch_pattern": "/", "hatch_color": "white"},
    "unresolved": {"fill_color": look.VERMILLION, "hatch_pattern": "x", "hatch_color": "white"},
}


def _borders(values: Sequence[float]) -> Array:
    ratio = np.sqrt(values[1] / values[0]) if len(values) > 1 else 1.5
    return np.append(np.array(values) / ratio, values[-1] * ratio)


def _round_values(low: float, high: float) -> list[float]:
    """Ticks for a log axis. Bokeh's own turn linear below two decades, and leave its start bare."""
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))))
    ticks = [
        tick for power in powers for lead in (1, 2, 5) if low <= (tick := float(f"{lead}e{power}")) <= high
    ]
    if len(ticks) < 3:
        digits = 2 - int(np.floor(np.log10(high / low - 1)))
        ticks = [float(f"{tick:.{min(max(digits, 2), 15)}g}") for tick in np.geomspace(low, high, 7)[1:-1]]
    return ticks[:: len(ticks) // 12 + 1]


class FatePlot(Plot):
    def __init__(self, opened: Callable[[Trial], None]) -> None:
        dimensions = [("left", "amplitude A"), ("bottom", "steepness s"), "right", "top"]
        tiles = hv.Rectangles([], dimensions).opts(logx=True, logy=True, xlim=(1, 2), ylim=(1, 2))
        help_text = (
            "Each tile is one run, taken until its fate is known; pale tiles are still to come. "
            "Click to watch."
        )
        super().__init__(
            tiles,
            "Fates",
            "click a tile to watch its run",
            help_text,
            x=SteadyRange(1, 2),
            y=SteadyRange(1, 2),
        )
        figure = self.figure
        figure.grid.visible = False
        for axis in figure.axis:
            axis.update(ticker=FixedTicker(), formatter=PrintfTickFormatter(format="%g"))
        self._opened = opened
        self._axes = (np.ones(2), np.ones(2))
        self._shown: dict[tuple[int, int], Trial] = {}
        self._masses = LinearColorMapper(palette=palettes.Viridis256, low=0, high=1)
        figure.add_layout(
            ColorBar(color_mapper=self._masses, title="mass of the black hole", width=14), "right"
        )

        self.main.data_source = ColumnDataSource({name: [] for name in _COLUMNS}, name="collapses")
        colour = {"field": "mass", "transform": self._masses}
        self.main.glyph.update(fill_color=colour, fill_alpha="alpha", line_color=None)
        self._tiles = {"collapses": self.main}
        for outcome, style in _STYLES.items():
            source = ColumnDataSource({name: [] for name in _COLUMNS}, name=outcome)
            sides = {name: name for name in _COLUMNS[:4]}
            self._tiles[outcome] = figure.quad(
                **sides, source=source, fill_alpha="alpha", line_color=None, **style
            )
        # A legend draws its swatches from the data, and a fate may have none.
        swatches = {"collapses": {"fill_color": palettes.Viridis256[128]}, **_STYLES}
        keys = {
            name: figure.quad(*[[np.nan]] * 4, line_color=None, **style) for name, style in swatches.items()
        }
        self.add_legend(keys, "center", "below", orientation="horizontal", spacing=4, label_standoff=2)
        tooltips = [("A", "@amplitude{%.4g}"), ("s", "@steepness{%.4g}"), ("fate", "@result")]
        formatters = {"@amplitude": "printf", "@steepness": "printf"}
        hover = HoverTool(renderers=list(self._tiles.values()), tooltips=tooltips, formatters=formatters)
        figure.add_tools(hover.clone(visible=False))
        figure.on_event(Tap, self._tapped)

    def _tapped(self, tap: Any) -> None:
        i, j = (
            int(np.searchsorted(axis, at)) - 1 for axis, at in zip(self._axes, (tap.x, tap.y), strict=True)
        )
        if (i, j) in self._shown:
            self._opened(self._shown[i, j])

    def lay_out(self, amplitudes: Sequence[float], steepnesses: Sequence[float]) -> None:
        self._axes = (_borders(amplitudes), _borders(steepnesses))
        for span, axis, borders in zip((self.x, self.y), self.figure.axis, self._axes, strict=True):
            span.fix(borders[0], borders[-1], keep_zoom=False)
            axis.ticker.ticks = _round_values(borders[0], borders[-1])

    def show(self, points: Sequence[SweepPoint]) -> None:
        """A tile that has no run yet borrows, paler, that of the nearest coarser grid."""
        known = {(point.amplitude_index, point.steepness_index): point.trial for point in points}
        rows: dict[str, list[tuple[Any, ...]]] = {outcome: [] for outcome in self._tiles}
        (x, y), self._shown = self._axes, {}
        for i, j in product(range(len(x) - 1), range(len(y) - 1)):
            coarser = ((i >> level << level, j >> level << level) for level in range(9))
            if trial := next((known[place] for place in coarser if place in known), None):
                self._shown[i, j] = trial
                mass, problem = trial.black_hole_mass, trial.problem
                result = f"black hole of mass {mass:.4g}" if mass else trial.outcome
                tile = (x[i], y[j], x[i + 1], y[j + 1], 1.0 if (i, j) in known else 0.6)
                rows[trial.outcome].append((*tile, mass or 0.0, problem.amplitude, problem.steepness, result))
        for outcome, renderer in self._tiles.items():
            renderer.data_source.data = {
                name: [row[n] for row in rows[outcome]] for n, name in enumerate(_COLUMNS)
            }
        self._masses.high = max((trial.black_hole_mass or 0 for trial in known.values()), default=0) or 1

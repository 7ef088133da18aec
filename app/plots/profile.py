"""One quantity against r, live, with the horizon marker, the mesh and the ghosts."""

from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import (
    BasicTickFormatter,
    BoxAnnotation,
    ColumnDataSource,
    CrosshairTool,
    CustomJSTickFormatter,
    HoverTool,
    Label,
    Span,
)

from app.channel import Frame
from app.plots import curves, look
from app.plots.base import Plot
from app.plots.ranges import LiveRange
from solver import Fate, Snapshot
from solver.basis import Array

_POWERS_OF_TEN = """
const raised = [...String(tick)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
if (Number.isInteger(tick)) return tick === 0 ? "1" : `10${raised}`;
return ticks.filter(Number.isInteger).length > 1 ? "" : (10 ** tick).toPrecision(2);
"""


class ProfileSources:
    """What the profile plots share, so that a frame carries each column once."""

    def __init__(self) -> None:
        self.r = LiveRange(0, 10, bounded=True)
        self.crosshair = Span(dimension="height", line_color=look.GREY)
        self.live, self.initial, self.limit = (self._source(name) for name in ("live", "initial", "limit"))
        self.pins = [self._source(f"pin {index + 1}") for index in range(len(look.PINS))]

    @staticmethod
    def _source(name: str) -> Any:
        return ColumnDataSource(curves.profiles(None, (0, 1), log=False), name=name)


class ProfilePlot(Plot):
    def __init__(self, name: str, sources: ProfileSources) -> None:
        self.name, self._log, quantity = name, False, curves.QUANTITIES[name]
        self._symbol = quantity.symbol
        curve = hv.Curve([], "r", (name, quantity.symbol)).opts(color=look.BLUE, line_width=2.2)
        super().__init__(curve, *quantity, x=sources.r, y=LiveRange(-0.07, 1.07))
        figure = self.figure
        self.main.data_source = sources.live

        def line(source: Any, **style: Any) -> Any:
            return self.add_line("r", name, source, level="underlay", **style)

        self.initial = line(sources.initial, color=look.GREY, alpha=0.6, width=1.3)
        self.pins = [
            line(source, color=colour, dash=dash, width=1.6)
            for source, (colour, dash) in zip(sources.pins, look.PINS, strict=True)
        ]
        limit = sources.limit if name in curves.METRIC else None
        self.limit = self.add_line("r", name, limit, color=look.PURPLE, dash=[2, 3], width=2)
        self.limit.visible = False
        self._rug = ColumnDataSource({"r": [], "bottom": [], "top": []}, name=f"mesh {name}")
        self._rug_drawn: tuple[Any, ...] = ()
        figure.segment("r", "bottom", "r", "top", source=self._rug, color=look.GREY, line_width=0.8)

        self._inside = BoxAnnotation(
            left=0, right=0, fill_color=look.VERMILLION, fill_alpha=0.1, line_alpha=0
        )
        self._inside.update(visible=False, level="underlay", name=f"inside {name}")
        self._horizon = Span(
            dimension="height", line_color=look.VERMILLION, line_width=1.6, name=f"horizon {name}"
        )
        self._label = Label(x=0, y=0, text="", text_line_height=0.9, name=f"label {name}")
        for annotation in (self._inside, self._horizon, self._label):
            figure.add_layout(annotation)
        self._hover = HoverTool(renderers=[self.main], mode="vline", line_policy="nearest", visible=False)
        figure.add_tools(self._hover, CrosshairTool(overlay=sources.crosshair, visible=False))
        self.set_log(False)

    def set_log(self, log: bool) -> None:
        log &= self.name in curves.METRIC
        label = f"log₁₀ {self._symbol}" if log else self._symbol
        self._hover.tooltips = [("r", "@r{%.7g}"), (label, f"@{self.name}{{%.5g}}")]
        self._hover.formatters = {"@r": "printf", f"@{self.name}": "printf"}
        if log != self._log:
            self._log = log
            self.figure.yaxis.formatter = (
                CustomJSTickFormatter(code=_POWERS_OF_TEN) if log else BasicTickFormatter()
            )
            self.y.forget()
            self.y.fix(-0.07, 1.07, keep_zoom=False)

    def fit(self, curves_shown: list[dict[str, Array]]) -> None:
        if self.name in (*curves.METRIC, "compactness") and not self._log:
            return
        values = np.concatenate([columns[self.name] for columns in curves_shown])
        if self._log:
            self.y.cover(float(np.floor(min(values.min(), -0.5))), 0.0)
        else:
            self.y.cover(min(float(values.min()), 0.0), max(float(values.max()), 0.0))

    def draw(self, frame: Frame, snapshot: Snapshot, curve: dict[str, Array], rug: curves.Rug) -> None:
        (left, right), (bottom, top) = self.x.window, self.y.window
        if self._rug_drawn != (rug, bottom, top):
            self._rug_drawn = (rug, bottom, top)
            heights = (top - bottom) * (0.025 + 0.1 * rug.depths / max(rug.depths.max(initial=0), 10))
            frame.data(self._rug, r=rug.radii, bottom=np.full_like(heights, bottom), top=bottom + heights)

        radius, formed = 2 * snapshot.mass, snapshot.fate is Fate.COLLAPSES
        frame.set(self._horizon, location=radius, line_dash=[] if formed else [6, 4])
        frame.set(self._inside, right=radius, visible=formed)
        on_the_right = radius - left < 0.55 * (right - left)
        beside = radius + (0.2 if on_the_right else -0.2) * (right - left)
        at_the_top = np.interp(beside, curve["r"], curve[self.name]) < (bottom + top) / 2  # clear of it
        frame.set(
            self._label,
            text=f"{'apparent' if formed else 'would-be'}\nhorizon\n2Mₕ = {radius:.3g}",
            x=radius,
            y=bottom + (top - bottom) * (0.97 if at_the_top else 0.12),
            text_baseline="top" if at_the_top else "bottom",
            x_offset=5 if on_the_right else -5,
            text_align="left" if on_the_right else "right",
        )

"""The mass M_h against time, with the time cursor."""

import math

import holoviews as hv
import numpy as np
from bokeh.models import BoxAnnotation, ColumnDataSource, HoverTool, Label, Span

from app.channel import Frame
from app.plots import look
from app.plots.base import Plot
from app.plots.ranges import LiveRange
from solver import Recording
from solver.basis import Array

_MOST_POINTS = 800
_LEAST_SPAN = 1e-3  # of the mass: a tighter axis would make a drama of rounding


def _curve(recording: Recording | None) -> dict[str, Array]:
    history = (recording or Recording()).history
    rows = len(history["t"])
    stride = rows // _MOST_POINTS + 1
    shown = slice(None) if stride == 1 else np.append(np.arange(0, rows - 1, stride), rows - 1)
    return {name: history[name][shown] for name in ("t", "mass")}


class HistoryPlot(Plot):
    def __init__(self) -> None:
        curve = hv.Curve([], "t", ("mass", "Mₕ")).opts(color=look.BLUE, line_width=2.2)
        help_text = "The mass inside the boundary. It falls as the field escapes. Click to go to that time."
        super().__init__(
            curve, "Mₕ", "mass over time", help_text, x=LiveRange(bounded=True), y=LiveRange(), border=68
        )
        self._source = self.main.data_source = ColumnDataSource(_curve(None), name="history")
        self.pins = [
            self.add_line("t", "mass", color=colour, dash=dash, width=1.6) for colour, dash in look.PINS
        ]
        self._cursor = Span(dimension="height", line_color=look.GREY, line_width=1.5, name="time cursor")
        self._doubt = BoxAnnotation(fill_color=look.ORANGE, fill_alpha=0.16, line_alpha=0, name="unresolved")
        self._doubt_label = Label(x=0, y=8, y_units="screen", text="unresolved")
        for annotation in (self._doubt, self._doubt_label, self._cursor):
            self.figure.add_layout(annotation)
        self._doubt.visible = self._doubt_label.visible = False
        tooltips, formatters = [("t", "@t{%.5g}"), ("Mₕ", "@mass{%.8g}")], {"@t": "printf", "@mass": "printf"}
        hover = HoverTool(renderers=[self.main], mode="vline", tooltips=tooltips, formatters=formatters)
        self.figure.add_tools(hover.clone(visible=False))

    def _fit(self, mass: Array) -> None:
        if len(mass):
            self.y.cover(mass.min(), mass.max(), max(_LEAST_SPAN * mass.max(), 1e-12))

    def draw_pins(self, frame: Frame, recordings: list[Recording | None]) -> None:
        for renderer, recording in zip(self.pins, recordings, strict=True):
            frame.data(renderer.data_source, **(curve := _curve(recording)))
            self._fit(curve["mass"])

    def draw(self, frame: Frame, recording: Recording, t: float) -> None:
        frame.data(self._source, **(curve := _curve(recording)))
        self._fit(curve["mass"])
        frame.set(self._cursor, location=t)
        since, (_, end) = recording.unresolved_from, self.x.window
        frame.set(self._doubt, visible=since is not None, left=since or 0, right=curve["t"][-1])
        late = math.isclose(since or 0, end, rel_tol=0.2)
        side = {"text_align": "right" if late else "left", "x_offset": -5 if late else 5}
        frame.set(self._doubt_label, visible=since is not None, x=since or 0, **side)

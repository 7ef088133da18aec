"""One profile at several times, as in the paper's figures."""

from collections.abc import Sequence

import holoviews as hv
from bokeh.core.properties import value
from bokeh.models import HoverTool

from app.controls import MOST_TIMES
from app.plots import curves, look
from app.plots.base import Plot
from app.plots.ranges import SteadyRange
from solver import Snapshot

_DASHES = ("solid", "dashed", "solid", "dashdot", "solid", "dotted")


class OverlayPlot(Plot):
    def __init__(self, name: str, r: SteadyRange) -> None:
        self._name, quantity = name, curves.QUANTITIES[name]
        curve = hv.Curve([], "r", (name, quantity.symbol)).opts(color=look.SERIES[0], line_width=2.2)
        super().__init__(curve, quantity.symbol, quantity.meaning, quantity.help_text.split(" Ticks")[0], x=r)
        self._lines = [self.main] + [
            self.add_line("r", name, color=colour, dash=dash, width=2.2)
            for colour, dash in zip(look.SERIES[1:MOST_TIMES], _DASHES[1:], strict=True)
        ]
        corner = "top_left" if name == "g_tilde" else "right" if name == "u_tilde" else "bottom_right"
        self._legend = self.add_legend({f"{index}": line for index, line in enumerate(self._lines)}, corner)
        tooltips = [("r", "@r{0.0000}"), (quantity.symbol, f"@{name}")]
        self.figure.add_tools(HoverTool(tooltips=tooltips, visible=False))

    def show(self, snapshots: Sequence[Snapshot]) -> None:
        self.y.forget()
        for index, (line, item) in enumerate(zip(self._lines, self._legend.items, strict=True)):
            snapshot = snapshots[index] if index < len(snapshots) else None
            columns = curves.profiles(snapshot, self.x.window, log=False)
            line.data_source.data = {"r": columns["r"], self._name: columns[self._name]}
            item.visible = snapshot is not None
            if snapshot:
                item.label = value(f"t = {snapshot.t:.4g}{'' if snapshot.resolved else ' (unresolved)'}")
                self.y.cover(min(columns[self._name].min(), 0), columns[self._name].max())

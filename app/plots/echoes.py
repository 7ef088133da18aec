"""The field at the centre against logarithmic time, in which its echoes are periodic."""

import holoviews as hv
from bokeh.models import Span

from app.plots import look
from app.plots.base import Plot
from app.plots.ranges import SteadyRange
from solver.studies.echoes import Echoes


class EchoPlot(Plot):
    def __init__(self) -> None:
        curve = hv.Curve([], ("log_time", "−ln(τ* − τ)"), ("u_tilde", "ũ at the centre"))
        help_text = (
            "The field repeats itself ever faster as the centre's clock nears τ*. Click to move the replay."
        )
        curve.opts(color=look.BLUE, line_width=2.2)
        super().__init__(
            curve, "Echoes", "the period is Δ", help_text, x=SteadyRange(-3, 12), y=SteadyRange(-3, 3)
        )
        self.main.data_source.name = "echoes"
        self.cursor = Span(dimension="height", line_color=look.GREY, line_width=1.5)
        self.figure.add_layout(self.cursor)

    def show(self, echoes: Echoes | None) -> None:
        self.main.data_source.data = {
            name: getattr(echoes, name) if echoes else [] for name in ("log_time", "u_tilde")
        }
        if echoes:
            for axis, values in ((self.x, echoes.log_time), (self.y, echoes.u_tilde)):
                axis.forget()
                axis.cover(values.min(), values.max())

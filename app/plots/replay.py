"""The near-critical run against log r, where each echo is the last one shifted to the left."""

import math

import holoviews as hv
import numpy as np

from app.channel import Frame
from app.plots import look
from app.plots.base import Plot
from app.plots.ranges import SteadyRange
from solver import Snapshot
from solver.studies.echoes import Echoes

_POINTS = 500


class ReplayPlot(Plot):
    def __init__(self) -> None:
        curve = hv.Curve([], ("log_r", "ln r"), ("u_tilde", "ũ and 4 × 2m/r")).opts(
            color=look.BLUE, line_width=2.2
        )
        help_text = (
            "Played evenly in −ln(τ* − τ). After each period Δ the same shape returns, smaller by e to the Δ."
        )
        super().__init__(
            curve,
            "Replay",
            "ever smaller",
            help_text,
            x=SteadyRange(-14, 3),
            y=SteadyRange(-3, 3.5),
        )
        source = self.main.data_source
        source.update(name="replay", data={"log_r": [], "u_tilde": [], "compactness": []})
        compactness = self.add_line("log_r", "compactness", source, color=look.ORANGE, width=1.8)
        self.add_legend({"ũ": self.main, "4 × 2m/r": compactness}, "bottom_right")

    def fit(self, echoes: Echoes) -> None:
        self.x.fix(
            -float(echoes.log_time[-1]) - 3, math.log(echoes.snapshots[0].problem.radius), keep_zoom=False
        )
        self.y.forget()
        self.y.cover(min(echoes.u_tilde.min(), 0), max(echoes.u_tilde.max(), 2.5))

    def draw(self, frame: Frame, snapshot: Snapshot | None) -> None:
        log_r = np.linspace(*self.x.window, _POINTS if snapshot else 0)
        u_tilde = compactness = log_r
        if snapshot:
            log_r = np.minimum(log_r, math.log(snapshot.problem.radius))
            fields = snapshot.fields(np.minimum(np.exp(log_r), snapshot.problem.radius))
            u_tilde, compactness = fields.u_tilde, 4 * fields.compactness
        frame.data(self.main.data_source, log_r=log_r, u_tilde=u_tilde, compactness=compactness)

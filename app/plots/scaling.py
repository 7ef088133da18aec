"""The black hole's mass against the distance from the threshold, or what the power law leaves of it."""

from collections.abc import Callable

import numpy as np

from app.plots import look
from app.plots.ranges import SteadyRange
from app.plots.trials import TrialPlot
from solver import Fate
from solver.studies.threshold import Threshold
from solver.studies.trial import Trial

_LAW = (
    "Mass scaling",
    "the slope is γ",
    "Near the threshold the mass follows a power law, the same for all data.",
)
_WIGGLE = (
    "Wiggle",
    "about the power law",
    "The echoes leave a periodic trace in the mass, with period Δ/2γ.",
)


class ScalingPlot(TrialPlot):
    def __init__(self, opened: Callable[[Trial], None], *, residuals: bool) -> None:
        labels = ("ln(A − A*)", "residual of ln M" if residuals else "ln M")
        y = SteadyRange(-0.05, 0.05) if residuals else SteadyRange(-10, 0)
        super().__init__(labels, _WIGGLE if residuals else _LAW, opened, x=SteadyRange(-30, -8), y=y)
        self._residuals = residuals
        self._fit = self.add_line("x", "y", color=look.ORANGE, width=1.6)
        self._fit.level = "underlay"

    def show(self, found: Threshold) -> None:
        fit = found.scaling
        trials = [trial for trial in found.scaling_trials if trial.fate is Fate.COLLAPSES]
        trials = [] if self._residuals and not fit else trials
        x = np.log([trial.problem.amplitude - (found.amplitude or 0) for trial in trials])
        y = np.log([trial.black_hole_mass or 0 for trial in trials])
        self.place(trials, x, y - fit.line(x) if fit and self._residuals else y)
        if fit:
            smooth = np.linspace(x.min(), x.max(), 300)
            self._fit.data_source.data = {
                "x": smooth,
                "y": (fit.wiggle if self._residuals else fit.line)(smooth),
            }
        else:
            self._fit.data_source.data = {"x": [], "y": []}

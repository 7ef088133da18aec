"""The search for the threshold: each run's distance from the best estimate."""

from collections.abc import Callable

import numpy as np
from bokeh.models import Legend, LegendItem

from app.plots.ranges import SteadyRange
from app.plots.trials import TrialPlot
from solver.studies.threshold import Threshold
from solver.studies.trial import Trial


class BisectionPlot(TrialPlot):
    def __init__(self, opened: Callable[[Trial], None]) -> None:
        help_text = "Each run halves the bracket around the threshold A*. Click a point to watch that run."
        heading = ("Search", "closing in on A*", help_text)
        super().__init__(
            ("run", "log₁₀ |A/A* − 1|"), heading, opened, x=SteadyRange(0, 50), y=SteadyRange(-14, 1)
        )
        self.figure.add_layout(
            Legend(items=[LegendItem(label={"field": "outcome"}, renderers=[self.main])], spacing=0)
        )

    def show(self, found: Threshold) -> None:
        trials = found.search_trials
        amplitudes = np.array([trial.problem.amplitude for trial in trials])
        # Until both fates have been seen, the best estimate lies just beyond the one that has.
        estimate = found.amplitude or 2 * (found.lower or 0) or (found.upper or 1) / 2
        distances = np.maximum(np.abs(amplitudes / estimate - 1), 1e-16)
        self.y.forget()
        self.place(trials, np.arange(1.0, len(trials) + 1), np.log10(distances))

"""The search for the threshold: each run's distance from the best estimate."""

from collections.abc import Sequence

import numpy as np

from collapse_lab.solver.common import Array
from collapse_lab.solver.studies import Threshold, Trial

from . import look
from .figure import Columns, Drawing, Figure, covering

RUN_TOOLTIPS = {"extras": ("amplitude",), "tooltips": (("A", "@amplitude{%.15g}"),)}

SEARCH = Figure(
    "search",
    "Search",
    "closing in on A*",
    "Each run narrows the bracket around the threshold A*, and the masses so far aim the next. Click a point "
    "to watch that run.",
    ("run", "log₁₀ |A/A* − 1|"),
    {name: look.dots(*style, label=name, **RUN_TOOLTIPS) for name, style in look.OUTCOMES.items()},  # type: ignore[arg-type]
)


def run_points(trials: Sequence[Trial], x: Array, y: Array) -> Columns:
    """Return points that open their runs when they are clicked. The amplitude tells which run each is."""
    return {"x": x, "y": y, "amplitude": np.array([trial.problem.amplitude for trial in trials])}


def draw_search(found: Threshold) -> Drawing:
    """Draw the runs of the search in order, each marked by its fate."""
    trials = found.search_trials
    # Until both fates have been seen, the best estimate lies just beyond the one that has.
    estimate = found.amplitude or 2 * (found.lower or 0) or (found.upper or 1) / 2
    x = np.arange(1.0, len(trials) + 1)
    y = np.log10([max(abs(trial.problem.amplitude / estimate - 1), 1e-16) for trial in trials])
    layers = {}
    for outcome in look.OUTCOMES:
        if own := [index for index, trial in enumerate(trials) if trial.outcome == outcome]:
            layers[outcome] = run_points([trials[index] for index in own], x[own], y[own])
    return Drawing(layers, covering(x, 0, 20), covering(y, 0, -4))

"""The search for the threshold: each run's distance from the best estimate."""

from collections.abc import Sequence

import numpy as np

from collapse_lab.solver.common import Array
from collapse_lab.solver.studies import Threshold, Trial, symbol_of

from . import look
from .figure import Columns, Drawing, Figure, covering

RUN_TOOLTIPS = {"extras": ("value",), "tooltips": (("run at", "@value{%.15g}"),)}

SEARCH = Figure(
    "search",
    "Search",
    "closing in",
    "Each run narrows the bracket around the threshold, and the collapses so far aim the next. Click a point "
    "to watch that run.",
    ("run", "log₁₀ relative |A − A*|"),
    {name: look.dots(*style, label=name, **RUN_TOOLTIPS) for name, style in look.OUTCOMES.items()},  # type: ignore[arg-type]
)


def run_points(found: Threshold, trials: Sequence[Trial], x: Array, y: Array) -> Columns:
    """Return points that open their runs when they are clicked. The varied value tells which run each is."""
    return {"x": x, "y": y, "value": np.array([*map(found.value_in, trials)])}


def distance_label(found: Threshold) -> str:
    """Write the distance of the varied setting from its threshold."""
    return f"|{symbol_of(found.vary)} − {symbol_of(found.vary)}*|"


def draw_search(found: Threshold) -> Drawing:
    """Draw the runs of the search in order, each marked by its fate."""
    trials, estimate = found.search_trials, found.value
    if estimate is None:  # until both fates have been seen, it lies just beyond the one that has
        estimate = 2 * (found.lower or 0) or (found.upper or 1) / 2
    x = np.arange(1.0, len(trials) + 1)
    y = np.log10([max(abs(found.value_in(trial) - estimate) / found.scale, 1e-16) for trial in trials])
    layers = {}
    for outcome in look.OUTCOMES:
        if own := [index for index, trial in enumerate(trials) if trial.outcome == outcome]:
            layers[outcome] = run_points(found, [trials[index] for index in own], x[own], y[own])
    return Drawing(
        layers,
        covering(x, 0, 20),
        covering(y, 0, -4),
        labels={"y": f"log₁₀ relative {distance_label(found)}"},
    )

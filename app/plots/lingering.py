"""A threshold of type I, at which the field lingers as an unstable star before it decides."""

import numpy as np

from collapse_lab.solver.model import FIELD_FACTORS, field_symbol
from collapse_lab.solver.studies import Threshold

from . import look
from .figure import Drawing, Figure, covering
from .search import RUN_TOOLTIPS, distance_label, run_points

_MOST_POINTS = 1500

LIFETIME = Figure(
    "lifetime",
    "Lifetime",
    "the slope is −1/λ",
    "The time on the centre’s clock at which each run collapses. A small difference from the threshold grows "
    "as exp(λτ), so each further digit adds the same time. Click a point to watch that run.",
    ("ln |A − A*|", "τ at the collapse"),
    {
        "fit": look.line(look.GREY, 1.5, label="fit"),
        "collapses": look.dots(*look.OUTCOMES["collapses"], **RUN_TOOLTIPS),  # type: ignore[arg-type]
    },
)
LINGERING = Figure(
    "lingering",
    "Lingering",
    "an unstable star",
    "The field at the centre, in one run just above the threshold and one just below it. Both follow the "
    "same unstable star until their difference has grown. A real field oscillates meanwhile.",
    ("τ", "field at the centre"),
    {
        "below": look.line(look.GREEN, 1.8, label="just below"),
        "above": look.line(look.BLUE, 1.8, label="just above: it collapses"),
    },
)


def draw_lifetime(found: Threshold) -> Drawing:
    """Draw the lifetimes against the distance from the threshold, with their fit."""
    if found.type != 1:
        return Drawing()
    trials = [trial for trial in found.scaling_trials if trial.lifetime]
    x = np.log([abs(found.value_in(trial) - (found.value or 0)) for trial in trials])
    y = np.array([trial.lifetime for trial in trials], float)
    fit = {"fit": {"x": x, "y": found.lifetime.line(x)}} if found.lifetime else {}
    layers = {**fit, "collapses": run_points(found, trials, x, y)}
    return Drawing(layers, covering(x), covering(y), labels={"x": f"ln {distance_label(found)}"})


def draw_lingering(found: Threshold) -> Drawing:
    """Draw the central field of a run on each side of the threshold."""
    if not found.lingering:
        return Drawing()
    problem = found.scaling_trials[-1].problem
    curves = [each[:, :: each.shape[1] // _MOST_POINTS + 1] for each in found.lingering]
    layers = {
        name: {"x": tau, "y": field / FIELD_FACTORS[problem.field]}
        for name, (tau, field) in zip(("above", "below"), curves, strict=True)
    }
    x, y = (covering(*(layer[axis] for layer in layers.values())) for axis in "xy")
    return Drawing(dict(layers), x, y, labels={"y": f"{field_symbol(problem)} at the centre"})

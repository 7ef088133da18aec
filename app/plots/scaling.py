"""The power laws on the two sides of the threshold, and the wiggle that the echoes leave in them."""

import numpy as np

from collapse_lab.solver.common import Array
from collapse_lab.solver.studies import Threshold, Trial

from . import look
from .echoes import ECHOES, draw_echoes
from .figure import Drawing, Figure, covering
from .lingering import LIFETIME, LINGERING, draw_lifetime, draw_lingering
from .search import RUN_TOOLTIPS, SEARCH, distance_label, draw_search, run_points

_LAYERS = {
    "fit": look.line(look.GREY, 1.5, label="fit"),
    "collapses": look.dots(*look.OUTCOMES["collapses"], **RUN_TOOLTIPS),  # type: ignore[arg-type]
    "disperses": look.dots(*look.OUTCOMES["disperses"], **RUN_TOOLTIPS),  # type: ignore[arg-type]
}
SCALING = Figure(
    "scaling",
    "Mass scaling",
    "the slope is γ",
    "The mass inside the peak of 2m/r, as that first reaches 0.99, follows a power law, the same for all "
    "data.",
    ("ln |A − A*|", "ln (first trapped mass)"),
    _LAYERS
    | {"charge fit": look.line(look.GREY, 1.5), "charge": look.dots(look.ORANGE, size=5, label="ln |Q|")},
)
CURVATURE = Figure(
    "curvature",
    "Curvature",
    "the slope is −2γ",
    "Runs just below the threshold disperse, but the largest curvature at their centre grows without bound.",
    ("ln |A − A*|", "ln max |R|"),
    _LAYERS,
)
WIGGLE = Figure(
    "wiggle",
    "Wiggle",
    "all periods, folded",
    "What the power law leaves of the mass repeats with the period Δ/2γ. All runs are folded into one "
    "period, which is drawn twice. The jump is where another peak of 2m/r becomes the first to reach 0.99.",
    ("ln |A − A*|, in periods", "residual of ln M"),
    _LAYERS,
)


def _distances(trials: list[Trial], found: Threshold) -> Array:
    return np.log([abs(found.value_in(trial) - (found.value or 0)) for trial in trials])


def _labels(found: Threshold, more: str = "") -> dict[str, str]:
    return {"x": f"ln {distance_label(found)}{more}"}


def _masses(found: Threshold) -> tuple[list[Trial], Array, Array]:
    trials = [trial for trial in found.scaling_trials if trial.first_trapped_mass and found.type != 1]
    return trials, _distances(trials, found), np.log([trial.first_trapped_mass or 0 for trial in trials])


def draw_scaling(found: Threshold) -> Drawing:
    """Draw the holes' masses and any charges against the distance from the threshold, with their fits."""
    trials, x, y = _masses(found)
    fit = {"fit": {"x": x, "y": found.scaling.line(x)}} if found.scaling else {}
    charges = np.log([abs(trial.first_trapped_charge) for trial in trials if trial.first_trapped_charge])
    if len(charges) == len(x) > 0:
        fit["charge"] = {"x": x, "y": charges}
        fit |= {"charge fit": {"x": x, "y": found.charge.line(x)}} if found.charge else {}
    return Drawing(
        {**fit, "collapses": run_points(found, trials, x, y)},
        covering(x),
        covering(y, charges),
        labels=_labels(found),
    )


def draw_curvature(found: Threshold) -> Drawing:
    """Draw the peak curvature of the runs that disperse against the distance from the threshold."""
    trials = [trial for trial in found.curvature_trials if trial.resolved and not trial.first_trapped_mass]
    x, y = _distances(trials, found), np.log([trial.peak_curvature or 0 for trial in trials])
    fit = {"fit": {"x": x, "y": -2 * found.curvature.line(x)}} if found.curvature else {}
    return Drawing(
        {**fit, "disperses": run_points(found, trials, x, y)}, covering(x), covering(y), labels=_labels(found)
    )


def draw_wiggle(found: Threshold) -> Drawing:
    """Draw what the power law leaves of the masses, folded over two periods."""
    if not (law := found.scaling):
        return Drawing()
    trials, x, y = _masses(found)
    phase, residual = x / law.period % 1, y - law.line(x)
    points = run_points(found, 2 * trials, np.append(phase, phase + 1), np.tile(residual, 2))
    return Drawing({"collapses": points}, (0, 2), covering(residual), labels=_labels(found, ", in periods"))


DRAWERS = {SEARCH: draw_search, ECHOES: draw_echoes}  # all of the threshold's figures
DRAWERS |= {SCALING: draw_scaling, WIGGLE: draw_wiggle, CURVATURE: draw_curvature}
DRAWERS |= {LIFETIME: draw_lifetime, LINGERING: draw_lingering}


def figures_for(found: Threshold) -> list[Figure]:
    """Return the figures that belong to a threshold's type. Until that is known, type II is assumed."""
    of_first_type = [LIFETIME, LINGERING]
    return (
        [SEARCH, *of_first_type]
        if found.type == 1
        else [each for each in DRAWERS if each not in of_first_type]
    )

"""The time to collapse against the amplitude. In a mirror it climbs by a step for each further bounce."""

from collections.abc import Iterable, Sequence

import numpy as np

from collapse_lab.solver import Problem
from collapse_lab.solver.common import Array
from collapse_lab.solver.studies import SweepPoint, Trial, default_ranges, grid_axis

from . import look
from .fates import round_values
from .figure import Drawing, Figure, covering

STAIRCASE = Figure(
    "staircase",
    "Time to collapse",
    "click a point to watch its run",
    "When 2m/r reaches 0.99, at the present steepness. In a mirror each step is one more bounce. The weaker "
    "the field, the more it needs: their number grows as 1/A².",
    ("amplitude A", "Bondi time"),
    {
        "law": look.line(look.GREY, 1.5, "dashed", label="1/A²"),
        "steps": look.line(look.BLUE, 1.2, alpha=0.5),
        "collapses": look.dots(
            look.BLUE, size=6, label="collapses", tooltips=(("A", "@x{%.4g}"), ("t", "@y{%.4g}"))
        ),
        "undecided": look.dots(look.GREY, "triangle", label="still undecided then"),
    },
    log="xy",
    fixed_ticks="xy",
)


def staircase_axes(
    problem: Problem, side: int, ends: Sequence[float] = ()
) -> tuple[list[float], list[float]]:
    """Return the amplitudes and the one steepness. With a single row, more amplitudes are affordable."""
    return grid_axis("amplitude", ends or default_ranges(problem)[0], min(3 * side, 256)), [problem.steepness]


def _points(trials: Iterable[Trial]) -> dict[str, Array]:
    rows = sorted((abs(trial.problem.amplitude), trial.collapse_time or trial.t) for trial in trials)
    return dict(zip("xy", np.reshape(rows, (-1, 2)).T, strict=True))


def draw_staircase(points: Sequence[SweepPoint]) -> Drawing:
    """Draw the time to collapse against the amplitude, and in a mirror the law 1/A²."""
    trials = [point.trial for point in points if point.trial.problem.amplitude]  # a log axis has no 0
    holes = _points(trial for trial in trials if trial.collapse_time)
    waiting = _points(trial for trial in trials if trial.outcome == "undecided")
    x, y = (covering(holes[axis], waiting[axis], log=True) for axis in "xy")
    if not (x and y and len(holes["x"])):
        return Drawing()
    layers = {"collapses": holes, "steps": holes} | ({"undecided": waiting} if len(waiting["x"]) else {})
    if trials[0].problem.mirror:  # through the weakest third, where the law holds best
        weakest = slice(len(holes["x"]) // 3 + 1)
        layers["law"] = {
            "x": np.array(x),
            "y": np.median((holes["y"] * holes["x"] ** 2)[weakest]) / np.square(x),
        }
    return Drawing(dict(layers), x, y, ticks={"x": round_values(*x), "y": round_values(*y)})

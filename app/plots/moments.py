"""A moment of time: the numbers that the page plots of it, its figures, and another code's errors on it."""

import math

import numpy as np

from collapse_lab.solver import Comparison, Moment, Problem
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_FACTORS, field_symbol
from collapse_lab.solver.spacetime import Slice
from collapse_lab.solver.studies import MOST_FILES, film_of

from . import look
from .figure import Drawing, Figure, covering
from .shape import Surface, brightest_of, smooth_picture

_LN_10, _LEAST_DENSITY, _LEAST_LOG_LAPSE = math.log(10), 1e-30, -30.0
_WORDS = {
    "field": ("ũ", "the field"),
    "a": ("a", "stretching of space"),
    "lapse_far": ("α", "the lapse"),
    "mass_aspect": ("m", "mass inside r"),
}
MOMENT_FIGURES = {
    name: Figure(f"moment_{name.removesuffix('_far')}", *words, "", ("r", ""), {"live": look.line(look.BLUE)})
    for name, words in _WORDS.items()
}
COMPARISON = Figure(
    "own_code",
    "Error",
    "your field minus the lab’s",
    "If your code converges, the curves have the same shape, and lie equally far apart. An error that does "
    "not shrink near the outer edge comes from your boundary, and one at r = 0 from your treatment of the "
    "centre.",
    ("r", "size of the error"),
    {
        f"file {n}": look.line(look.degree_colour(n + 1), 1.6, label=f"file {n + 1}")
        for n in range(MOST_FILES)
    },
    "y",
)


def log_density(density: Array) -> Array:
    """Return the logarithm of an energy density, which rounding can make slightly negative."""
    return np.log10(np.maximum(density, _LEAST_DENSITY))


def profiles_of(whole: Slice, problem: Problem) -> dict[str, Array]:
    """Return a slice's curves, under the names of the cards that show them.

    The card of g shows the lapse α, and that of g̃ the speed of light α/a. Both are logarithms there.
    """
    log_lapse = np.maximum(whole.log_lapse, _LEAST_LOG_LAPSE)
    return {
        "u_tilde": whole.u_tilde / FIELD_FACTORS[problem.field],
        "g": log_lapse / _LN_10,
        "g_tilde": (log_lapse + np.log1p(-whole.compactness) / 2) / _LN_10,
        "compactness": whole.compactness,
        "mass_aspect": whole.mass_aspect,
        "density": log_density(whole.density),
        "height": whole.height,
    }


def surface_of(whole: Slice, *, is_assumed: bool) -> Surface:
    """Return a slice's embedding diagram. The part before the first cone may be marked as assumed."""
    return Surface(
        whole.r, whole.height, log_density(whole.density), whole.crossing if is_assumed else math.inf
    )


def shape_at(problem: Problem, time: float, size: tuple[int, int]) -> Array:
    """Paint the shape of space at a time of the distant clock."""
    film = film_of(problem.varied(t_end=max(problem.t_end, time)))
    if time > film.end:
        raise ValueError(film.cautions[0].sentence)
    brightest = brightest_of([log_density(film.at(each).density) for each in film.times(40)])
    return smooth_picture(surface_of(film.at(time), is_assumed=film.is_assumed), brightest, size)


def draw_moment(moment: Moment, name: str) -> Drawing:
    """Draw one profile of a moment, as far as it is known."""
    order = np.argsort(moment.r)
    r, values = moment.r[order], getattr(moment, name)[order]
    labels = {"title": field_symbol(moment.problem)} if name == "field" else {}
    return Drawing({"live": {"x": r, "y": values}}, covering(r), covering(values, 0), labels=labels)


def draw_comparison(comparison: Comparison) -> Drawing:
    """Draw the size of each file's error, on a logarithmic axis."""
    if not comparison.places:
        return Drawing()
    floor = max(1e-4 * min(comparison.largest_errors), 1e-16)
    sizes = [np.maximum(np.abs(each), floor) for each in comparison.differences]
    layers = {
        f"file {n}": {"x": x, "y": y} for n, (x, y) in enumerate(zip(comparison.places, sizes, strict=True))
    }
    # Matplotlib would read what stands between two dollar signs as a formula.
    labels = {f"file {n}": name[-40:].replace("$", "＄") for n, name in enumerate(comparison.names)}
    labels["x"] = "τ" if comparison.tau is None else "r"
    span = (0.0, max(float(each[-1]) for each in comparison.places))
    return Drawing(
        dict(layers), span, covering(*(each[np.isfinite(each)] for each in sizes), log=True), labels=labels
    )

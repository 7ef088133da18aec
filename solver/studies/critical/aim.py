"""Where the search for a threshold looks next.

A run says more than its fate. The mass that it traps falls as a power of the distance from the threshold,
so the masses so far give the exponent and the threshold, and each run gains most of a digit where
bisection gains a third. A bad guess costs one run and can do no harm: only fates move the bracket.

At a threshold of type I the mass does not fall, but the lifetime grows with the logarithm of the distance,
which serves in the same way.
"""

import math
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from ...model.problem import Problem
from ...model.profiles import span_of
from .findings import Threshold

_MARGIN = 0.12  # of the estimated distance: about what the law's wiggle adds to it
_MOST_MISSES, _MOST_POINTS = 3, 6
_STEADY_MASS = 0.8  # a hole that keeps this share of the last one's mass may lie above a mass gap


def unit_amplitude(problem: Problem) -> float:
    """Return the amplitude, with the problem's sign, that makes the field of order one."""
    if problem.profile == "tanh":
        return math.copysign(1, problem.amplitude)
    probe = problem if problem.amplitude else problem.varied(amplitude=problem.radius**-2)
    r = np.linspace(0, problem.radius, 2001)
    size = float(
        max(span_of(probe.data.given_field(r)[0]), np.abs(probe.data.given_momentum.values(r)).sum() * r[1])
    )
    return probe.amplitude / size if size > 1e-30 else probe.amplitude


def _distance(points: Sequence[tuple[float, float]], farthest: float, scale: float) -> float | None:
    """Return how far the last (value, ln M) is from the threshold of the power law that fits best."""
    values, log_masses = np.array(points).T
    if len(points) < 3 or not (np.diff(log_masses[-3:]) < 0).all():
        return None
    distances = farthest * np.geomspace(1e-14, 1, 4000)
    x = np.log(np.abs(values - values[-1]) + distances[:, None])
    # The line goes through the last point, and the runs far from the threshold count least.
    x, y = x[:, :-1] - x[:, -1:], log_masses[:-1] - log_masses[-1]
    weights = 1 / (1 + (np.abs(values[:-1] - values[-1]) / (0.3 * scale)) ** 2)
    slopes = (x * y) @ weights / ((x * x) @ weights)
    best = int(((slopes[:, None] * x - y) ** 2 @ weights).argmin())
    return float(distances[best]) if 0 < best < len(distances) - 1 else None


def _guides(known: Threshold) -> list[tuple[float, float]]:
    """Return the value of each of the last collapses, with ln M, or with minus its lifetime above a gap."""
    holes = [each for each in known.search_trials if each.first_trapped_mass][-_MOST_POINTS:]
    masses = [each.first_trapped_mass or 0 for each in holes]
    if known.until and len(masses) > 1 and masses[-1] > _STEADY_MASS * masses[-2]:
        return [(known.value_in(each), -(each.lifetime or 0)) for each in holes[-4:]]
    return [(known.value_in(each), math.log(mass)) for each, mass in zip(holes, masses, strict=True)]


class Aim:
    """Chooses values that narrow a bracket to a relative `width`, guided by the holes' masses."""

    def __init__(self, width: float) -> None:
        self._width, self._misses = width, 0
        self._last: tuple[float, float] | None = None  # `upper` before the last guided run, and its distance

    def next_value(self, known: Threshold) -> float:
        """Return the value to try next: just above the estimated threshold, or else halfway."""
        lower, upper = known.lower, known.upper
        assert lower is not None and upper is not None
        sign, span, wanted = (
            math.copysign(1, upper - lower),
            abs(upper - lower),
            0.9 * self._width * known.scale,
        )
        if known.scale == abs(upper) and lower * upper > 0 and not 0.5 <= upper / lower <= 2:
            return math.copysign(math.sqrt(lower * upper), upper)
        last, self._last = self._last, None
        if last and upper == last[0]:  # it dispersed, so the threshold is only a little above it
            return lower + sign * min(max(_MARGIN * span, wanted), span / 2)
        distance = _distance(points, span, known.scale) if (points := _guides(known)) else None
        self._misses = self._misses + 1 if last and distance and distance > last[1] / 2 else 0
        if distance is None or self._misses >= _MOST_MISSES:
            return self._without_guide(known)
        self._last = (upper, distance)
        if distance < 0.8 * wanted:
            return upper - sign * wanted
        return upper - sign * max(distance - max(_MARGIN * distance, wanted / 2), distance / 2)

    def _without_guide(self, known: Threshold) -> float:
        """Return the bracket's middle. If runs that do not collapse last long, try to need fewer of those."""
        assert known.lower is not None and known.upper is not None
        if not known.until:
            return (known.lower + known.upper) / 2
        misses = len([*takewhile(lambda each: not each.first_trapped_mass, reversed(known.search_trials))])
        return known.upper + (known.lower - known.upper) / 2 ** max(misses, 1)

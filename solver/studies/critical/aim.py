"""Where the search for a threshold looks next.

A run says more than its fate. The mass that it traps falls as a power of the distance from the threshold,
so the masses so far give the exponent and the threshold, and each run gains most of a digit where
bisection gains a third. A bad guess costs one run and can do no harm: only fates move the bracket.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...model.problem import Problem
from ..trial import Trial

_MARGIN = 0.12  # of the estimated distance: about what the law's wiggle adds to it
_MOST_MISSES, _MOST_POINTS = 3, 6


def unit_amplitude(problem: Problem) -> float:
    """Return the amplitude, with the problem's sign, that makes the field of order one."""
    if problem.profile == "tanh":
        return math.copysign(1, problem.amplitude)
    probe = problem if problem.amplitude else problem.varied(amplitude=problem.radius**-2)
    r = np.linspace(0, problem.radius, 2001)
    size = float(
        max(np.ptp(probe.data.given_field(r)[0]), np.abs(probe.data.given_momentum.values(r)).sum() * r[1])
    )
    return probe.amplitude / size if size > 1e-30 else probe.amplitude


def _distance(points: Sequence[tuple[float, float]], farthest: float) -> float | None:
    """Return how far the last (amplitude, ln M) is from the threshold of the power law that fits best."""
    amplitudes, log_masses = np.array(points).T
    if len(points) < 3 or not (np.diff(log_masses[-3:]) < 0).all():
        return None
    distances = farthest * np.geomspace(1e-14, 1, 4000)
    x = np.log(np.abs(amplitudes - amplitudes[-1]) + distances[:, None])
    # The line goes through the last point, and the runs far from the threshold count least.
    x, y = x[:, :-1] - x[:, -1:], log_masses[:-1] - log_masses[-1]
    weights = 1 / (1 + (np.abs(amplitudes[:-1] / amplitudes[-1] - 1) / 0.3) ** 2)
    slopes = (x * y) @ weights / ((x * x) @ weights)
    best = int(((slopes[:, None] * x - y) ** 2 @ weights).argmin())
    return float(distances[best]) if 0 < best < len(distances) - 1 else None


class Aim:
    """Chooses amplitudes that narrow a bracket to a relative `width`, guided by the holes' masses."""

    def __init__(self, width: float) -> None:
        self._width, self._misses = width, 0
        self._last: tuple[float, float] | None = None  # `upper` before the last guided run, and its distance

    def next_amplitude(self, lower: float, upper: float, trials: Sequence[Trial]) -> float:
        """Return the amplitude to try next: just above the estimated threshold, or else halfway."""
        sign, span, wanted = math.copysign(1, upper), abs(upper - lower), 0.9 * self._width * abs(upper)
        if upper / lower > 2:
            return sign * math.sqrt(lower * upper)
        last, self._last = self._last, None
        if last and upper == last[0]:  # it dispersed, so the threshold is only a little above it
            return lower + sign * min(max(_MARGIN * span, wanted), span / 2)
        points = [
            (t.problem.amplitude, math.log(t.first_trapped_mass)) for t in trials if t.first_trapped_mass
        ]
        distance = _distance(points[-_MOST_POINTS:], span) if points else None
        self._misses = self._misses + 1 if last and distance and distance > last[1] / 2 else 0
        if distance is None or self._misses >= _MOST_MISSES:
            return (lower + upper) / 2
        self._last = (upper, distance)
        if distance < 0.8 * wanted:
            return upper - sign * wanted
        return upper - sign * max(distance - max(_MARGIN * distance, wanted / 2), distance / 2)

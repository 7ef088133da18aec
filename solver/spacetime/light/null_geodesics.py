"""A null geodesic, backwards in time: through the run's metric, and before t = 0 through ingoing Vaidya.

With P = dt/ds, C = 2m/r and D = (u − ũ)², a ray is described by y = rP and by β = 2ry/(1 + y²). In flat space
2 arctan y is its angle from the radius and β its impact parameter. Against its turn ϕ,

    y' = S − (1 + y²)/2,    (ln β)' = Cy/2 + S (1 − y²) / y(1 + y²),    t' = ry/g,    S = (C − V/2) y² + D/2,

and it bends by 2S/(1 + y²). So empty space gives no bending and no shift, whatever the step. Before t = 0,
y = 1/rp, S = C − V/2, the first term of (ln β)' is −C/2y, and the ingoing ray's r₀ takes the place of t.
V is 0 for the paper's field, and Q²/r² outside a charge.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.jit import kernel, stage

RADIUS, LOG_G, MASS, EXCESS, POTENTIAL = range(5)  # of a table; the last three are m + Vr/2, D and Vr²
_MOST_STEPS = 200_000
_ABRUPT = 15.0  # the three later stages' rates of time, over the first's
_FAR = 10.0  # in b over the pace: with y as large, what is left of the bending is negligible


class Metric(NamedTuple):
    """Cone n is `table[starts[n] : starts[n + 1]]`, at radii of its own."""

    times: Array
    starts: Array
    table: Array
    points_per_cell: int
    least_g: float  # a horizon can be thinner than a step, but g shows what lies behind one
    static_within: float  # before t = 0 the matter inside this radius stood still, and did not fall in


@stage
def _on_cone(
    metric: Metric, cone: int, r: float, hints: Array, side: int
) -> tuple[float, float, float, float, float]:
    """Return ln g, m + Vr/2, D, a cell's width and Vr² on one cone. Beyond its end there is no field."""
    table, first, last = metric.table, metric.starts[cone], metric.starts[cone + 1] - 1
    if r >= table[last, RADIUS]:
        return 0.0, table[last, MASS], 0.0, r, table[last, POTENTIAL]
    at = min(first + hints[side], last - 1)
    while at > first and table[at, RADIUS] > r:
        at -= 1
    while table[at + 1, RADIUS] <= r:
        at += 1
    hints[side], spacing = at - first, table[at + 1, RADIUS] - table[at, RADIUS]
    far = max(r - table[at, RADIUS], 0.0) / spacing
    near = 1 - far
    return (
        near * table[at, LOG_G] + far * table[at + 1, LOG_G],
        near * table[at, MASS] + far * table[at + 1, MASS],
        near * table[at, EXCESS] + far * table[at + 1, EXCESS],
        spacing * metric.points_per_cell,
        near * table[at, POTENTIAL] + far * table[at + 1, POTENTIAL],
    )


@stage
def _rates(
    metric: Metric, hints: Array, y: float, beta: float, time: float, is_past: bool
) -> tuple[float, float, float, float, float, float]:
    """Return the rates of y, β, the time and the bending, then how fast the metric changes, and 1 − 2m/r.

    The rates are against a parameter in which y grows e-fold in flat space.
    """
    r, turning = beta * (1 + y * y) / (2 * y), -2 * y / (1 + y * y)
    if is_past:
        _, mass, _, cell, squared = _on_cone(metric, 0, max(time, 0.0), hints, 0)
        compactness, first = (2 * mass - squared / r) / r, max(time, 1e-100)
        source = compactness - squared / (2 * r * r)
        drift, time_rate = -compactness / (2 * y), r * (1 - (2 * mass - squared / first) / first) / (2 * y)
        haste = abs(turning * time_rate) / cell if time > 0 else 0.0
    else:
        cone, times = hints[2], metric.times
        while cone > 0 and times[cone] > time:
            cone -= 1
        while cone + 2 < len(times) and times[cone + 1] < time:
            cone += 1
        hints[2], later = cone, min(cone + 1, len(times) - 1)
        duration = max(times[later] - times[cone], 1e-300)
        share = min(max((time - times[cone]) / duration, 0.0), 1.0)
        before, after = _on_cone(metric, cone, r, hints, 0), _on_cone(metric, later, r, hints, 1)
        g = math.exp(before[0] + share * (after[0] - before[0]))
        if not g > metric.least_g:
            return math.nan, math.nan, math.nan, math.nan, 1.0, 0.0
        potential = (before[4] + share * (after[4] - before[4])) / (r * r)
        compactness = 2 * (before[1] + share * (after[1] - before[1])) / r - potential
        source = (compactness - potential / 2) * y * y + (before[2] + share * (after[2] - before[2])) / 2
        drift, time_rate = compactness * y / 2, r * y / g
        # How fast it crosses ingoing rays, which carry the field; and how fast the redshift changes.
        crossing = r / (2 * y * min(before[3], after[3]))
        haste = abs(turning) * max(crossing, time_rate * abs(after[0] - before[0]) / duration * (time > 0))
        haste = max(haste, abs(turning) * r * (1 - compactness) * y / (4 * before[3]))
    y_rate = turning * (source - (1 + y * y) / 2)
    beta_rate = turning * (drift + source * (1 - y * y) / (y * (1 + y * y)))
    haste = max(haste, 1.0, abs(y_rate) / y, abs(beta_rate))
    return (
        y_rate,
        beta * beta_rate,
        turning * time_rate,
        -turning * 2 * source / (1 + y * y),
        haste,
        1 - compactness,
    )


@stage
def _follow(
    metric: Metric, camera: float, time: float, angle: float, pace: float, faintest: float
) -> tuple[float, float]:
    """Follow one ray back from the camera to the sky, and return its bending and its frequency ratio."""
    hints = np.zeros(3, np.int64)
    hints[2] = max(len(metric.times) - 2, 0)
    gap = _rates(metric, hints, 1.0, camera, time, False)[5]
    y = math.tan(angle / 2) / math.sqrt(gap)
    beta, bending, is_past = 2 * camera * y / (1 + y * y), angle - 2 * math.atan(y), False
    care = 1.0
    for _ in range(_MOST_STEPS):
        r = beta * (1 + y * y) / (2 * y)
        a = _rates(metric, hints, y, beta, time, is_past)
        gap, step = a[5], pace / a[4]
        if is_past and min(y, r / camera) * pace > _FAR:
            energy = (gap / y + y) / (2 * r)
            return bending, 1 / (camera * energy * math.sin(angle))
        if not is_past:
            if not gap > faintest:
                break
            is_clear = not metric.static_within or (r >= metric.static_within and gap * y * y > 1)
            if is_clear and time < 1e-3 * step * abs(a[2]):
                bending += 2 * (math.atan(y) - math.atan(gap * y))
                y, time, is_past = gap * y, r, True
                beta = 2 * r * y / (1 + y * y)
                continue
            if is_clear:
                step = min(step, 0.9 * time / abs(a[2]))
        step *= care
        half = step / 2
        b = _rates(metric, hints, y + half * a[0], beta + half * a[1], time + half * a[2], is_past)
        c = _rates(metric, hints, y + half * b[0], beta + half * b[1], time + half * b[2], is_past)
        d = _rates(metric, hints, y + step * c[0], beta + step * c[1], time + step * c[2], is_past)
        if not (is_past or abs(b[2]) + abs(c[2]) + abs(d[2]) < _ABRUPT * abs(a[2])):
            care /= 4  # it met the layer at the horizon, where g falls within a hair's breadth
            if care < 1e-9:
                break
            continue
        care = min(2 * care, 1.0)
        y += step / 6 * (a[0] + 2 * (b[0] + c[0]) + d[0])
        beta += step / 6 * (a[1] + 2 * (b[1] + c[1]) + d[1])
        time += step / 6 * (a[2] + 2 * (b[2] + c[2]) + d[2])
        bending += step / 6 * (a[3] + 2 * (b[3] + c[3]) + d[3])
        if not (y > 0 and beta > 0):
            break
    return math.nan, math.nan


@kernel
def trace(metric: Metric, camera: float, times: Array, angles: Array, pace: float, faintest: float) -> Array:
    """Return each ray's bending and frequency ratio, as [ray, 2].

    They are NaN for a ray that comes from behind a horizon, or nearer to one than 1 − 2m/r = `faintest`.
    """
    results = np.empty((len(angles), 2))
    for ray in range(len(angles)):
        results[ray, 0], results[ray, 1] = _follow(metric, camera, times[ray], angles[ray], pace, faintest)
    return results

"""The compiled loops that follow a polar slice through a table of the space-time."""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.jit import kernel, stage

# The rows of a table of cones, whose first label is t or τ and whose second is r. The speed is g̃ per unit of
# the first label's time, so that a slice has d(label)/dr = −1/speed.
LOG_SPEED, FIELD, COMPACTNESS = range(3)
# A slice has the rows FIELD and COMPACTNESS too, and these besides. Its SLOPE is d(2m/r)/dr.
LOG_LAPSE, MOMENTUM, SLOPE, T, TAU = 0, 3, 4, 5, 6
ROWS = 7
_RAY_RADIUS = 0  # the first row of a table of rays
_POINTS = 6  # of an interpolating polynomial, at most
_MOST_UNEVEN = 1.3  # for dt/dr within a step. Beyond it the horizon is near, and τ is a better label than t
_SWING = 0.03  # in the logarithm of the speed, by which a polynomial may differ from a straight line
_LEAST_GAP = 1e-12


class Chart(NamedTuple):
    """Some quantities on a grid, as `values[row, i, j]` at the labels x[i] and y[j]."""

    x: Array
    y: Array
    values: Array


@stage
def _weights(nodes: Array, at: float, points: int, weights: Array) -> int:
    """Fill in the weights of the nearest nodes for a value and for its slope, and return the first node."""
    count, low, high = min(points, len(nodes)), 0, len(nodes)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if nodes[middle] <= at else (low, middle)
    first = max(min(low + 1 - count // 2, len(nodes) - count), 0)
    for own in range(count):
        value, slope, scale = 1.0, 0.0, 1.0
        for other in range(count):
            if other != own:
                distance = at - nodes[first + other]
                value, slope = value * distance, slope * distance + value
                scale *= nodes[first + own] - nodes[first + other]
        weights[0, own], weights[1, own] = value / scale, slope / scale
    return first


@stage
def _look_up(chart: Chart, x: float, y: float, rows: int, points: int, weights: Array, found: Array) -> None:
    """Fill `found[row]` with the value of the first rows at a point, and with their slopes in x and y."""
    i, j = _weights(chart.x, x, points, weights[0]), _weights(chart.y, y, points, weights[1])
    for row in range(rows):
        value = by_x = by_y = 0.0
        for near_x in range(min(points, len(chart.x))):
            along = slope = 0.0
            for near_y in range(points):
                entry = chart.values[row, i + near_x, j + near_y]
                along, slope = along + weights[1, 0, near_y] * entry, slope + weights[1, 1, near_y] * entry
            value, by_y = value + weights[0, 0, near_x] * along, by_y + weights[0, 0, near_x] * slope
            by_x += weights[0, 1, near_x] * along
        found[row, 0], found[row, 1], found[row, 2] = value, by_x, by_y


@stage
def _interpolate(nodes: Array, values: Array, at: float, weights: Array) -> float:
    first, total = _weights(nodes, at, _POINTS, weights), 0.0
    for near in range(min(_POINTS, len(nodes))):
        total += weights[0, near] * values[first + near]
    return total


@kernel
def resampled(nodes: Array, values: Array, wanted: Array) -> Array:
    """Interpolate rows of values to other places. Beyond the last node, they keep their last value."""
    result, weights = np.empty((len(values), len(wanted))), np.empty((2, _POINTS))
    for place in range(len(wanted)):
        first = _weights(nodes, min(wanted[place], nodes[-1]), _POINTS, weights)
        for row in range(len(values)):
            result[row, place] = 0.0
            for near in range(min(_POINTS, len(nodes))):
                result[row, place] += weights[0, near] * values[row, first + near]
    return result


@stage
def _rates_on_cones(
    chart: Chart, label: float, r: float, rows: int, weights: Array, found: Array
) -> tuple[float, float]:
    """Return the slopes in r of a slice's label, and of the logarithm of its distance from the next slice.

    After the last cone, nothing is taken to change.
    """
    label = min(label, chart.x[-1])
    _look_up(chart, label, r, 1, 2, weights, found)
    on_straight_line = found[LOG_SPEED, 0]
    _look_up(chart, label, r, rows, _POINTS, weights, found)
    if abs(found[LOG_SPEED, 0] - on_straight_line) > _SWING:  # at the front of a horizon
        _look_up(chart, label, r, rows, 2, weights, found)
    slowness = math.exp(-found[LOG_SPEED, 0])
    return -slowness, slowness * found[LOG_SPEED, 1]


@stage
def _step_on_cones(
    chart: Chart, label: float, start: float, end: float, weights: Array, found: Array
) -> tuple[float, float, float]:
    """Take a Runge–Kutta step in r. Return both changes, and by what factor the slope varies within it."""
    step, middle = end - start, (start + end) / 2
    first, first_growth = _rates_on_cones(chart, label, start, 1, weights, found)
    second, second_growth = _rates_on_cones(chart, label + step / 2 * first, middle, 1, weights, found)
    third, third_growth = _rates_on_cones(chart, label + step / 2 * second, middle, 1, weights, found)
    fourth, fourth_growth = _rates_on_cones(chart, label + step * third, end, 1, weights, found)
    return (
        step / 6 * (first + 2 * second + 2 * third + fourth),
        step / 6 * (first_growth + 2 * second_growth + 2 * third_growth + fourth_growth),
        max(min(second, third, fourth) / first, math.exp(abs(step * first_growth))),
    )


@kernel
def through_cones(outside: Chart, taus: Array, inside: Chart, t: float, start: float, r: Array) -> Array:
    """Follow the slice through the event (t, start) inwards, and return its rows at the ascending radii `r`.

    `outside` has the run's cones by their t, and `taus` gives their τ. `inside` has cones by their τ, and may
    be empty. The lapse is relative to the time t at the start. Beyond the start, all is NaN.
    """
    result, weights, found = np.full((ROWS, len(r)), np.nan), np.empty((2, 2, _POINTS)), np.empty((3, 3))
    chart, is_inside, label, log_distance, here = outside, False, t, 0.0, start
    for point in range(len(r) - 1, -1, -1):
        if r[point] > start:
            continue
        change, growth, unevenness = _step_on_cones(chart, label, here, r[point], weights, found)
        if not (is_inside or unevenness < _MOST_UNEVEN) and len(inside.x) and r[point] <= inside.y[-1]:
            known = min(label, outside.x[-1])
            _look_up(outside, known, 0.0, 1, _POINTS, weights, found)
            log_distance += found[LOG_SPEED, 0] + found[LOG_SPEED, 1] * (label - known)
            chart, is_inside, label = inside, True, _interpolate(outside.x, taus, known, weights[0])
            change, growth, _ = _step_on_cones(chart, label, here, r[point], weights, found)
        label, log_distance, here = label + change, log_distance + growth, r[point]

        slope = _rates_on_cones(chart, label, here, 3, weights, found)[0]
        gap = min(max(1 - found[COMPACTNESS, 0], _LEAST_GAP), 1.0)
        result[LOG_LAPSE, point] = found[LOG_SPEED, 0] - math.log(gap) / 2 + log_distance
        result[FIELD, point], result[COMPACTNESS, point] = found[FIELD, 0], 1 - gap
        result[MOMENTUM, point] = -slope * found[FIELD, 1] * math.sqrt(gap)
        result[SLOPE, point] = found[COMPACTNESS, 2] + slope * found[COMPACTNESS, 1]
        result[T, point], result[TAU, point] = math.inf, label
        if not is_inside:
            result[T, point] = label
            result[TAU, point] = _interpolate(outside.x, taus, min(label, outside.x[-1]), weights[0])
    return result


@stage
def _rates_on_rays(
    rays: Chart, out: float, inward: float, rows: int, weights: Array, found: Array
) -> tuple[float, float]:
    """Return how fast a slice crosses the outgoing and the ingoing rays. Each kind gives half of dr."""
    _look_up(rays, out, inward, rows, _POINTS, weights, found)
    return 0.5 / found[_RAY_RADIUS, 1], 0.5 / found[_RAY_RADIUS, 2]


@kernel
def through_rays(rays: Chart, start: float, r: Array) -> Array:
    """Follow a slice outwards from the radius at which it crosses the first outgoing ray.

    Return each row of the table at the ascending radii `r`, and then its slopes along both kinds of ray.
    """
    rows = len(rays.values)
    result, weights, found = np.empty((3, rows, len(r))), np.empty((2, 2, _POINTS)), np.empty((rows, 3))
    out, here = rays.x[0], start
    inward = _interpolate(rays.values[_RAY_RADIUS, 0], rays.y, start, weights[0])
    for point in range(len(r)):
        step = r[point] - here
        out1, in1 = _rates_on_rays(rays, out, inward, 1, weights, found)
        out2, in2 = _rates_on_rays(rays, out + step / 2 * out1, inward + step / 2 * in1, 1, weights, found)
        out3, in3 = _rates_on_rays(rays, out + step / 2 * out2, inward + step / 2 * in2, 1, weights, found)
        out4, in4 = _rates_on_rays(rays, out + step * out3, inward + step * in3, 1, weights, found)
        out += step / 6 * (out1 + 2 * out2 + 2 * out3 + out4)
        inward += step / 6 * (in1 + 2 * in2 + 2 * in3 + in4)
        out1, in1 = _rates_on_rays(rays, out, inward, rows, weights, found)
        for row in range(rows):
            result[0, row, point] = found[row, 0]
            result[1, row, point], result[2, row, point] = 2 * in1 * found[row, 2], 2 * out1 * found[row, 1]
        here = r[point]
    return result

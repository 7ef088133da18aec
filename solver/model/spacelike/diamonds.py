"""The space-time between a polar slice and the cone that leaves its centre, in double-null coordinates.

Each point is named by where its outgoing and its ingoing ray left the slice. With w = r ũ,

    r_uv = 2m r_u r_v / (r² (1 − 2m/r)),    w_uv = ũ r_uv,    m_v = (1 − 2m/r) r² ũ_v² / 2r_v.

Every rule is a midpoint rule, on a diamond of rays or on its edge, so the error is a series in even powers
of the spacing. The centre touches one corner only, and what happens there later cannot disturb it.
"""

import math

import numpy as np

from solver.common.arrays import Array
from solver.common.jit import kernel, stage

# The rows of a cone, and of the points that lie equally far from the slice.
R, FIELD, MASS = range(3)


@stage
def _grown(mass: float, r: float, gain: float, plain_gain: float) -> float:
    """dm = (1 − 2m/r) gain + plain_gain"""
    return (mass * (r - gain) + r * (gain + plain_gain)) / (r + gain)


@stage
def _along_ray(mass: float, r: float, field: float, next_r: float, next_field: float) -> float:
    middle = (r + next_r) / 2
    return _grown(mass, middle, (middle * (next_field - field)) ** 2 / (2 * (next_r - r)), 0.0)


@stage
def _leave_slice(on_slice: Array, momentum: Array, has_lapse: bool, first: Array) -> float:
    """Fills in the slice's mass, and the points half a cell later. Returns the mass that moves inwards."""
    r, field, mass, inwards = on_slice[R], on_slice[FIELD], on_slice[MASS], 0.0
    for cell in range(len(r) - 1):
        middle, width = (r[cell] + r[cell + 1]) / 2, r[cell + 1] - r[cell]
        slope, given = (field[cell + 1] - field[cell]) / width, (momentum[cell] + momentum[cell + 1]) / 2
        weight, scaled = middle * middle * width / 2, given if has_lapse else 0.0
        gains = weight * (slope * slope + scaled * scaled), weight * (given * given - scaled * scaled)
        mass[cell + 1] = _grown(mass[cell], middle, gains[0], gains[1])
        compactness = (mass[cell] + mass[cell + 1]) / middle
        rate = given if has_lapse else given / math.sqrt(max(1 - compactness, 1e-300))
        inwards += weight * (1 - compactness) * (slope + rate) ** 2 / 2
        # The diamond's lower half lies before the slice, on which r stands still.
        bend = -compactness / (middle * (1 - compactness)) * width * width / 8
        w = (r[cell] * field[cell] + r[cell + 1] * field[cell + 1]) / 2 + middle * rate * width / 2
        first[R, cell] = middle + bend
        first[FIELD, cell] = (w + bend * (field[cell] + field[cell + 1]) / 2) / first[R, cell]
        first[MASS, cell] = _along_ray(mass[cell], r[cell], field[cell], first[R, cell], first[FIELD, cell])
    return inwards


@stage
def _next_points(before: Array, last: Array, new: Array, count: int) -> None:
    for n in range(count):
        west, east, south = last[R, n], last[R, n + 1], before[R, n + 1]
        mass = last[MASS, n] + last[MASS, n + 1]
        pull = 4 * mass / ((west + east) * (west + east - 2 * mass))
        product, lead = (east - south) * (west - south), 1 - pull * ((east + west) / 2 - south)
        bend = 2 * pull * product / (lead + math.sqrt(lead * lead - pull * pull * product))
        r = west + (east - south) + bend
        w = west * last[FIELD, n] + (east * last[FIELD, n + 1] - south * before[FIELD, n + 1])
        field = (w + bend * (last[FIELD, n] + last[FIELD, n + 1]) / 2) / r
        new[R, n], new[FIELD, n] = r, field
        new[MASS, n] = _along_ray(last[MASS, n], west, last[FIELD, n], r, field)


@stage
def _is_untrapped(last: Array, new: Array, count: int) -> bool:
    good = 0
    for n in range(count):
        good += (new[R, n] > last[R, n]) & (2 * new[MASS, n] < new[R, n])
    return good == count


@stage
def _make_areal(r: Array, field: Array) -> None:
    """From the isotropic radius x: r = ψ² x, with (x ψ)″ = −x ψ ũ′²/4 and ψ → 1."""
    x, height, slope = 0.0, 0.0, 1.0
    for cell in range(len(r) - 1):
        width, load = r[cell + 1] - x, (field[cell + 1] - field[cell]) ** 2 / 16
        rise = (width * slope - 2 * load * height) / (1 + load)
        x, height, slope = r[cell + 1], height + rise, slope - 2 * load * (2 * height + rise) / width
        r[cell + 1] = height * abs(height) / x
    for point in range(len(r)):
        r[point] /= slope * abs(slope)


@kernel
def to_cone(
    r: Array, field: Array, momentum: Array, has_lapse: bool, is_isotropic: bool
) -> tuple[Array, float, float]:
    """The cone, on the ingoing rays from `r`; the slice's mass, and how much of that moves inwards.

    `momentum` is n·∇ũ, or if it `has_lapse` that over √(1 − 2m/r). The mass is NaN if any light is trapped.
    """
    points = len(r)
    layers, cone = np.zeros((3, 3, points)), np.zeros((3, points))
    for point in range(points):
        layers[0, R, point], layers[0, FIELD, point] = r[point], field[point]
    if is_isotropic:
        _make_areal(layers[0, R], field)
    inwards = _leave_slice(layers[0], momentum, has_lapse, layers[1])
    mass, cone[FIELD, 0] = layers[0, MASS, points - 1], field[0]
    for point in range(1, points):
        last, new = layers[(point - 1) % 3], layers[point % 3]
        if point > 1:
            _next_points(layers[(point - 2) % 3], last, new, points - point)
        if not _is_untrapped(last, new, points - point):
            return cone, math.nan, inwards
        for row in range(3):
            cone[row, point] = new[row, 0]
    return cone, mass, inwards

"""The space-time between a polar slice and the cone that leaves its centre, in double-null coordinates.

Each point is named by where its outgoing and its ingoing ray left the slice. With w = r ũ, f = 1 − 2m/r and
the potential U of matter/equations.py,

    r_uv = (2m/r² − r U) r_u r_v / f,    w_uv = ũ r_uv + U′ w r_u r_v / f,
    m_v = f r² ũ_v² / 2r_v + r² U r_v / 2.

Every rule is a midpoint rule, on a diamond of rays or on its edge, so the error is a series in even powers
of the spacing. The centre touches one corner only, and what happens there later cannot disturb it.
"""

import math

import numpy as np

from ...common.arrays import Array
from ...common.jit import kernel, stage
from ..matter import equations
from ..matter.equations import Couplings

# The rows of a cone, and of the points that lie equally far from the slice.
R, FIELD, MASS = range(3)
_MOST_SHOTS, _SETTLED = 2000, 1e-14  # for the conformal factor at the centre


@stage
def _grown(mass: float, r: float, gain: float, plain_gain: float) -> float:
    """Return the mass after a step of dm = (1 − 2m/r) gain + plain_gain, by the midpoint rule."""
    return (mass * (r - gain) + r * (gain + plain_gain)) / (r + gain)


@stage
def _along_ray(
    mass: float, r: float, field: float, next_r: float, next_field: float, couplings: Couplings
) -> float:
    middle, width = (r + next_r) / 2, next_r - r
    potential = equations.potential_deficit(couplings, middle, ((field + next_field) / 2) ** 2) * width / 2
    return _grown(mass, middle, (middle * (next_field - field)) ** 2 / (2 * width), potential)


@stage
def _leave_slice(
    on_slice: Array, momentum: Array, has_lapse: bool, couplings: Couplings, first: Array
) -> float:
    """Fill in the slice's mass, and the points half a cell later. Return the mass that moves inwards."""
    r, field, mass, inwards = on_slice[R], on_slice[FIELD], on_slice[MASS], 0.0
    for cell in range(len(r) - 1):
        middle, width = (r[cell] + r[cell + 1]) / 2, r[cell + 1] - r[cell]
        slope, given = (field[cell + 1] - field[cell]) / width, (momentum[cell] + momentum[cell + 1]) / 2
        weight, scaled = middle * middle * width / 2, given if has_lapse else 0.0
        mean = (field[cell] + field[cell + 1]) / 2
        potential = equations.potential(couplings, mean * mean)
        plain_gain = weight * (given * given - scaled * scaled + potential)
        mass[cell + 1] = _grown(mass[cell], middle, weight * (slope * slope + scaled * scaled), plain_gain)
        compactness = (mass[cell] + mass[cell + 1]) / middle
        rate = given if has_lapse else given / math.sqrt(max(1 - compactness, 1e-300))
        inwards += weight * ((1 - compactness) * (slope + rate) ** 2 + potential) / 2
        # The diamond's lower half lies before the slice, on which r stands still.
        area = -width * width / (8 * (1 - compactness))
        bend = (compactness / middle - middle * potential) * area
        w = (r[cell] * field[cell] + r[cell + 1] * field[cell + 1]) / 2 + middle * rate * width / 2
        first[R, cell] = middle + bend
        first[FIELD, cell] = (
            w + (bend + equations.restoring_rate(couplings, middle, mean * mean) * area) * mean
        ) / first[R, cell]
        first[MASS, cell] = _along_ray(
            mass[cell], r[cell], field[cell], first[R, cell], first[FIELD, cell], couplings
        )
    return inwards


@stage
def _next_points(before: Array, last: Array, new: Array, count: int, couplings: Couplings) -> None:
    """Compute the next row of points, each as the top of a diamond of light rays."""
    for n in range(count):
        west, east, south = last[R, n], last[R, n + 1], before[R, n + 1]
        mass = last[MASS, n] + last[MASS, n + 1]
        middle, mean = (west + east) / 2, (last[FIELD, n] + last[FIELD, n + 1]) / 2
        per_gap = 1 / (middle * (middle - mass))
        spring = equations.restoring_rate(couplings, middle, mean * mean) * middle * middle * per_gap
        gravity = (mass - middle * equations.potential_deficit(couplings, middle, mean * mean)) * per_gap
        product, lead = (east - south) * (west - south), 1 - gravity * (middle - south)
        bend = 2 * gravity * product / (lead + math.sqrt(lead * lead - gravity * gravity * product))
        r = west + (east - south) + bend
        w = west * last[FIELD, n] + (east * last[FIELD, n + 1] - south * before[FIELD, n + 1])
        area = (east - south + bend / 2) * (west - south + bend / 2)
        field = (w + (bend + spring * area) * mean) / r
        new[R, n], new[FIELD, n] = r, field
        new[MASS, n] = _along_ray(last[MASS, n], west, last[FIELD, n], r, field, couplings)


@stage
def _is_untrapped(last: Array, new: Array, count: int) -> bool:
    good = 0
    for n in range(count):
        good += (new[R, n] > last[R, n]) & (2 * new[MASS, n] < new[R, n])
    return good == count


@stage
def _shoot(x: Array, field: Array, couplings: Couplings, far: float, r: Array) -> float:
    """Fill in r = ψ² x from ψ = 1 at the centre, and return ψ at infinity. `far` is its last guess."""
    height, slope = 0.0, 1.0  # of x ψ
    for cell in range(len(x) - 1):
        width, rise, load = x[cell + 1] - x[cell], 0.0, 0.0
        potential = equations.potential(couplings, ((field[cell] + field[cell + 1]) / 2) ** 2)
        weight = potential * (width / (far * far)) ** 2
        for _ in range(8 if equations.has_potential(couplings) else 1):
            psi = (2 * height + rise) / (x[cell] + x[cell + 1])
            load = ((field[cell + 1] - field[cell]) ** 2 + weight * psi**4) / 16
            rise = (width * slope - 2 * load * height) / (1 + load)
        height, slope = height + rise, slope - 2 * load * (2 * height + rise) / width
        r[cell + 1] = height * abs(height) / x[cell + 1]
    return slope


@stage
def _make_areal(x: Array, field: Array, couplings: Couplings, r: Array) -> bool:
    """Fill in the areal radius r from the isotropic radius x, and return whether there is one.

    The conformal factor ψ obeys (x ψ)″ = −x ψ (ũ′² + ψ⁴ U)/4, and tends to 1 far away.
    Scaling ψ only scales U. From ψ = 1 the shots rise to the weaker of the two solutions.
    """
    far = 1.0
    for _ in range(_MOST_SHOTS):
        before, far = far, _shoot(x, field, couplings, far, r)
        if not far > 0:
            break
        if abs(far - before) <= _SETTLED or not equations.has_potential(couplings):
            for point in range(len(r)):
                r[point] /= far * far
            return True
    return False


@kernel
def to_cone(
    r: Array, field: Array, momentum: Array, has_lapse: bool, is_isotropic: bool, couplings: Couplings
) -> tuple[Array, float, float]:
    """Return the cone on the ingoing rays from `r`, the slice's mass, and how much of that moves inwards.

    `momentum` is n·∇ũ, or if it `has_lapse` that over √(1 − 2m/r). The mass is NaN if any light is trapped.
    """
    points = len(r)
    layers, cone = np.zeros((3, 3, points)), np.zeros((3, points))
    for point in range(points):
        layers[0, R, point], layers[0, FIELD, point] = r[point], field[point]
    if is_isotropic and not _make_areal(r, field, couplings, layers[0, R]):
        return cone, math.nan, 0.0
    inwards = _leave_slice(layers[0], momentum, has_lapse, couplings, layers[1])
    mass, cone[FIELD, 0] = layers[0, MASS, points - 1], field[0]
    for point in range(1, points):
        last, new = layers[(point - 1) % 3], layers[point % 3]
        if point > 1:
            _next_points(layers[(point - 2) % 3], last, new, points - point, couplings)
        if not _is_untrapped(last, new, points - point):
            return cone, math.nan, inwards
        for row in range(3):
            cone[row, point] = new[row, 0]
    return cone, mass, inwards

"""The space-time around a slice with data on it, in double-null coordinates.

Each point is named by where its outgoing and its ingoing ray left the slice. With w = r ũ, f = 1 − 2m/r and
the potential U of matter/equations.py,

    r_uv = (2m/r² − r U) r_u r_v / f,    w_uv = ũ r_uv + U′ w r_u r_v / f,
    m_v = f r² |ũ_v|² / 2r_v + r² U r_v / 2.

Every rule is a midpoint rule, on a diamond of rays or on its edge, so the error is a series in even powers
of the spacing. A level is a row of points that lie equally many rays away from the slice.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.jit import kernel, pointwise, stage
from ..matter import equations
from ..matter.equations import Couplings

# The rows of a ray, and of a level.
R, FIELD, MASS, FIELD_IMAG, ROWS = range(5)
_MOST_SHOTS, _SETTLED = 2000, 1e-14  # for the conformal factor at the centre


class SliceKind(NamedTuple):
    """What the radii and the momenta of a slice's data mean."""

    has_lapse: bool  # whether the momenta are n·∇ũ over √(1 − 2m/r), and not n·∇ũ itself
    is_isotropic: bool
    # On a polar slice, r stands still. On a Painlevé–Gullstrand slice it falls at this multiple of √(2m/r),
    # which is 1, or −1 when time runs backwards.
    fall: float


@pointwise
def _grown(mass: float, r: float, gain: float, plain_gain: float) -> float:
    """Return the mass after a step of dm = (1 − 2m/r) gain + plain_gain, by the midpoint rule."""
    return (mass * (r - gain) + r * (gain + plain_gain)) / (r + gain)


@pointwise
def _field(points: Array, point: Any) -> complex:
    return complex(points[FIELD, point], points[FIELD_IMAG, point])


@pointwise
def _times(factor: float, value: complex) -> complex:
    """Multiply by a real number, in half the work that numba's complex product takes."""
    return complex(factor * value.real, factor * value.imag)


@pointwise
def _squared(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@pointwise
def _along_ray(
    mass: float, r: float, field: complex, next_r: float, next_field: complex, couplings: Couplings
) -> float:
    middle, width = (r + next_r) / 2, next_r - r
    potential = equations.potential_deficit(couplings, middle, _squared(field + next_field) / 4) * width / 2
    return _grown(mass, middle, middle * middle * _squared(next_field - field) / (2 * width), potential)


@stage
def _leave_slice(
    on_slice: Array, momentum: Array, kind: SliceKind, couplings: Couplings, first: Array
) -> float:
    """Fill in the slice's mass, and the points half a cell later. Return the mass that moves inwards."""
    r, mass, inwards = on_slice[R], on_slice[MASS], 0.0
    for cell in range(len(r) - 1):
        middle, width = (r[cell] + r[cell + 1]) / 2, r[cell + 1] - r[cell]
        inner, outer = _field(on_slice, cell), _field(on_slice, cell + 1)
        slope, given = _times(1 / width, outer - inner), (momentum[cell] + momentum[cell + 1]) / 2
        weight, mean = middle * middle * width / 2, (inner + outer) / 2
        potential = equations.potential(couplings, _squared(mean))
        if kind.fall:
            # m′ = r² (|ũ′|² + |Π|² + U)/2 + r² v Re(Π* ũ′) is a quadratic equation for the speed v of the
            # fall.
            gain, flow = (
                weight * (_squared(slope) + _squared(given) + potential),
                2 * kind.fall * weight * (slope * given.conjugate()).real,
            )
            speed = (flow + math.sqrt(flow * flow + 4 * middle * (2 * mass[cell] + gain))) / (2 * middle)
            mass[cell + 1] = mass[cell] + gain + flow * speed
            compactness, flatness, rate, fall = speed * speed, 1.0, given, kind.fall * speed
        else:
            scaled = _squared(given) if kind.has_lapse else 0.0
            plain_gain = weight * (_squared(given) - scaled + potential)
            mass[cell + 1] = _grown(mass[cell], middle, weight * (_squared(slope) + scaled), plain_gain)
            compactness = (mass[cell] + mass[cell + 1]) / middle
            flatness, fall = 1 - compactness, 0.0  # the first is (dr/dl)², for the proper length l
            rate = given if kind.has_lapse else _times(1 / math.sqrt(max(flatness, 1e-300)), given)
        inwards += weight * ((flatness + fall) * _squared(slope + rate) + potential) / 2
        # The diamond's lower half lies before the slice.
        area = -width * width / (8 * flatness)
        shift = (compactness / middle - middle * potential) * area - fall * width / 2
        w = (r[cell] * inner + r[cell + 1] * outer) / 2 + middle * rate * width / 2
        first[R, cell] = middle + shift
        field = _times(
            1 / first[R, cell],
            w + (shift + equations.restoring_rate(couplings, middle, _squared(mean)) * area) * mean,
        )
        first[FIELD, cell], first[FIELD_IMAG, cell] = field.real, field.imag
        first[MASS, cell] = _along_ray(mass[cell], r[cell], inner, first[R, cell], field, couplings)
    return inwards


@pointwise
def _top_points(before: Array, last: Array, new: Array, first: int, end: int, couplings: Couplings) -> None:
    """Compute some points of the next level, each as the top of a diamond of light rays."""
    for n in range(np.uint64(first), np.uint64(end)):  # without a sign, the loop can be vectorised
        outer = n + np.uint64(1)
        west, east, south = last[R, n], last[R, outer], before[R, outer]
        mass = last[MASS, n] + last[MASS, outer]
        middle, mean = (west + east) / 2, _times(0.5, _field(last, n) + _field(last, outer))
        per_gap = 1 / (middle * (middle - mass))
        spring = equations.restoring_rate(couplings, middle, _squared(mean)) * middle * middle * per_gap
        gravity = (mass - middle * equations.potential_deficit(couplings, middle, _squared(mean))) * per_gap
        product, lead = (east - south) * (west - south), 1 - gravity * (middle - south)
        bend = 2 * gravity * product / (lead + math.sqrt(lead * lead - gravity * gravity * product))
        r = west + (east - south) + bend
        w = _times(west, _field(last, n)) + (
            _times(east, _field(last, outer)) - _times(south, _field(before, outer))
        )
        area = (east - south + bend / 2) * (west - south + bend / 2)
        field = _times(1 / r, w + _times(bend + spring * area, mean))
        new[R, n], new[FIELD, n], new[FIELD_IMAG, n] = r, field.real, field.imag
        new[MASS, n] = _along_ray(last[MASS, n], west, _field(last, n), r, field, couplings)


@stage
def _next_points(before: Array, last: Array, new: Array, first: int, end: int, couplings: Couplings) -> None:
    """Call `_top_points`. In the second copy the compiler knows that there is no table, and can vectorise."""
    if equations.has_self_interaction(couplings):
        _top_points(before, last, new, first, end, couplings)
        return
    _top_points(before, last, new, first, end, couplings)


@stage
def _trapped_points(last: Array, new: Array, first: int, end: int) -> tuple[int, int]:
    """Return the first and the last of these points of a level that are trapped, or `end` and `first` − 1."""
    free = 0
    for n in range(np.uint64(first), np.uint64(end)):
        free += (new[R, n] > last[R, n]) & (2 * new[MASS, n] < new[R, n])
    innermost, outermost = end, first - 1
    for point in range(first, end if free < end - first else first):
        if not (new[R, point] > last[R, point] and 2 * new[MASS, point] < new[R, point]):
            innermost, outermost = min(innermost, point), point
    return innermost, outermost


@stage
def _shoot(x: Array, field: Array, couplings: Couplings, far: float, r: Array) -> float:
    """Fill in r = ψ² x from ψ = 1 at the centre, and return ψ at infinity. `far` is its last guess."""
    height, slope = 0.0, 1.0  # of x ψ
    for cell in range(len(x) - 1):
        width, rise, load = x[cell + 1] - x[cell], 0.0, 0.0
        potential = equations.potential(couplings, _squared(field[cell] + field[cell + 1]) / 4)
        weight = potential * (width / (far * far)) ** 2
        for _ in range(8 if equations.has_potential(couplings) else 1):
            psi = (2 * height + rise) / (x[cell] + x[cell + 1])
            load = (_squared(field[cell + 1] - field[cell]) + weight * psi**4) / 16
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


@stage
def _first_levels(
    x: Array, field: Array, momentum: Array, kind: SliceKind, couplings: Couplings
) -> tuple[Array, float]:
    """Return room for three levels, with the slice and the next in it, and the mass that moves inwards.

    That mass is NaN if there is no such slice.
    """
    levels = np.zeros((3, ROWS, len(x)))
    for point in range(len(x)):
        levels[0, R, point] = x[point]
        levels[0, FIELD, point], levels[0, FIELD_IMAG, point] = field[point].real, field[point].imag
    if kind.is_isotropic and not _make_areal(x, field, couplings, levels[0, R]):
        return levels, math.nan
    return levels, _leave_slice(levels[0], momentum, kind, couplings, levels[1])


@kernel
def outgoing_rays(
    x: Array,
    field: Array,
    momentum: Array,
    kind: SliceKind,
    couplings: Couplings,
    rays: Array,
    choice: tuple[int, int, int],
) -> tuple[int, float, float]:
    """Follow the light that leaves the slice outwards from the radii `x`.

    The `choice` is the first ray, a stride and the last level. `rays[row, i, j]` is filled with the point at
    which the i-th outgoing and the j-th ingoing ray cross, both counted in strides from the first.

    Return the innermost ray that is never trapped, the slice's mass, and how much of that moves inwards.
    """
    (first, stride, last_level), points = choice, len(x)
    levels, inwards = _first_levels(x, field, momentum, kind, couplings)
    mass, free = levels[0, MASS, points - 1], points if math.isnan(inwards) else first
    for level in range(last_level + 1):
        last, new, end = levels[(level + 2) % 3], levels[level % 3], points - level
        if end <= free:
            break
        if level > 1:
            _next_points(levels[(level + 1) % 3], last, new, free, end, couplings)
        if level:  # a ray depends only on those outside it
            free = _trapped_points(last, new, free, end)[1] + 1
        for i in range(min(rays.shape[1], (end - first - 1) // stride + 1) if level % stride == 0 else 0):
            for row in range(ROWS):
                rays[row, i, i + level // stride] = new[row, first + i * stride]
    return free, mass, inwards


@kernel
def ingoing_ray(
    x: Array, field: Array, momentum: Array, kind: SliceKind, couplings: Couplings, start: int
) -> tuple[Array, float, int]:
    """Follow the light that leaves the slice inwards from x[start], until it reaches the centre.

    Return the ray, the time on the centre's clock at which it arrives, and the outermost ray up to this one
    that passes no trapped sphere. If that is another one, the first two results mean nothing.
    """
    on_slice = _first_levels(x, field, momentum, kind, couplings)[0]
    # Every second level, a new outgoing ray leaves the centre. Those come before the slice's own.
    levels, ray, tau, free = np.zeros((3, ROWS, 2 * start + 2)), np.zeros((ROWS, 2 * start + 1)), 0.0, start
    for level in range(2):
        for row in range(ROWS):
            for point in range(start + 1):
                levels[level, row, start + point] = on_slice[level, row, point]
    for level in range(2 * start + 1):
        before, last, new = levels[(level + 1) % 3], levels[(level + 2) % 3], levels[level % 3]
        first, end = start - (level - 1) // 2, start + free - level + 1
        if level > 2 * free:
            break
        if level > 1:
            _next_points(before, last, new, first, end, couplings)
        if level:  # a ray depends only on those inside it
            free = _trapped_points(last, new, first, end)[0] - start + level - 1
        if level and level % 2 == 0:
            near, far = last[:, first], before[:, first + 1]
            new[R, first - 1], new[MASS, first - 1] = 0.0, 0.0
            for row in (FIELD, FIELD_IMAG):
                new[row, first - 1] = near[row] - (far[row] - near[row]) / (far[R] - near[R]) * near[R]
            tau += 2 * near[R]
        for row in range(ROWS):
            ray[row, level] = new[row, 2 * start - level]
    return ray, tau, free

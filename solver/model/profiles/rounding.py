"""Tables written with few digits. The solver evolves the slope, in which rounding would count as energy."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from ...common.arrays import Array

_MOST_DIGITS = 11  # finer rounding is below any tolerance
_FEWEST_ROWS = 100  # in a shorter table, round numbers may well be exact
_DEGREE = 9
_FIRMNESS = 1000  # the weight of a row that continues the table


def _digits(values: Array) -> Array:
    """Return how many significant digits each value was written with."""
    return np.array([len(f"{value:.14e}".partition("e")[0].lstrip("-").rstrip("0")) - 1 for value in values])


def _last_place(values: Array) -> float:
    """Return the unit of the last digit of the largest values, or 0 if they have all their digits."""
    sizes = np.abs(values)
    large = values[sizes > sizes.max() / 10]
    if not len(large):
        return 0.0
    if (digits := _digits(large)).max() > _MOST_DIGITS:
        return (
            float(np.spacing(np.float32(sizes.max()))) if (large.astype(np.float32) == large).all() else 0.0
        )
    powers = np.floor(np.log10(np.abs(large)))
    top = powers == powers.max()
    return float(10 ** (powers.max() + 1 - (digits[top] if top.sum() > 10 else digits).max()))


def _roughness(r: Array, values: Array) -> float:
    for order in range(1, 5):
        values = np.diff(values) / (r[order:] - r[:-order])
    return float(np.abs(values * (r[4:] - r[:-4]) ** 4).sum())


def _even_grids(r: Array) -> Iterator[Array]:
    """Yield the grids that codes use, the simplest first: equal steps, equal ratios or a stretching."""
    index = np.arange(len(r))
    yield np.linspace(r[0], r[-1], len(r))
    yield Chebyshev.fit(index, r, 1)(index)
    if r[0] > 0:
        yield np.geomspace(r[0], r[-1], len(r))
        yield np.exp(Chebyshev.fit(index, np.log(r), 1, w=r)(index))
    for degree in range(2, min(len(r) // 8, 12)):
        yield Chebyshev.fit(index, r, degree)(index)


def unrounded_radii(r: Array, values: Array) -> Array:
    """Return the grid that these radii were rounded from, unless the values lie less smoothly on it."""
    if not (unit := _last_place(r)):
        return r
    # With a fixed number of decimals, a radius such as 10.000 hides how many there are.
    fits = (
        grid for most in (unit / 10, unit) for grid in _even_grids(r) if np.abs(grid - r).max() <= 0.6 * most
    )
    grid = next(fits, r)
    is_even = np.array_equal(grid, np.linspace(r[0], r[-1], len(r)))  # which is no fit, and so needs no proof
    smoother = _roughness(grid, values) < (1.1 if is_even else 0.5) * _roughness(r, values)
    return grid if smoother and (np.diff(grid) > 0).all() else r


def _continuation(r: Array, values: Array, rounding: float) -> tuple[Array, Array]:
    """Return further rows beyond the end, if that is straight to within the rounding.

    A fit is at its worst at its end, where a false slope would set a false inflow for the whole run.
    """
    for degree, share in product((0, 1), (0.1, 0.07, 0.04)):
        if (end := r >= (1 - share) * r[-1]).sum() > 8:
            line = Chebyshev.fit(r[end], values[end], degree)
            if np.abs(line(r[end]) - values[end]).max() <= 0.55 * rounding:
                beyond = 2 * r[-1] - r[end][-2::-1]
                return beyond, line(beyond)
    return r[:0], values[:0]


def smoothing_spline(r: Array, values: Array) -> tuple[Any, float] | None:
    """Return a spline of few pieces that stays within the rounding, and that rounding; or else None."""
    from scipy.interpolate import make_lsq_spline  # slow to import

    if len(r) < _FEWEST_ROWS:
        return None
    rounding = _last_place(values)
    if np.ptp(np.diff(r)) > 1e-9 * r[-1] / len(r) and _digits(r).max() > 3:  # the radii are rounded too
        rounding += _last_place(r) * float(np.percentile(np.abs(np.gradient(values, r)), 99))
    if not 0 < rounding < 0.02 * np.ptp(values):
        return None
    beyond, straight = _continuation(r, values, rounding)
    weights = np.append(np.ones(len(r)), np.full(len(beyond), _FIRMNESS))
    r, values = np.append(r, beyond), np.append(values, straight)
    pieces, best = 4, None
    while pieces + _DEGREE < len(r) / 2:
        joints = r[np.linspace(0, len(r) - 1, pieces + 1).astype(int)]
        spline = make_lsq_spline(r, values, np.pad(joints, _DEGREE, "edge"), _DEGREE, weights)
        if np.abs(spline(r) - values).max() <= 0.8 * rounding:
            if best:  # the first that fits does so only just, and its misfit is no noise
                return spline, rounding
            best = spline, rounding
        pieces += 1 + pieces // 4
    return best

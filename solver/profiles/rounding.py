"""Tables written with few digits. The solver evolves the slope, in which rounding would count as energy."""

from typing import Any

import numpy as np

from solver.basis import Array

_MOST_DIGITS = 11  # finer rounding is below any tolerance
_FEWEST_ROWS = 100  # in a shorter table, round numbers may well be exact
_DEGREE = 9


def _digits(values: Array) -> Array:
    """How many significant digits each value was written with."""
    return np.array([len(f"{value:.14e}".partition("e")[0].lstrip("-").rstrip("0")) - 1 for value in values])


def _last_place(values: Array) -> float:
    """The unit of the last digit of the largest values, or 0 if they have all their digits."""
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


def smoothing_spline(r: Array, values: Array) -> tuple[Any, float] | None:
    """A spline of few pieces that stays within the rounding, and that rounding; None if not needed."""
    from scipy.interpolate import make_lsq_spline  # slow to import

    if len(r) < _FEWEST_ROWS:
        return None
    rounding = _last_place(values)
    if np.ptp(np.diff(r)) > 1e-9 * r[-1] / len(r) and _digits(r).max() > 3:  # the radii are rounded too
        rounding += _last_place(r) * float(np.percentile(np.abs(np.gradient(values, r)), 99))
    if not 0 < rounding < 0.02 * np.ptp(values):
        return None
    pieces, best = 4, None
    while pieces + _DEGREE < len(r) / 2:
        joints = r[np.linspace(0, len(r) - 1, pieces + 1).astype(int)]
        spline = make_lsq_spline(r, values, np.pad(joints, _DEGREE, "edge"), _DEGREE)
        if np.abs(spline(r) - values).max() <= 0.8 * rounding:
            if best:  # the first that fits does so only just, and its misfit is no noise
                return spline, rounding
            best = spline, rounding
        pieces += 1 + pieces // 4
    return best

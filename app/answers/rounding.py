"""Curves for playback, without the digits that no zoom would show, so that they deflate well."""

from collections.abc import Mapping, Sequence

import numpy as np

from collapse_lab.solver.common import Array

# A value moves by no more than these shares of itself, and of the larger step to one of its neighbours.
SHARE_OF_VALUE, SHARE_OF_STEP = 2.0**-12, 2.0**-7
DENSITY_ERROR = 2.0**-7  # of its logarithm, which is only ever a colour: a quarter of a shade
_EXPONENT_BITS = np.uint32(0x7F800000)


def _allowed_errors(values: Array, points: Sequence[int]) -> Array:
    steps = np.zeros(len(values) + 1, np.float32)
    steps[1:-1] = np.abs(values[1:] - values[:-1])
    steps[np.cumsum(points)] = 0  # from one frame to the next
    return np.minimum(SHARE_OF_VALUE * np.abs(values), SHARE_OF_STEP * np.maximum(steps[1:], steps[:-1]))


def _within(values: Array, errors: Array) -> Array:
    """Round values by no more than their errors, to multiples of a power of two, which end in zero bits."""
    unit = ((2 * errors).view(np.uint32) & _EXPONENT_BITS).view(np.float32)
    multiples = np.rint(values / unit) * unit
    return np.where(np.isfinite(multiples), multiples, values)


def rounded(columns: Mapping[str, Array], points: Sequence[int]) -> dict[str, Array]:
    """Return the columns in single precision, without the digits that no zoom would show.

    Each column holds its frames one after another, and `points` says how long each is.
    """
    with np.errstate(all="ignore"):
        single = {name: column.astype(np.float32) for name, column in columns.items()}
        for name in [name for name in single if name != "r"]:
            values = single[name]
            errors = (
                np.full_like(values, DENSITY_ERROR) if name == "density" else _allowed_errors(values, points)
            )
            errors[: sum(points[:1])] = 0  # the curve of t = 0 stays beside a paused view
            single[name] = _within(values, errors)
    return single

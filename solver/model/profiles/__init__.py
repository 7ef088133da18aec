"""Initial data. A profile takes radii to ũ₀ and its derivative."""

from collections.abc import Callable

import numpy as np

from ...common.arrays import Array

Profile = Callable[[Array], tuple[Array, Array]]


def faded(value: Array, slope: Array, r: Array, end: float) -> tuple[Array, Array]:
    """Take a profile and its slope smoothly to nothing, within a fifth of `end` beyond that radius."""
    beyond = np.maximum(r / end - 1, 0) * 10
    window = np.exp(-(beyond**4))
    return value * window, (slope - 40 / end * beyond**3 * value) * window


def span_of(values: Array) -> float:
    """Return how far apart some values lie. For complex ones, it is the diagonal of the box around them."""
    return float(np.hypot(np.ptp(values.real), np.ptp(values.imag)))

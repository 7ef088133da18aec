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

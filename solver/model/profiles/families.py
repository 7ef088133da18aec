"""The two families of the paper's examples."""

import numpy as np

from ...common.arrays import Array
from ..limits import Limit


def tanh(r: Array, amplitude: float, steepness: float, center: float) -> tuple[Array, Array]:
    """Return the step ũ₀ = A tanh(s (r − c)), and its slope."""
    step = np.tanh(steepness * (r - center))
    return amplitude * step, amplitude * steepness * (1 - step * step)


def gaussian(r: Array, amplitude: float, steepness: float, center: float) -> tuple[Array, Array]:
    """Return the pulse ũ₀ = A r² exp(−s² (r − c)²), and its slope."""
    bell = amplitude * np.exp(-((steepness * (r - center)) ** 2))
    return r * r * bell, 2 * r * (1 - steepness**2 * r * (r - center)) * bell


FAMILIES = {"tanh": tanh, "gaussian": gaussian}
# The range of each family's amplitude in units of the radius b, and the power of length that it has.
AMPLITUDE_LIMITS = {"tanh": (Limit(-100, 100), 0), "gaussian": (Limit(-1e8, 1e8), -2)}

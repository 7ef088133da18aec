"""Initial data drawn by hand: a few heights, and the smooth curve through them."""

from functools import lru_cache

import numpy as np

from ...common.arrays import Array

MIN_POINTS, MAX_POINTS = 5, 65
_BEYOND = 3  # further bells outside each end, where the curve levels off
_WIDTH = 1.4  # of a bell, in spacings: wide enough to leave no ripple between the points


def check_drawing(heights: tuple[float, ...]) -> None:
    """Refuse heights through which no curve can be drawn."""
    if not (MIN_POINTS <= len(heights) <= MAX_POINTS and np.isfinite(heights).all()):
        raise ValueError(f"drawing must have {MIN_POINTS} to {MAX_POINTS} finite heights")


def _bells(x: Array, points: int) -> tuple[Array, Array]:
    offsets = (x[..., None] - np.arange(-_BEYOND, points + _BEYOND)) / _WIDTH
    bells = np.exp(-(offsets**2))
    return bells, -2 * offsets * bells / _WIDTH


@lru_cache(maxsize=32)
def _weights(drawing: tuple[float, ...]) -> Array:
    """Return the weight of each Gaussian. Heights count from the last, which is the field far away."""
    heights = np.pad(np.array(drawing) - drawing[-1], _BEYOND, "edge")
    return np.linalg.solve(_bells(np.arange(-_BEYOND, len(drawing) + _BEYOND), len(drawing))[0], heights)


def through_points(
    r: Array, drawing: tuple[float, ...], radius: float, amplitude: float
) -> tuple[Array, Array]:
    """Return the curve through the heights, and its slope.

    It is a sum of Gaussians and not a spline, whose joints the adaptive mesh would chase.
    """
    spacing = radius / (len(drawing) - 1)
    bells, slopes = _bells(r / spacing, len(drawing))
    weights = _weights(drawing)
    return amplitude * (drawing[-1] + bells @ weights), amplitude * (slopes @ weights) / spacing

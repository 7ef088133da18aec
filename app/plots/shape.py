"""The shape of space: a moment's embedding diagram, painted as a lit surface.

static/js/shape/surface.js paints the same picture in the browser, with the same `LOOK`. The view is from
infinitely far away, so each column of pixels shows one cut through the surface. Going along that cut away
from the eye, a point can be seen if it lies above, or below, all those before it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageColor

from collapse_lab.solver.common import Array

from .disc import DECADES
from .palettes import PALETTES

LOOK: dict[str, Any] = {
    "turn": (10, 27),  # the usual angles of view in degrees: around the axis, and above the rim
    "tilts": (4, 85),
    "light": (-0.48, -0.32, 0.82),  # the direction to it: right, away and up
    "empty": (74, 100, 178),
    "assumed": (104, 112, 134),
    "lines": (190, 225, 255),
    "backdrop": ((5, 7, 14), (17, 23, 48)),  # at the top and at the bottom
    "gamma": 0.65,  # which brightens a faint wave
    "ambient": 0.24,
    "underside": 0.8,
    "gloss": (0.3, 40),  # its strength and its sharpness
    "line_strength": 0.36,
    "circles": 12,
    "spokes": 24,
    "margin": 1.07,
    "deepest": 2.3,  # the tallest picture that is fitted in, in radii. A longer throat leaves at the bottom
}
_RINGS = 260


class Surface(NamedTuple):
    """The profile that is spun about the axis. Its arrays run from the centre outwards."""

    r: Array
    height: Array
    density: Array  # its logarithm to base 10
    assumed_from: float  # the radius beyond which the data do not determine it


def brightest_of(densities: Sequence[Array]) -> float:
    """Return the top of the colour bar for some frames. A brief flash must not darken all the others."""
    peaks = [float(each.max()) for each in densities]
    return float(np.ceil(2 * max(np.quantile(peaks, 0.8), peaks[0] + 0.5)) / 2)


def _rings(surface: Surface) -> tuple[Array, Array, Array]:
    """Return the radius, the height and the density of rings at equal distances along the surface."""
    r, z = surface.r / surface.r[-1], (surface.height - surface.height[-1]) / surface.r[-1]
    length = np.append(0, np.cumsum(np.hypot(np.diff(r), np.diff(z))))
    even = np.linspace(0, length[-1], _RINGS)
    return np.interp(even, length, r), np.interp(even, length, z), np.interp(even, length, surface.density)


def _seen(r: Array, z: Array, x: Array, rows: Array, tilt: float) -> tuple[Array, Array, Array]:
    """Return each pixel's ring, or NaN if it has none, its distance behind the axis, and its side."""
    ring, depth = np.full((2, len(rows), len(x)), np.nan)
    side, numbers = np.ones_like(ring), np.arange(len(r))
    for column in np.flatnonzero(np.abs(x) < 1):
        innermost = np.interp(abs(x[column]), r, numbers)
        outer = numbers[numbers > innermost]
        cut = np.concatenate([outer[::-1], [innermost], outer])
        behind = np.sqrt(np.maximum(np.interp(cut, numbers, r) ** 2 - x[column] ** 2, 0))
        behind[: len(outer)] *= -1
        up = behind * np.sin(tilt) + np.interp(cut, numbers, z) * np.cos(tilt)
        for sign in (1, -1):
            reached = np.maximum.accumulate(sign * up)
            pixels = np.flatnonzero((sign * rows > reached[0]) & (sign * rows <= reached[-1]))
            after = reached.searchsorted(sign * rows[pixels])
            share = (rows[pixels] - up[after - 1]) / (up[after] - up[after - 1])
            ring[pixels, column] = cut[after - 1] + share * (cut[after] - cut[after - 1])
            depth[pixels, column] = behind[after - 1] + share * (behind[after] - behind[after - 1])
            side[pixels, column] = sign
    return ring, depth, side


def _nearness_to_line(phase: Array) -> Array:
    """Return 1 on the lines where the phase is a whole number, and 0 from about a pixel beside them."""
    along = [np.abs((np.diff(phase, axis=axis, append=np.nan) + 0.5) % 1 - 0.5) for axis in (0, 1)]
    width = np.nan_to_num(np.hypot(*along), nan=1) + 1e-9
    return np.clip(1 - np.abs((phase + 0.5) % 1 - 0.5) / width, 0, 1) * np.clip(1 - 4 * width, 0, 1)


def picture(surface: Surface, brightest: float, size: tuple[int, int], turn: Sequence[float] = ()) -> Array:
    """Paint a surface as RGB pixels, for the width and the height of `size` and the angles of `turn`."""
    (width, height), (around, tilt), (r, z, density) = size, np.radians(turn or LOOK["turn"]), _rings(surface)
    tilt = float(np.clip(tilt, *np.radians(LOOK["tilts"])))
    top, bottom = np.sin(tilt), min(-np.sin(tilt), z[0] * np.cos(tilt))
    span = min(top - bottom, LOOK["deepest"])
    per_pixel = LOOK["margin"] * max(2 / width, span / height)
    x = (np.arange(width) + 0.5 - width / 2) * per_pixel
    ring, depth, side = _seen(
        r, z, x, top - span / 2 + (height / 2 - np.arange(height) - 0.5) * per_pixel, tilt
    )

    level = np.clip(1 + (density - brightest) / DECADES, 0, 1) ** LOOK["gamma"]
    palette = np.array([ImageColor.getrgb(each)[:3] for each in PALETTES["glow"]], float)
    is_assumed = (r * surface.r[-1] > surface.assumed_from)[:, None]
    ground, glow = (
        np.where(is_assumed, LOOK["assumed"], LOOK["empty"]),
        np.minimum(2.2 * level, 1)[:, None] ** 2,
    )
    colours = ground + glow * (palette[(level * (len(palette) - 1)).astype(int)] - ground)
    slope = np.arctan2(np.gradient(z), np.gradient(r))

    known, numbers = np.isfinite(ring), np.arange(len(r))

    def at_pixels(values: Array) -> Array:
        return np.interp(ring[known], numbers, values)

    angle, sides, slope = np.arctan2(depth, x), side[known], at_pixels(slope)
    outwards = -np.sin(slope) * sides
    normal = np.array(
        [outwards * np.cos(angle[known]), outwards * np.sin(angle[known]), np.cos(slope) * sides]
    )
    light = np.array(LOOK["light"])
    halfway = light + np.array([0, -np.cos(tilt), np.sin(tilt)])
    lit = LOOK["ambient"] + (1 - LOOK["ambient"]) * np.maximum(light @ normal, 0)
    lit = np.where(sides < 0, LOOK["underside"] * (0.55 + 0.45 * (light[:2] @ normal[:2]) / 0.58), lit)
    lit = np.maximum(
        lit, at_pixels(glow[:, 0] * level)
    )  # where there is energy, the surface shines by itself
    gloss = LOOK["gloss"][0] * np.maximum(halfway @ normal / np.linalg.norm(halfway), 0) ** LOOK["gloss"][1]
    length = np.hypot(np.diff(r), np.diff(z)).sum()
    phases = (
        (len(r) - 1 - ring) / (len(r) - 1) * length * LOOK["circles"],
        (angle - around) / (2 * np.pi) * LOOK["spokes"],
    )
    line = LOOK["line_strength"] * np.maximum(*map(_nearness_to_line, phases))[known, None]
    painted = np.column_stack([at_pixels(each) for each in colours.T]) * lit[:, None] + 255 * gloss[:, None]

    high, low = np.array(LOOK["backdrop"], float)
    image = (high + np.linspace(0, 1, height)[:, None, None] * (low - high)).repeat(width, axis=1)
    image[known] = painted + line * (np.array(LOOK["lines"]) - painted)
    return image.clip(0, 255).astype(np.uint8)


def smooth_picture(surface: Surface, brightest: float, size: tuple[int, int]) -> Array:
    """Paint a surface at twice the size, and shrink it, which smooths its outline."""
    return np.asarray(Image.fromarray(picture(surface, brightest, (2 * size[0], 2 * size[1]))).reduce(2))

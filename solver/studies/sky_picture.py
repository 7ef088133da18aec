"""The lensed sky as a picture, for videos and notebooks. The page draws the same, in app/static/js/sky/.

The projection is stereographic, which keeps small shapes. The band is looked up for each pixel, and each star
is carried to its images, so that it stays a point.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..common.arrays import Array
from ..model.problem import Problem
from ..spacetime.light import stars
from .sky import SkyFrame, sky_batches

USUAL_GAZE = (9.0, 6.0)  # degrees of longitude and latitude: the bulge lies just beside the hole
OPTICS: dict[str, Any] = {
    "tilt": 0.42,  # of the band, in radians
    "rings": 1400,
    "brightening": 4 / 3,  # the flux goes as the frequency ratio's fourth power, and the eye as its cube root
    "most_magnification": 25,
    "blur_from": 0.018,  # radians of sky in a pixel, beyond which it fades to the sky's mean
    "mean_light": (44, 42, 52),
    "star_size": 0.62,  # in pixels of a picture 700 high
    "shades_per_e_fold": float(stars.shade_of(stars.COOLEST * math.e)),
    "band_shade": float(stars.shade_of(stars.BAND_TEMPERATURE)),
}


def _axes(gaze: Sequence[float]) -> Array:
    """Return the directions to the right, upwards and ahead, as the rows of a matrix."""
    (sin_lon, sin_lat), (cos_lon, cos_lat) = np.sin(np.radians(gaze)), np.cos(np.radians(gaze))
    east, north = (
        np.array([-sin_lon, cos_lon, 0]),
        np.array([-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat]),
    )
    sin, cos = math.sin(OPTICS["tilt"]), math.cos(OPTICS["tilt"])
    return np.array(
        [cos * east - sin * north, sin * east + cos * north, [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]]
    )


def _colour(shade: Array) -> Array:
    return stars.colours()[np.clip(shade, 0, stars.SHADES - 1).astype(int)]


class Lens:
    """Turns frames of the sky into pictures of one size."""

    def __init__(
        self, size: tuple[int, int], half_view: float, gaze: Sequence[float] = USUAL_GAZE, look: str = "sky"
    ) -> None:
        self._size, self._axes, self._map = size, _axes(gaze), stars.MAPS[look]()
        width, height = size
        self._radii = np.linspace(0, math.hypot(width, height) / 2 + 2, OPTICS["rings"])
        self._angles = 2 * np.arctan(self._radii / (min(size) / 2) * math.tan(half_view / 2))
        x, y = np.meshgrid(np.arange(width) - (width - 1) / 2, (height - 1) / 2 - np.arange(height))
        radius = np.maximum(np.hypot(x, y), 1e-9)
        self._ring, share = np.divmod(radius / self._radii[1], 1)
        self._ring, self._share = self._ring.astype(int), share.astype(np.float32)
        self._sideways = (np.stack([x, y]) / radius).astype(np.float32)
        seen = stars.stars().directions @ self._axes.T
        self._order = np.argsort(-seen[:, 2])
        self._seen, self._polar = seen[self._order], np.arccos(np.clip(seen[self._order, 2], -1, 1))

    def _band(self, source: Array, ratio: Array) -> Array:
        """Return the picture of the diffuse band, distorted and shifted in colour."""
        from scipy.ndimage import map_coordinates  # slow to import

        ring, axes = self._ring, self._axes.astype(np.float32)
        angle = source.astype(np.float32)[ring] + self._share * np.diff(source).astype(np.float32)[ring]
        x, y, z = np.tensordot(axes.T, [*(np.sin(angle) * self._sideways), np.cos(angle)], 1)
        rows, columns = stars.MAP_SIZE
        places = [(z + 1) * rows / 2 - 0.5, (np.arctan2(y, x) / np.pi + 1) * columns / 2 - 0.5]
        light = np.stack(
            [map_coordinates(self._map[..., n], places, np.float32, 1, "nearest") for n in range(3)], -1
        )
        blur = np.clip(np.abs(np.gradient(source, self._radii)) / OPTICS["blur_from"] / 4 - 0.25, 0, 1)[
            :, None
        ]
        shade = OPTICS["band_shade"] + OPTICS["shades_per_e_fold"] * np.log(np.maximum(ratio, 1e-9))
        gain = (
            _colour(shade) / _colour(np.array(OPTICS["band_shade"])) * ratio[:, None] ** OPTICS["brightening"]
        )
        return (
            light * (gain * (1 - blur)).astype(np.float32)[ring]
            + (gain * blur * OPTICS["mean_light"]).astype(np.float32)[ring]
        )

    def _add_stars(self, picture: Array, source: Array, ratio: Array) -> None:
        """Paint each image of each star into the picture, brightened by its magnification."""
        folded, steps = np.arccos(np.cos(source)), np.abs(np.diff(source))
        first, end = (
            np.searchsorted(self._polar, pick(folded[:-1], folded[1:])) for pick in (np.minimum, np.maximum)
        )
        counts = (end - first) * (steps < 0.1)
        ring = np.repeat(np.arange(len(counts)), counts)
        star = first[ring] + np.arange(len(ring)) - (np.cumsum(counts) - counts)[ring]
        place = ring + (self._polar[star] - folded[ring]) / np.diff(folded)[ring]
        sine = np.maximum(np.sin(self._polar[star]), 1e-6)
        magnification = np.sin(self._angles[ring + 1]) / sine * np.diff(self._angles)[ring] / steps[ring]
        flux = (
            stars.stars().flux[self._order[star]]
            * np.minimum(magnification, OPTICS["most_magnification"])
            * ratio[ring] ** 4
        )
        flux *= min(min(self._size) / 620, 1) ** 1.6  # a small picture has as many stars
        shade = stars.stars().shade[self._order[star]] + OPTICS["shades_per_e_fold"] * np.log(
            np.maximum(ratio[ring], 1e-9)
        )
        (width, height), reach = self._size, np.sign(np.sin(source[ring])) * place * self._radii[1] / sine
        x, y = (width - 1) / 2 + reach * self._seen[star, 0], (height - 1) / 2 - reach * self._seen[star, 1]
        spread = max(OPTICS["star_size"] * min(self._size) / 700, 0.55) * np.maximum(flux, 1) ** 0.2
        extent = np.ceil(spread * (2.2 + np.minimum(flux, 6))).astype(int) * (flux > 0.004)
        for size in np.unique(extent[extent > 0]):
            own, offsets = extent == size, np.arange(-size, size + 1)
            across, down = np.broadcast_arrays(
                np.round(x[own])[:, None, None] + offsets, np.round(y[own])[:, None, None] + offsets[:, None]
            )
            squared = ((across - x[own, None, None]) ** 2 + (down - y[own, None, None]) ** 2) / spread[
                own, None, None
            ] ** 2
            halo = 0.1 * np.maximum(1 - np.sqrt(squared) * spread[own, None, None] / size, 0) ** 3
            light = (
                255
                * flux[own, None, None] ** 0.55
                * (np.exp(-squared / 2) + halo * (flux[own, None, None] > 0.5))
            )
            shown = (across >= 0) & (across < width) & (down >= 0) & (down < height)
            coloured = light[..., None] * _colour(shade[own])[:, None, None]
            np.add.at(
                picture,
                (down[shown].astype(int), across[shown].astype(int)),
                coloured[shown].astype(np.float32),
            )

    def picture(self, frame: SkyFrame) -> Array:
        """Return a frame's picture, as bytes [row, column, RGB]."""
        bending = np.interp(self._angles, np.append(0, frame.angles), np.append(0, frame.bending))
        source, ratio = self._angles - bending, np.interp(self._angles, frame.angles, frame.frequency_ratio)
        picture = self._band(source, ratio)
        self._add_stars(picture, source, ratio)
        return np.minimum(picture, 255).astype(np.uint8)


def sky_at(problem: Problem, t: float, size: tuple[int, int], look: str = "sky") -> Array:
    """Return the picture of the sky at one time."""
    (batch,) = sky_batches(problem.varied(t_end=t), [t])
    if batch.trouble:
        raise ValueError(batch.trouble)
    return Lens(size, batch.half_view, look=look).picture(batch.frames[0])

"""An invented night sky, made from a seed: stars, a band like the Milky Way, and a grid.

Directions are unit vectors, with the band along z = 0. A map's columns are the longitude, and its rows z.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array

_SEED, _STARS = 1915, 14_000
MAP_SIZE = (1024, 2048)
COOLEST, HOTTEST, SHADES = 700.0, 40_000.0, 96  # kelvin, and the steps between them in the logarithm
BAND_TEMPERATURE = 5500.0
_WAVELENGTHS = np.array([610e-9, 550e-9, 465e-9])
_SECOND_RADIATION_CONSTANT = 1.4388e-2


class Stars(NamedTuple):
    """The single stars of the sky."""

    directions: Array  # [star, axis]
    flux: Array  # 1 just fills a pixel
    shade: Array  # its place in `colours()`


def shade_of(temperature: Any) -> Any:
    """Return the place in `colours()` of a temperature in kelvin."""
    return (SHADES - 1) * np.log(temperature / COOLEST) / math.log(HOTTEST / COOLEST)


@cache
def colours() -> Array:
    """Return black bodies' colours as [shade, RGB], by Planck's law at three wavelengths. 6500 K is white."""
    temperatures = np.append(np.geomspace(COOLEST, HOTTEST, SHADES), 6500)[:, None]
    radiance = 1 / np.expm1(_SECOND_RADIATION_CONSTANT / (_WAVELENGTHS * temperatures))
    relative = radiance[:-1] / radiance[-1]
    return (relative / relative.max(axis=1, keepdims=True)) ** 0.75


@cache
def stars() -> Stars:
    """Scatter the stars over the sky, with more of them near the band."""
    generator = np.random.default_rng(_SEED)
    longitude, z = generator.uniform(-np.pi, np.pi, _STARS), generator.uniform(-1, 1, _STARS)
    z = np.where(generator.random(_STARS) < 0.42, np.tanh(generator.laplace(0, 0.13, _STARS)), z)
    across = np.sqrt(1 - z * z)
    # As for stars spread evenly through space: four times as many for each magnitude.
    flux = np.minimum(0.05 * generator.random(_STARS) ** -0.85, 40)
    temperature = np.clip(np.exp(generator.normal(math.log(6300), 0.45, _STARS)), 2900, 25_000)
    return Stars(
        np.column_stack([across * np.cos(longitude), across * np.sin(longitude), z]),
        flux,
        shade_of(temperature),
    )


def _clouds(generator: np.random.Generator, largest: float, slope: float) -> Array:
    """Return noise with features of every size up to `largest` radians, and with unit variance."""
    rows, columns = MAP_SIZE
    wavenumber = np.hypot(
        np.fft.fftfreq(rows, 2 / rows)[:, None] * 0.7, np.fft.rfftfreq(columns, 2 * np.pi / columns)
    )
    spectrum = np.fft.rfft2(generator.normal(size=MAP_SIZE)) * (1 + (largest * wavenumber) ** 2) ** (
        -slope / 2
    )
    noise = np.fft.irfft2(spectrum * np.exp(-((wavenumber / 110) ** 2)), MAP_SIZE)
    return noise / noise.std()


def _coordinates() -> tuple[Array, Array]:
    rows, columns = ((np.arange(count) + 0.5) / count * 2 - 1 for count in MAP_SIZE)
    return np.pi * columns[None, :], rows[:, None]


@cache
def band() -> Array:
    """Paint a band of stars with a warm bulge, lanes of dust and nebulae, as bytes [row, column, RGB]."""
    generator, (longitude, z) = np.random.default_rng(_SEED), _coordinates()
    mottle, dust, gas, hue = (
        _clouds(generator, *each) for each in ((0.35, 1.25), (0.4, 1.4), (0.6, 1.5), (1.2, 2.2))
    )
    height = z + 0.015 * hue + 0.03 * np.sin(2 * longitude)
    disc = (0.55 + 0.45 * np.cos(longitude / 2) ** 4) * (
        np.exp(-((height / 0.12) ** 2)) + 0.3 * np.exp(-np.abs(height) / 0.22)
    )
    bulge = np.exp(-(np.hypot(longitude / 0.3, height / 0.15) ** 1.3))
    nebulae = np.logaddexp(0, 2.6 * (gas - 1.25)) * np.exp(-((height / 0.24) ** 2))
    light = (
        (0.12 * disc * np.exp(0.3 * mottle))[..., None]
        * (np.array([0.62, 0.74, 1.15]) + 0.13 * hue[..., None] * [1, 0.1, -0.8])
        + (0.62 * bulge * np.exp(0.16 * mottle))[..., None] * [1.0, 0.6, 0.28]
        + 0.045 * nebulae[..., None] * np.where(hue[..., None] > -0.3, [1.0, 0.16, 0.42], [0.12, 0.62, 0.95])
    )
    depth = np.logaddexp(0, 2 * (dust + 0.1)) * (
        0.85 * np.exp(-(((height - 0.01) / 0.055) ** 2)) + 0.22 * np.exp(-((height / 0.2) ** 2))
    )
    light = np.maximum(light, 0) * np.exp(-depth[..., None] * [0.75, 1.0, 1.3]) + [0.0008, 0.0012, 0.004]
    return (255 * (1 - np.exp(-1.5 * light)) ** (1 / 1.8)).astype(np.uint8)


@cache
def grid() -> Array:
    """Paint the band dimly, under lines every 15°. The meridians and the parallels differ in colour."""
    (longitude, z), step = _coordinates(), math.radians(15)
    picture, latitude = 0.55 * band(), np.arcsin(z)
    for angle, scale, colour in (
        (longitude, np.cos(latitude), (70, 190, 255)),
        (latitude, 1, (255, 170, 70)),
    ):
        distance = np.abs((angle + step / 2) % step - step / 2) * scale
        picture += (0.8 * np.exp(-((distance / 0.0032) ** 2)) * (np.abs(z) < 0.99))[..., None] * colour
    return np.minimum(picture, 255).astype(np.uint8)


MAPS = {"sky": band, "sky_grid": grid}

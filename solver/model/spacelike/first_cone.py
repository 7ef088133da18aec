"""The cone that leaves a slice's centre: `diamonds.py` on ever finer grids, extrapolated and interpolated."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.chunks import run_chunk
from ..extent import FAR_RADII
from ..matter.equations import Couplings, rest_frequency
from ..profiles import Profile, faded
from .diamonds import FIELD, MASS, R, to_cone
from .momentum import Momentum

_INNER_CELLS, _GROWTH = 32, 1.2
_ROUGHNESS = 4e-3  # by which the data may differ from a straight line in a cell, as a share of their size
_MOST_HALVINGS, _MOST_COARSE_CELLS, _MOST_CELLS = 9, 600, 5000
_MOST_RATIO, _TAIL_CELLS = 2.5, 7  # between the widths of so many cells in a row
_WANTED_ERROR = 1e-7  # of the slice's mass
_SPLINE_DEGREE = 7
_SLICE_PER_CONE = 2.5  # light meets the cone about halfway in, and the field is faded out beyond its reach


class FirstCone(NamedTuple):
    """The field on the cone that leaves a slice's centre, and the masses that check it."""

    profile: Profile
    mass_within: Callable[[float], float]  # as carried along the rays, and so independent of the profile
    mass_error: float
    slice_mass: float
    inward_share: float  # of the slice's mass


class SliceData(NamedTuple):
    """All that is needed to carry data from their slice to the first cone."""

    field: Profile
    momentum: Momentum
    is_isotropic: bool
    radius: float
    background: float
    surveyed: Array  # radii that miss no feature of the data
    couplings: Couplings
    reach: float  # to which the cone is needed; a massive field allows no infinite one


def _plain_grid(radius: float, frequency: float, reach: float) -> Array:
    """Return ever wider cells, but none so wide that it would skip the field's own oscillation."""
    outer = _GROWTH ** np.arange(1, math.ceil(math.log(4 * FAR_RADII, _GROWTH)))
    grid = radius * np.append(np.linspace(0, 1, _INNER_CELLS + 1), outer)
    if not frequency:
        return grid
    *inner, last = grid[np.diff(grid, prepend=0) * frequency <= 1]
    return np.append(inner, np.arange(last, _SLICE_PER_CONE * reach, 1 / frequency))


def _coarse_grid(data: SliceData) -> Array:
    """Return a grid that follows the data's shape but not their size, which keeps the cone smooth in A."""
    from scipy.ndimage import minimum_filter1d  # slow to import

    grid = _plain_grid(data.radius, rest_frequency(data.couplings), data.reach)
    surveyed = data.surveyed[data.surveyed < grid[-1]]
    curves = np.array([data.field(surveyed)[1], data.momentum.values(surveyed)])
    curves = np.concatenate([each / (np.abs(each).max() or 1) for each in (curves, surveyed * curves)])
    for _ in range(_MOST_HALVINGS):
        lines = [np.interp(surveyed, grid, np.interp(grid, surveyed, curve)) for curve in curves]
        is_rough = np.zeros(len(grid) - 1, bool)
        is_rough[
            grid.searchsorted(surveyed[np.abs(curves - lines).max(axis=0) > _ROUGHNESS], "right") - 1
        ] = True
        widths = np.diff(grid)
        # A cell beside a far smaller one, as in the tail of a pulse, is halved too.
        is_rough |= widths > _MOST_RATIO * minimum_filter1d(widths, _TAIL_CELLS, mode="nearest")
        if not is_rough.any() or len(widths) + is_rough.sum() > _MOST_COARSE_CELLS:
            break
        grid = np.union1d(grid, (grid[:-1] + widths / 2)[is_rough])
    return grid


def _extrapolated(levels: list[Array]) -> tuple[Array, Array]:
    """Extrapolate three spacings to sixth order, and also return how far that is from the fourth."""
    rough, fine = ((4 * finer - coarser) / 3 for coarser, finer in pairwise(levels))
    return fine + (fine - rough) / 15, (fine - rough) / 15


def _interpolated(r: Array, spline: Any, last: float, data: SliceData) -> tuple[Array, Array]:
    """Return the field and its slope from a spline of ũ √(r² + b²) against asinh(r / b).

    That curve is level where ũ falls as 1/r.
    """
    place, norm = np.arcsinh(np.minimum(r, last) / data.radius), np.hypot(r, data.radius)
    value, slope = spline(place), spline(place, 1) * (r < last)
    return faded(data.background + value / norm, (slope - value * r / norm) / norm**2, r, data.reach)


def first_cone(data: SliceData) -> FirstCone | None:
    """Carry data from their slice to the first cone. Return None if no light from the centre gets out."""
    from scipy.interpolate import make_interp_spline  # slow to import

    grid, levels = _coarse_grid(data), list[tuple[Array, Array]]()
    while True:
        values = (grid, data.field(grid)[0] - data.background, data.momentum.values(grid))
        kind = (data.momentum.has_lapse, data.is_isotropic, data.couplings)
        cone, *masses = run_chunk(partial(to_cone, *values, *kind))
        is_finest = 2 * len(grid) > _MOST_CELLS
        # A coarse grid can trap light that a finer one lets go.
        levels = (
            [*levels[-2:], (cone, np.array([cone[MASS, -1], *masses]))] if math.isfinite(masses[0]) else []
        )
        if len(levels) == 3:
            totals, doubts = _extrapolated([totals for _, totals in levels])
            if is_finest or abs(doubts[0]) <= _WANTED_ERROR * totals[1]:
                break
        elif is_finest or (not levels and 4 * len(grid) > _MOST_CELLS):
            return None
        grid = np.interp(np.arange(2 * len(grid) - 1) / 2, np.arange(len(grid)), grid)
    cone, _ = _extrapolated([cone[:, :: 2**n] for n, (cone, _) in enumerate(levels)])
    place, last = np.arcsinh(cone[R] / data.radius), cone[R, -1]
    field = make_interp_spline(place, cone[FIELD] * np.hypot(cone[R], data.radius), k=_SPLINE_DEGREE)
    mass = make_interp_spline(place, cone[MASS], k=_SPLINE_DEGREE)
    _, slice_mass, inwards = totals.tolist()
    return FirstCone(
        partial(_interpolated, spline=field, last=last, data=data),
        lambda r: float(mass(math.asinh(min(r, last) / data.radius))),
        abs(float(doubts[0])),
        slice_mass,
        inwards / (slice_mass or 1),
    )

"""The light cone from which a run starts if its data lie on a slice.

It is the cone from the slice's centre, or an earlier one if that is trapped. It comes from `diamonds.py` on
ever finer grids, extrapolated and interpolated.
"""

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
from .diamonds import FIELD, FIELD_IMAG, MASS, ROWS, R, SliceKind, ingoing_ray, outgoing_rays
from .momentum import Momentum

_INNER_CELLS, _GROWTH = 32, 1.2
_ROUGHNESS = 4e-3  # by which the data may differ from a straight line in a cell, as a share of their size
_MOST_HALVINGS, _MOST_COARSE_CELLS, _MOST_CELLS = 9, 600, 5000
_MOST_RATIO, _TAIL_CELLS = 2.5, 7  # between the widths of so many cells in a row
_WANTED_ERROR = 1e-7  # of the slice's mass
_SPLINE_DEGREE = 7
_SLICE_PER_CONE = 2.5  # light meets the cone about halfway in, and the field is faded out beyond its reach


class FirstCone(NamedTuple):
    """The field on the first cone, and the masses that check it."""

    profile: Profile
    mass_within: Callable[[float], float]  # as carried along the rays, and so independent of the profile
    mass_error: float
    slice_mass: float
    inward_share: float  # of the slice's mass
    tau: float  # at which it leaves the centre, on a clock that reads 0 on the slice
    data: "SliceData"
    grid: Array  # the coarsest of the three that it was extrapolated from
    crossing: float  # the radius of that grid at which the cone crosses the slice


class SliceData(NamedTuple):
    """All that is needed to carry data from their slice to the first cone."""

    field: Profile
    momentum: Momentum
    slice: str
    radius: float
    background: float
    surveyed: Array  # radii that miss no feature of the data
    couplings: Couplings
    dtype: type  # of the field's values
    reach: float  # to which the cone is needed; a massive field allows no infinite one

    def on(self, grid: Array, direction: float = 1.0) -> tuple[Array, Array, Array, SliceKind, Couplings]:
        """Return the data as the kernels take them. With the `direction` −1, time runs backwards."""
        kind = SliceKind(
            self.momentum.has_lapse, self.slice == "isotropic", direction * (self.slice == "painleve")
        )
        field, momentum = self.field(grid)[0] - self.background, direction * self.momentum.values(grid)
        return grid, field.astype(complex), momentum.astype(complex), kind, self.couplings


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


def halved(grid: Array) -> Array:
    """Return a grid with a new point in the middle of each cell."""
    return np.interp(np.arange(2 * len(grid) - 1) / 2, np.arange(len(grid)), grid)


def extrapolated(levels: list[Array], *, passes_centre: bool = False) -> tuple[Array, Array]:
    """Extrapolate results for three spacings h to none, and also return the last correction.

    That removes the errors of order h² and h⁴. If the rays pass the centre, the second is h² ln h instead.
    """
    rough, fine = ((4 * finer - coarser) / 3 for coarser, finer in pairwise(levels))
    correction = (fine - rough) / (3 if passes_centre else 15)
    return fine + correction, correction


def _interpolated(r: Array, spline: Any, last: float, data: SliceData) -> tuple[Array, Array]:
    """Return the field and its slope from a spline of ũ √(r² + b²) against asinh(r / b).

    That curve is level where ũ falls as 1/r.
    """
    place, norm = np.arcsinh(np.minimum(r, last) / data.radius), np.hypot(r, data.radius)
    value, slope = spline(place), spline(place, 1) * (r < last)
    return faded(data.background + value / norm, (slope - value * r / norm) / norm**2, r, data.reach)


def _cone_through(data: SliceData, grid: Array, crossing: float) -> tuple[Array, Array] | None:
    """Return the cone that crosses the slice at one radius, with its mass, the slice's masses and its τ.

    Return None if it is trapped, or comes out of a white hole.
    """
    first, later = int(grid.searchsorted(crossing)), np.zeros((ROWS, 1, len(grid)))
    free, *masses = run_chunk(partial(outgoing_rays, *data.on(grid), later, (first, 1, len(grid))))
    if free > first:
        return None
    cone, tau = later[:, 0, : len(grid) - first], 0.0
    if first:  # with time reversed, the part before the slice is an ingoing ray
        earlier, tau, free = run_chunk(partial(ingoing_ray, *data.on(grid, -1.0), first))
        if free < first:
            return None
        cone = np.hstack([earlier[:, :0:-1], cone])
    return cone, np.array([cone[MASS, -1], *masses, 0.0 - tau])


def _converged(data: SliceData, grid: Array, crossing: float) -> FirstCone | None:
    """Refine a grid until the mass of one cone is known well enough. Return None if there is no such cone."""
    from scipy.interpolate import make_interp_spline  # slow to import

    levels = list[tuple[Array, Array]]()
    while True:
        is_finest = 2 * len(grid) > _MOST_CELLS
        # A coarse grid can trap light that a finer one lets go.
        levels = [*levels[-2:], level] if (level := _cone_through(data, grid, crossing)) else []
        if len(levels) == 3:
            totals, doubts = extrapolated([totals for _, totals in levels], passes_centre=crossing > 0)
            if is_finest or abs(doubts[0]) <= _WANTED_ERROR * totals[1]:
                break
        elif is_finest or (not levels and 4 * len(grid) > _MOST_CELLS):
            return None
        grid = halved(grid)
    cone, _ = extrapolated(
        [cone[:, :: 2**n] for n, (cone, _) in enumerate(levels)], passes_centre=crossing > 0
    )
    place, last = np.arcsinh(cone[R] / data.radius), cone[R, -1]
    values = cone[FIELD] + 1j * cone[FIELD_IMAG] if data.dtype is complex else cone[FIELD]
    field = make_interp_spline(place, values * np.hypot(cone[R], data.radius), k=_SPLINE_DEGREE)
    mass = make_interp_spline(place, cone[MASS], k=_SPLINE_DEGREE)
    _, slice_mass, inwards, tau = totals.tolist()
    return FirstCone(
        partial(_interpolated, spline=field, last=last, data=data),
        lambda r: float(mass(math.asinh(min(r, last) / data.radius))),
        abs(float(doubts[0])),
        slice_mass,
        inwards / (slice_mass or 1),
        tau,
        data,
        grid[::4].copy(),
        crossing,
    )


def _earlier_crossing(data: SliceData, grid: Array) -> float | None:
    """Return a radius of the grid at which light from the centre can cross the slice and still get out.

    It lies outside the event horizon, but not so far out that its light would have to come from a white hole.
    """
    fine = halved(halved(grid))
    free, mass, _ = run_chunk(
        partial(outgoing_rays, *data.on(fine), np.zeros((ROWS, 0, 0)), (0, 1, len(fine)))
    )
    if free >= len(fine) - 1 or not math.isfinite(mass):
        return None
    farthest = min(int(fine.searchsorted(fine[free] + 2 * mass)), len(fine) - 1)
    low, high = fine[free], fine[run_chunk(partial(ingoing_ray, *data.on(fine, -1.0), farthest))[2]]
    crossing = float(grid[np.abs(grid - (low + high) / 2).argmin()])
    return crossing if low < crossing < high else None


def first_cone(data: SliceData) -> FirstCone | None:
    """Carry data from their slice to the first cone. Return None if no light ever gets out."""
    grid = _coarse_grid(data)
    if cone := _converged(data, grid, 0.0):
        return cone
    grid = halved(grid) if 8 * len(grid) <= _MOST_CELLS else grid
    crossing = _earlier_crossing(data, grid)
    return _converged(data, grid, crossing) if crossing else None

"""The space-time between a slice with data on it and the first cone, as a table over its light rays."""

from functools import partial

import numpy as np

from ...common.arrays import Array
from ...common.chunks import run_chunk
from .diamonds import FIELD, ROWS, outgoing_rays
from .first_cone import FirstCone, extrapolated, halved

_LEVELS_BEFORE_SLICE = 6  # so that the table can be interpolated right up to the slice


def table_of_rays(cone: FirstCone, most_rays: int) -> tuple[Array, Array]:
    """Return the radii at which light rays cross the slice, and the points at which they cross each other.

    The points are given as [row, outgoing ray, ingoing ray], with the rows of diamonds.py. The first outgoing
    ray is the first cone. Most of the points that lie before the slice are NaN.
    """
    grid = halved(cone.grid) if 2 * len(cone.grid) <= most_rays else cone.grid
    x, tables = grid[grid >= cone.crossing], []
    earlier = np.tri(len(x), k=-1, dtype=bool)
    for stride in (1, 2, 4):
        first, (forwards, backwards) = (
            int(grid.searchsorted(cone.crossing)),
            np.full((2, ROWS, len(x), len(x)), np.nan),
        )
        run_chunk(partial(outgoing_rays, *cone.data.on(grid), forwards, (first, stride, len(grid))))
        choice = (first, stride, stride * _LEVELS_BEFORE_SLICE)
        run_chunk(partial(outgoing_rays, *cone.data.on(grid, -1.0), backwards, choice))
        tables.append(np.where(earlier, backwards.transpose(0, 2, 1), forwards))
        grid = halved(grid)
    table = extrapolated(tables)[0]
    table[FIELD] += cone.data.background
    return x, table

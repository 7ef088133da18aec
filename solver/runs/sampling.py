"""Where to sample a snapshot, so that a front is sharp in any window."""

import math
from functools import lru_cache

import numpy as np

from solver.common.arrays import Array
from solver.runs.snapshot import Snapshot
from solver.scheme.state import points_in_cells

Window = tuple[float, float]
_FINE, _COARSE = (200, 480), (90, 130)  # points spread evenly, and points that follow the cells


def edges_in(snapshot: Snapshot, window: Window) -> Array:
    first, end = np.searchsorted(snapshot.edges, window, "right")
    return snapshot.edges[max(first - 1, 0) : end + 1]


@lru_cache(maxsize=64)  # a uniform mesh asks for the same on every frame
def _radii_among(packed_edges: bytes, degree: int, window: Window, points: tuple[int, int]) -> Array:
    edges, (low, high) = np.frombuffer(packed_edges), window
    if len(edges) > points[1]:
        fitted = edges[:: math.ceil(len(edges) / points[1])]
    else:
        fitted = points_in_cells(edges, min(points[1] // len(edges), 2 * degree + 2))
    return np.union1d(np.linspace(low, high, points[0]), fitted[(low < fitted) & (fitted < high)])


def sample_radii(snapshot: Snapshot, window: Window | None = None, points: tuple[int, int] = _FINE) -> Array:
    """Points across the window, crowded where the cells are, so that a front is sharp at any zoom."""
    low, high = (min(max(end, 0.0), snapshot.problem.radius) for end in window or (0, math.inf))
    return _radii_among(
        edges_in(snapshot, (low, high)).tobytes(), snapshot.problem.degree, (low, high), points
    )


def frame_radii(snapshot: Snapshot) -> Array:
    """Fewer, for playback; and more about a peak that is far inside."""
    radius, inner = snapshot.problem.radius, 8 * snapshot.peak_radius
    r = sample_radii(snapshot, None, _COARSE)
    return np.union1d(r, np.linspace(0, inner, _COARSE[0])) if inner < radius / 4 else r

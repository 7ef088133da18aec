"""Where to sample a snapshot, so that a front is sharp in any window."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..common.arrays import Array
from ..scheme.fields import Fields
from ..scheme.state import fields_of, points_in_cells
from .snapshot import Snapshot

Window = tuple[float, float]
_FINE, _COARSE = (200, 480), (90, 130)  # points spread evenly, and points that follow the cells
_EVEN = np.linspace(0, 1, _COARSE[0])


def edges_in(snapshot: Snapshot, window: Window) -> Array:
    """Return the edges of the cells that a window of radii touches."""
    first, end = snapshot.edges.searchsorted(window, "right")
    return snapshot.edges[max(first - 1, 0) : end + 1]


def _following_cells(edges: Array, degree: int, most: int) -> Array:
    if len(edges) > most:
        return edges[:: math.ceil(len(edges) / most)]
    return points_in_cells(edges, min(most // len(edges), 2 * degree + 2))


def sample_radii(snapshot: Snapshot, window: Window | None = None) -> Array:
    """Return radii across a window, crowded where the cells are, so that a front is sharp at any zoom."""
    low, high = (min(max(end, 0.0), snapshot.problem.radius) for end in window or (0, math.inf))
    fitted = _following_cells(edges_in(snapshot, (low, high)), snapshot.problem.degree, _FINE[1])
    return np.union1d(np.linspace(low, high, _FINE[0]), fitted[(low < fitted) & (fitted < high)])


@lru_cache(maxsize=16)  # a uniform mesh asks for the same on every frame
def _coarse_radii(packed_edges: bytes, degree: int, radius: float) -> Array:
    fitted = _following_cells(np.frombuffer(packed_edges), degree, _COARSE[1])
    return np.sort(np.concatenate((radius * _EVEN, fitted[1 : fitted.searchsorted(radius)])))


def frame_radii(snapshot: Snapshot) -> Array:
    """Return the fewer radii that playback needs, with more of them about a peak that is far inside."""
    radius, inner = snapshot.problem.radius, 8 * snapshot.peak_radius
    r = _coarse_radii(edges_in(snapshot, (0, radius)).tobytes(), snapshot.problem.degree, radius)
    return np.union1d(r, inner * _EVEN) if inner < radius / 4 else r


def joined_fields(snapshots: Sequence[Snapshot], radii: Sequence[Array]) -> Fields:
    """Return the fields of one run's snapshots one after another, each at its own ascending radii."""
    return fields_of([snapshot._state for snapshot in snapshots], radii)

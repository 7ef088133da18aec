"""The numbers behind the profile plots: where to sample a snapshot, and what is there."""

import math
from functools import lru_cache

import numpy as np

from solver import Snapshot
from solver.common import Array
from solver.model import FIELD_FACTORS
from solver.scheme import points_in_cells

Window = tuple[float, float]
FINE, COARSE = (200, 480), (90, 130)  # points spread evenly, and points that follow the cells
_LN_10 = math.log(10)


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


def sample_radii(snapshot: Snapshot, window: Window, points: tuple[int, int] = FINE) -> Array:
    """Points across the window, crowded where the cells are, so that a front is sharp at any zoom."""
    low, high = (min(max(end, 0.0), snapshot.problem.radius) for end in window)
    return _radii_among(
        edges_in(snapshot, (low, high)).tobytes(), snapshot.problem.degree, (low, high), points
    )


def profiles(snapshot: Snapshot, r: Array) -> dict[str, Array]:
    """The field is in the problem's convention. g, g̃ and the density are log₁₀, which cannot underflow."""
    fields = snapshot.fields(r)
    return {
        "r": r,
        "u_tilde": fields.u_tilde / FIELD_FACTORS[snapshot.problem.field],
        "log_g": fields.log_g / _LN_10,
        "log_g_tilde": fields.log_g_tilde / _LN_10,
        "compactness": fields.compactness,
        "density": np.log10(np.maximum(fields.energy_density, 1e-200)),
    }

"""The numbers behind the profile plots: where to sample a snapshot, and what is there."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from solver import Snapshot
from solver.common import Array
from solver.scheme import points_in_cells

from .built_in_profiles import BUILT_IN
from .profile_plot import Plot

Window = tuple[float, float]
FINE, COARSE = (200, 480), (90, 130)  # points spread evenly, and points that follow the cells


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


def log_density(density: Array) -> Array:
    return np.log10(np.maximum(density, 1e-200))


def profiles(
    snapshot: Snapshot, r: Array, plots: Iterable[Plot] = (), errors: dict[str, str] | None = None
) -> dict[str, Array]:
    """The built-in curves, the disc's density, and those of `plots`, whose errors go into `errors`."""
    fields = snapshot.fields(r)
    columns = {"r": r, "density": log_density(fields.energy_density)}
    columns |= {plot.curves.__name__: plot.curves(snapshot, fields) for plot in BUILT_IN}
    for plot in plots:
        try:
            with np.errstate(all="ignore"):
                columns |= plot.columns(snapshot, snapshot.fields(r.copy()))  # which it may overwrite
        except Exception as error:  # a user's code, which must not take the other plots with it
            if errors is None:
                raise ValueError(f"the plot {plot.name} failed: {type(error).__name__}: {error}") from error
            errors.setdefault(plot.name, f"At t = {snapshot.t:.4g}: {type(error).__name__}: {error}"[:400])
    return columns


def joined(rows: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    """Each column's frames one after another. A curve that a frame lacks is NaN there."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {
        name: np.concatenate(
            [row[name] if name in row else np.nan * row["r"] for row in rows], dtype=np.float32
        )
        for name in names
    }

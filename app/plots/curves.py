"""The numbers behind the profile plots: where to sample a snapshot, and what to draw there."""

import math
from bisect import bisect
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver import Snapshot
from solver.basis import Array
from solver.snapshot import points_in_cells


class Quantity(NamedTuple):
    symbol: str
    meaning: str
    help_text: str


QUANTITIES = {
    "u_tilde": Quantity(
        "ũ", "scalar field", "The field that collapses. Ticks below it are the mesh's cell edges."
    ),
    "g_tilde": Quantity(
        "g̃", "speed of light", "Ingoing light moves at dr/dt = −g̃/2, so it halts where g̃ vanishes."
    ),
    "g": Quantity(
        "g", "redshift", "Clocks at the centre run slower than t by g(0). At a horizon g becomes a step."
    ),
    "compactness": Quantity(
        "2m/r", "compactness", "Twice the mass inside r, over r. A horizon forms where it nears 1."
    ),
    "mass_aspect": Quantity(
        "m", "mass inside r", "The mass within each radius. It climbs where the field has energy."
    ),
}
METRIC = ("g_tilde", "g")
_EVEN_POINTS, _MESH_POINTS, _RUG_SLOTS = 160, 440, 200


def _edges_in(snapshot: Snapshot, low: float, high: float) -> Array:
    edges = snapshot.edges
    return edges[max(bisect(edges, low) - 1, 0) : bisect(edges, high) + 1]


def sample_radii(snapshot: Snapshot, window: tuple[float, float]) -> Array:
    """Points across the window, crowded where the cells are, so that a front is sharp at any zoom."""
    low, high = (min(max(end, 0.0), snapshot.problem.radius) for end in window)
    return _radii_among(_edges_in(snapshot, low, high).tobytes(), snapshot.problem.degree, low, high)


@lru_cache(maxsize=64)  # a uniform mesh asks for the same on every frame
def _radii_among(packed_edges: bytes, degree: int, low: float, high: float) -> Array:
    edges = np.frombuffer(packed_edges)
    if len(edges) > _MESH_POINTS:
        fitted = edges[:: math.ceil(len(edges) / _MESH_POINTS)]
    else:
        fitted = points_in_cells(edges, min(_MESH_POINTS // len(edges), 2 * degree + 2))
    return np.union1d(np.linspace(low, high, _EVEN_POINTS), fitted[(low < fitted) & (fitted < high)])


def profiles(snapshot: Snapshot | None, window: tuple[float, float], *, log: bool) -> dict[str, Array]:
    """Columns for all profile plots. On a log scale g and g̃ come as logarithms, which cannot underflow."""
    if snapshot is None:
        return {name: np.empty(0) for name in ("r", *QUANTITIES)}
    fields = snapshot.fields(sample_radii(snapshot, window))
    values = {name: getattr(fields, name) for name in QUANTITIES}
    if log:
        values |= {"g": fields.log_g / math.log(10), "g_tilde": fields.log_g_tilde / math.log(10)}
    return {"r": fields.r, **{name: column.astype(np.float32) for name, column in values.items()}}


def limiting_profiles(
    snapshot: Snapshot, window: tuple[float, float], floor: float | None
) -> dict[str, Array]:
    """Where collapse leads: g a step at 2M, and g̃ = max(0, 1 − 2M/r). On a log scale `floor` stands for 0."""
    horizon = 2 * snapshot.mass
    outside = horizon + np.geomspace(1e-9, 1, 100) * max(window[1] - horizon, 1e-9)
    outside = np.union1d(outside, np.linspace(outside[0], outside[-1], 60))
    r = np.concatenate([[0, horizon], outside])
    values = {
        "g": np.append([0, 0], np.ones_like(outside)),
        "g_tilde": np.append([0, 0], 1 - horizon / outside),
    }
    if floor is not None:
        values = {
            name: np.log10(np.maximum(column, 10.0 ** max(floor, -300))) for name, column in values.items()
        }
    return {"r": r, **values}


@dataclass(frozen=True, eq=False)
class Rug:
    """Cell edges, no more than can be told apart, and how often the cell beside each has been halved."""

    radii: Array
    depths: Array


def mesh_rug(snapshot: Snapshot, window: tuple[float, float]) -> Rug:
    edges = _edges_in(snapshot, *window)
    base_width = snapshot.problem.radius / snapshot.problem.cells
    depth = np.log2(np.maximum(base_width / np.diff(edges), 1))
    slots = np.floor((edges[:-1] - window[0]) * (_RUG_SLOTS / (window[1] - window[0])))
    firsts = np.unique(slots, return_index=True)[1]
    return Rug(edges[firsts], np.maximum.reduceat(depth, firsts) if len(firsts) else depth)

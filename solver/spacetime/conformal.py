"""The conformal (Penrose) diagram of a run, from its own light rays.

An ingoing ray is labelled V = (2/π) arctan(r₀/L), by its radius r₀ on the first cone. An outgoing cone takes
the label U of the ray that meets it at the centre. L is the radius of the data's centre of energy, or after
a collapse the geometric mean of that and the r₀ of the horizon's ray, which keeps the diagram wide.
Then the centre is the line X = V − U = 0, light moves at 45° in (X, T = V + U), null infinity is V = 1,
and a horizon is the last cone that a run reaches: U tends to less than 1.
"""

from dataclasses import dataclass

import numpy as np

from solver.common.arrays import Array
from solver.model.problem import Problem
from solver.runs.evolution import Evolution
from solver.runs.snapshot import Fate, Snapshot

_RAYS, _CONES = 200, 240
PIXELS = (200, 400)  # across X from 0 to 1, and up T from 0 to 2


@dataclass(frozen=True, eq=False)
class Conformal:
    t: Array
    cones: Array  # U at each t
    boundary: Array  # V of the outer boundary at each t: 1 if it is open
    u_tilde: Array  # [T, X]; NaN outside what was computed
    fate: Fate
    length: float  # L


def _centre_of_energy(problem: Problem) -> float:
    r = np.linspace(0, problem.radius, 2001)
    weight = (problem.initial_u(r) - problem.initial_u_tilde(r)) ** 2
    return float(weight @ r / weight.sum()) if weight.sum() > 0 else problem.radius / 2


def _label_at(radius: float, radii: Array, labels: Array) -> float:
    """Of the ray at a radius. Inside the innermost ray that is left, extrapolated."""
    if radius < radii[0] < radii[min(1, len(radii) - 1)]:
        guess = labels[0] - (labels[1] - labels[0]) * (radii[0] - radius) / (radii[1] - radii[0])
        return float(max(guess, labels[0] - 1 / _RAYS))
    return float(np.interp(radius, radii, labels))


def _cone(snapshot: Snapshot, labels: Array) -> tuple[float, float, Array]:
    """U, the boundary's V, and ũ on each ray."""
    radii, edge = snapshot.rays[1:], snapshot.edges[-1]
    field, left = snapshot.fields(np.minimum(radii, edge)).u_tilde, radii > 0
    if not left.any():
        return float(labels[-1]), 1.0, field
    boundary = 1.0 if snapshot.problem.open else _label_at(edge, radii[left], labels[left])
    return _label_at(0, radii[left], labels[left]), boundary, field


def _relabelled(labels: Array, factor: float) -> Array:
    """For an L that is `factor` times as long."""
    return 2 / np.pi * np.arctan(np.tan(np.pi / 2 * np.minimum(labels, 1)) / factor)


def conformal_diagram(problem: Problem) -> Conformal:
    from scipy.interpolate import RegularGridInterpolator  # slow to import

    length, labels = _centre_of_energy(problem), (np.arange(_RAYS) + 0.5) / _RAYS
    evolution = Evolution(problem, rays=length * np.tan(np.pi / 2 * labels))
    snapshots = [evolution.advance(0)]
    # Early cones are far apart in U, and late ones crowd together.
    for t in problem.t_end * np.linspace(0, 1, _CONES + 1)[1:] ** 1.5:
        if not snapshots[-1].stop:
            snapshots.append(evolution.advance(t))
    cones, boundary, field = map(
        np.array, zip(*(_cone(snapshot, labels) for snapshot in snapshots), strict=True)
    )
    cones = np.maximum.accumulate(np.maximum(cones, 0))
    if snapshots[-1].fate is Fate.COLLAPSES:
        factor = float(np.sqrt(np.tan(np.pi / 2 * np.clip(cones[-1], labels[0], 0.5))))
        cones, boundary, labels = (_relabelled(each, factor) for each in (cones, boundary, labels))
        length *= factor
    cones += 1e-12 * np.arange(len(cones))

    x, time = np.meshgrid(*((np.arange(count) + 0.5) / PIXELS[0] for count in PIXELS))
    u, v = (time - x) / 2, (time + x) / 2
    inside = (u >= 0) & (u <= cones[-1]) & (v <= np.interp(u, cones, boundary))
    picture = np.full(x.shape, np.nan, np.float32)
    if len(cones) > 1:
        points = np.column_stack(
            [np.clip(u[inside], cones[0], cones[-1]), np.clip(v[inside], *labels[[0, -1]])]
        )
        picture[inside] = RegularGridInterpolator((cones, labels), field)(points)
    return Conformal(
        np.array([snapshot.t for snapshot in snapshots]), cones, boundary, picture, snapshots[-1].fate, length
    )

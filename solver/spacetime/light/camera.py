"""A camera at rest at r = b, and the run's metric as a table that grows for as long as it is asked to."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.chunks import run_chunk
from ...model import geometry
from ...model.matter import equations
from ...model.problem import Problem
from ...runs.evolution import Evolution
from ...runs.outcomes import Fate
from ...runs.sampling import joined_fields
from ...runs.snapshot import Snapshot
from ...scheme.state import points_in_cells
from .null_geodesics import MASS, POTENTIAL, RADIUS, Metric, trace

_SMALLEST_ANGLE = 1e-8  # a ray straight through the centre has no turn to be followed by
_LEAST_LOG_G_TILDE = math.log(1e-3)  # at the camera: 1 − 2m/r, or less if matter is yet to fall past it
_RAYS_PER_CHUNK = 300
_LATE_GROWTH = 0.02  # once all has settled, the cones are this share of the time apart
_CONES_PER_DOUBLING = 700  # of their spacing, which bounds the table in a long run


class Sharpness(NamedTuple):
    """How finely the metric is tabulated, and how carefully rays are followed through it."""

    points_per_cell: int
    steps_per_cone: int
    cones_per_radius: int
    pace: float  # of a ray's steps
    faintest: float  # about the least frequency ratio that is followed


FOR_NUMBERS, FOR_PICTURES = Sharpness(20, 1, 160, 0.03, 1e-7), Sharpness(5, 3, 24, 0.55, 3e-3)


class Camera:
    """Traces the light that arrives at r = b, and runs the problem as far as that needs."""

    def __init__(self, problem: Problem, sharpness: Sharpness) -> None:
        self.problem, self._sharpness = problem, sharpness
        self._evolution = Evolution(problem, rays=())
        self._times, self._starts, self._table = list[float](), [0], np.empty((0, 5))
        self.trouble: str | None = None  # why there is no picture after `last`
        self.last = self._evolution.advance(0)
        self.first_mass = self.last.mass
        self._add(self.last)

    def _add(self, snapshot: Snapshot) -> None:
        """Add a snapshot's metric to the table, or note why its light cannot be followed."""
        fields = joined_fields(
            [snapshot], [np.unique(points_in_cells(snapshot.edges, self._sharpness.points_per_cell))]
        )
        if not snapshot.resolved:
            self.trouble = (
                f"The run is unresolved from t = {snapshot.t:.4g}, so its light cannot be followed."
            )
        elif np.interp(self.problem.radius, fields.r, fields.log_g_tilde) < _LEAST_LOG_G_TILDE:
            self.trouble = (
                f"From t = {snapshot.t:.4g} no camera can stand at b = {self.problem.radius:g}: the horizon "
                "is there, or further out. Use a larger radius."
            )
        else:
            start, end = self._starts[-1], self._starts[-1] + len(fields.r)
            if end > len(self._table):
                self._table = np.concatenate([self._table, np.empty((end, 5))])
            counts = fields.r < self.problem.boundary.layer_start
            potential = np.where(counts, fields.potential, equations.electric_deficit(fields.coulomb))
            self._table[start:end].T[:] = (
                fields.r,
                fields.log_g,
                fields.mass_aspect + potential * fields.r / 2,
                np.abs(fields.u - fields.u_tilde) ** 2 * counts,
                potential * fields.r**2,
            )
            # What is frozen no longer gives light, and only stands for the horizon.
            frozen = start + np.searchsorted(fields.r, snapshot.edges[snapshot._state.frozen])
            self._table[start:frozen, MASS] = geometry.mass_inside(self._table[start:frozen, RADIUS], 1)
            self._table[start:frozen, POTENTIAL] = 0
            self._times.append(snapshot.t)
            self._starts.append(end)
            self.last = snapshot

    def reaches(self, t: float) -> bool:
        """Run on to a time, and return whether that was possible."""
        sharpness = self._sharpness
        while self.last.t < t and not self.trouble:
            last, sparseness = self.last, 2 ** (len(self._times) / _CONES_PER_DOUBLING)
            duration = sparseness * self.problem.radius / sharpness.cones_per_radius
            steps = float(int(sparseness * sharpness.steps_per_cone))
            if last.fate is Fate.DISPERSES or last.compactness > 1 - sharpness.faintest / 10:
                duration, steps = max(duration, _LATE_GROWTH * last.t), math.inf
            later = self._evolution.advance(min(last.t + duration, self.problem.t_end), most_steps=steps)
            if later.t > last.t:
                run_chunk(partial(self._add, later))
            if later.stop and later.t < t:
                self.trouble = f"The run stopped at t = {later.t:.6g}. {later.stop.message}"
        return bool(self._times) and self.last.t >= t

    def look(self, times: Array, angles: Array) -> Array:
        """Return each ray's bending and frequency ratio as [ray, 2], at times that the camera `reaches`."""
        sharpness, angles = self._sharpness, np.clip(angles, _SMALLEST_ANGLE, np.pi - _SMALLEST_ANGLE)
        metric = Metric(
            np.array(self._times),
            np.array(self._starts),
            self._table,
            sharpness.points_per_cell,
            sharpness.faintest / 100,
            self.problem.boundary.data_radius if self.problem.data.is_slow else 0.0,
        )
        parts = [np.empty((0, 2))]
        for first in range(0, len(angles), _RAYS_PER_CHUNK):
            when, where = (np.array(each[first : first + _RAYS_PER_CHUNK], float) for each in (times, angles))
            parts.append(
                run_chunk(
                    partial(
                        trace, metric, self.problem.radius, when, where, sharpness.pace, sharpness.faintest
                    )
                )
            )
        return np.concatenate(parts)

    @property
    def shadow(self) -> float:
        """The angle that the shadow would have if all the mass fell in."""
        return geometry.shadow_angle(self.first_mass, self.problem.radius)

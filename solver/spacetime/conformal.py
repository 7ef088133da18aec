"""The conformal (Penrose) diagram of a run, from its own light rays.

An outgoing cone has the label U, and an ingoing ray V; light moves at 45° in X = V − U, T = V + U. Rays that
meet at the centre share their label, which keeps the centre upright. A ray that ends in the singularity is
labelled so that the singularity is level. That leaves one function free, of the centre's conformal time η:
it gives most room to the time around the horizon's birth, or at a mirror the same room to each bounce.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..common.arrays import Array
from ..common.chunks import run_chunk
from ..model.problem import Problem
from ..runs.outcomes import Fate
from .cone_profiles import ConeProfiles
from .exterior import time_run
from .interior import stepping
from .interior.continuation import Cone, Continuation

GRID = 256  # cones, and rays
_CLOSE_UP = 0.3  # of the interior's length in η: the scale below which the label is linear
_LEAST_EXTERIOR = 0.85  # as wide as the interior
_BIRTH_AMONG_BOUNCES = 0.55  # the room for the birth's close-up, where a bounce has 1
_STEPS = np.linspace(0, 1, GRID)


@dataclass(frozen=True, eq=False)
class Conformal:
    """Labels run from 0 to 1, at null infinity.

    The grids are [U, V], at equal steps up to `last_cone` and 1.
    """

    problem: Problem
    fate: Fate
    r: Array  # NaN where nothing was computed
    u_tilde: Array
    kretschmann: Array
    ends: Array  # V where each cone of the grid meets null infinity, the boundary or the singularity
    tau: Array  # of some cones, and their U
    cones: Array
    last_cone: float
    top: float  # U + V on the singularity, or 2 if there is none
    event_horizon: float | None = None  # its U
    apparent_horizon: tuple[Array, Array] | None = None  # U and V
    hole_radius: float | None = None
    cauchy_end: float | None = None  # U where a Cauchy horizon, at V = 1, meets the singularity
    computed_to: tuple[Array, Array] | None = None  # U and V at which the cones behind it were cut off
    # If an inner horizon was not reached: U of the first cone that was followed to the singularity. Between
    # the event horizon and that cone, nothing is known beyond `computed_to`.
    singular_from: float | None = None

    @property
    def grid(self) -> tuple[Array, Array]:
        """U as a column, and V as a row."""
        return np.linspace(0, self.last_cone, GRID)[:, None], np.linspace(0, 1, GRID)

    def holds(self, u: Array, v: Array) -> Array:
        """Return whether each of these events lies in the space-time."""
        return (
            (u >= 0) & (u <= self.last_cone) & (v >= u) & (v <= np.interp(u, self.grid[0][:, 0], self.ends))
        )

    def events_at(self, tau: Array, r: Array) -> tuple[Array, Array]:
        """Return U and V of the events at radii r on the cones of the times τ, outside any trapped region."""
        u = np.interp(tau, self.tau, self.cones)
        below, share = np.divmod(np.minimum(u / self.last_cone, 1 - 1e-9) * (GRID - 1), 1)
        rows = self._rising_radii[below.astype(int)]
        rows = rows + share[:, None] * (self._rising_radii[below.astype(int) + 1] - rows)
        after = np.clip((rows < np.minimum(r, rows[:, -1])[:, None]).sum(axis=1), 1, GRID - 1)
        low, high = (rows[np.arange(len(r)), after + step] for step in (-1, 0))
        v = (after - 1 + np.clip((r - low) / np.maximum(high - low, 1e-300), 0, 1)) / (GRID - 1)
        return u, np.maximum(u, v)

    @cached_property
    def _rising_radii(self) -> Array:
        u, v = self.grid
        return np.fmax.accumulate(np.where(v < u, 0, np.nan_to_num(self.r)), axis=1)

    def lines_of_radius(self, r: float) -> list[Array]:
        """Return the lines on which r has one value, each as an array [point, (U, V)]."""
        from contourpy import contour_generator

        u, v = np.broadcast_arrays(*self.grid)
        lines: Any = contour_generator(u, v, np.ma.masked_where(~self.holds(u, v), self.r)).lines(r)
        return [np.append(line[:-1:3], line[-1:], axis=0) for line in lines]


class _Labels:
    """V of the ray that has the radius v on the cone where the run is taken over."""

    def __init__(self, continuation: Continuation) -> None:
        self._first, interior = time_run(continuation.takeover) / 2, continuation.interior
        self._birth, self._bump, self._unit = 0.0, 0.0, 1.0
        problem = continuation.takeover.problem
        self._bounce = problem.radius if problem.boundary.closing_time else 0.0  # about how long one takes
        if not interior:
            self._length = max(
                continuation.exterior.snapshots[0].peak_radius, continuation.takeover.problem.radius / 10
            )
            if continuation.exterior.fate is not Fate.DISPERSES:
                self._length += self._first
            self._unit, self.top = np.pi / 2, 2.0
            self._v = np.append(0, self._length * np.geomspace(1e-3, 1e3, 2 * GRID))
            if self._bounce:  # the last cone's last ray has the label 1
                self._unit, self._v = self._first / self._bounce + 1.0, np.linspace(0, self._bounce, 2 * GRID)
            self._labels = self.of_centre(self._v)
            return
        rows, end = interior.trapped, interior.at_singularity(stepping.CENTRE_V, 2 / 3)
        born = rows[0, stepping.CENTRE_V]
        self._birth, self._length = self._first + born, _CLOSE_UP * (end - born)
        outside, inside = np.arcsinh(self._birth / self._length), np.arcsinh(1 / _CLOSE_UP)
        self._bump = max(2 * _LEAST_EXTERIOR * inside - outside, 0) * 4 / 3
        self.horizon, last = map(float, self.of_centre(np.array([born, end])))
        self.corner = self.horizon  # from which the singularity is spacelike
        if (end_tau := interior.cauchy_end_tau) is not None:
            rows = rows[interior.first_tau + rows[:, stepping.TAU] >= end_tau]
            self.corner = float(self.of_centre(rows[0, stepping.CENTRE_V]))
        self._unit = 2 * last - self.corner
        self.corner /= self._unit
        self.horizon, self.top = self.horizon / self._unit, 2 * last / self._unit
        doomed = np.minimum.accumulate(rows[:, stepping.SINGULAR_V])[::-1]
        early = interior.notes[:, stepping.CENTRE_V]
        self._v = np.concatenate([early, [end], np.maximum(doomed, end)])
        self._labels = np.append(
            self.of_centre(np.append(early, end)), self.top - self.of_centre(rows[::-1, stepping.CENTRE_V])
        )

    def of_time(self, eta: Array) -> Array:
        if self._bounce:
            after, before = ((each - self._birth) / self._length for each in (eta, 0))
            close_up = after / (1 + np.abs(after)) - before / (1 - before) if self._birth else 0
            return (eta / self._bounce + _BIRTH_AMONG_BOUNCES * close_up) / self._unit
        if not self._birth:
            return np.arctan(eta / self._length) / self._unit
        close_up = np.arcsinh((eta - self._birth) / self._length) + np.arcsinh(self._birth / self._length)
        return (close_up + self._bump * eta / (eta + self._birth / 3)) / self._unit

    def of_centre(self, v: Array) -> Array:
        return self.of_time(self._first + v)

    def of_ray(self, v: Array) -> Array:
        return np.interp(v, self._v, self._labels)

    def fan(self) -> Array:
        """Return ingoing rays at equal steps of V, up to the last one."""
        return np.unique(np.interp(np.linspace(self._labels[0], 1, 2 * GRID), self._labels, self._v))


def _traced_back(cones: list[Cone], labels: _Labels) -> Iterator[tuple[float, Array, ConeProfiles]]:
    """Yield each cone with its U, and with V at each of its points, beginning with the latest.

    The fan of rays that carries V gains one at the centre of each cone.
    """
    radii = labels.fan()
    rays, later = labels.of_ray(radii), None
    for t, speeds, cone in reversed(cones):
        label = float(labels.of_time(np.array((cone.tau - cones[0].profiles.tau) / 2)))
        if later:
            duration, speed = later[0] - t, np.interp(radii, *later[1:])
            radii = radii + duration * (speed + np.interp(radii + duration * speed, cone.r, speeds)) / 2
            radii, rays = np.append(0, radii), np.append(label, rays)
        later = (t, cone.r, speeds)
        yield label, np.interp(cone.r, radii, rays), cone


def _along(rays: Array, cone: ConeProfiles, end: float | None, is_open: bool) -> Array:
    """Return a cone's r², ũ and log K at equal steps of V, and its last V. `end` is V at a singularity."""
    steps, logarithm = _STEPS, np.log10(cone.kretschmann.clip(1e-100, 1e100))
    squares = np.interp(steps, rays, cone.r**2, right=None if is_open else np.nan)
    if end is not None:
        squares = np.interp(steps, np.append(rays, max(end, rays[-1])), np.append(cone.r**2, 0))
    ends = np.full(GRID, 1 if is_open or end is not None else rays[-1])
    return np.array([squares, np.interp(steps, rays, cone.u_tilde), np.interp(steps, rays, logarithm), ends])


def _ends_of_cones(rows: Array, labels: _Labels) -> tuple[Array, Array]:
    """Return U and V of the last computed point on some of the interior's cones."""
    some = rows[:: len(rows) // 300 + 1]
    return labels.of_centre(some[:, stepping.CENTRE_V]), labels.of_ray(some[:, stepping.END_V])


def _as_far_as_computed(diagram: Conformal, rows: Array, labels: _Labels) -> Conformal:
    """End each cone inside the hole where its computation did, unless it was followed to the singularity."""
    first_singular = int(np.argmax(np.append(np.isinf(rows[:-1, stepping.LOST]), True)))
    u, v = _ends_of_cones(rows[: first_singular + 1], labels)
    singular_from, cones = (
        float(labels.of_centre(rows[first_singular, stepping.CENTRE_V])),
        diagram.grid[0][:, 0],
    )
    is_cut_short = (cones > labels.horizon) & (cones < singular_from)
    ends = np.where(is_cut_short, np.minimum(np.interp(cones, u, v), diagram.ends), diagram.ends)
    return replace(diagram, ends=ends, computed_to=(u, v), singular_from=singular_from)


def conformal_diagram(continuation: Continuation) -> Conformal:
    """Put the cones before and after the horizon's birth together into one diagram."""
    problem, interior, labels = continuation.exterior.problem, continuation.interior, _Labels(continuation)
    is_open = problem.open
    cones = [
        (label, cone.tau, _along(rays, cone, None, is_open))
        for label, rays, cone in run_chunk(lambda: [*_traced_back(continuation.cones_before, labels)][::-1])
    ]
    cauchy_tau = interior and interior.cauchy_end_tau
    for cone in interior.cones if interior else ():
        rays, label = labels.of_ray(cone.v), float(labels.of_centre(np.array(cone.centre_v)))
        is_doomed = cone.tau >= cauchy_tau if cauchy_tau else cone.r[-1] < cone.r.max() / 2
        cones.append(
            (label, cone.tau, _along(rays, cone, labels.top - label if is_doomed else None, is_open))
        )
    known, tau, rows = map(np.array, zip(*cones, strict=True))
    known = np.maximum.accumulate(known)
    last = labels.top / 2 if interior else float(known[-1])
    below, share = np.divmod(np.interp(np.linspace(0, last, GRID), known, np.arange(len(known))), 1)
    before, after = (rows[np.minimum(below.astype(int) + step, len(rows) - 1)] for step in (0, 1))
    squares, field, logarithm, ends = (before + share[:, None, None] * (after - before)).transpose(1, 0, 2)
    diagram = Conformal(
        problem,
        continuation.exterior.fate,
        np.sqrt(squares),
        field,
        10**logarithm,
        np.minimum(ends[:, 0], labels.top - np.linspace(0, last, GRID)),
        tau,
        known,
        last,
        labels.top,
    )
    if not interior:
        return diagram
    rows = interior.trapped
    apparent = labels.of_centre(rows[:, stepping.CENTRE_V]), labels.of_ray(rows[:, stepping.HORIZON_V])
    if cauchy_tau:
        diagram = replace(diagram, cauchy_end=labels.corner, computed_to=_ends_of_cones(rows, labels))
    elif interior.missed_inner_horizon:
        diagram = _as_far_as_computed(diagram, rows, labels)
    # The cones that were kept can lie far apart, so the birth itself is added to those that have a τ.
    birth_tau = continuation.exterior.birth_tau
    place = int(np.searchsorted(tau, birth_tau))
    tau, known = np.insert(tau, place, birth_tau), np.insert(known, place, labels.horizon)
    known = np.append(np.minimum(known[:place], labels.horizon), np.maximum(known[place:], labels.horizon))
    fresh = np.append(True, np.diff(np.round(500 * np.subtract(*apparent))) != 0)
    return replace(
        diagram,
        tau=np.append(tau, interior.singular_tau),
        cones=np.append(known, last),
        event_horizon=labels.horizon,
        apparent_horizon=(np.append(apparent[0][fresh], last), np.append(apparent[1][fresh], last)),
        hole_radius=float(rows[0, stepping.HORIZON_RADIUS]),
    )

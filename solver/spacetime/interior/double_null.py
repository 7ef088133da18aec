"""The double-null evolution, from one cone to the singularity."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from solver.common.arrays import Array
from solver.common.slices import run_slice
from solver.spacetime.interior import equations, stepping
from solver.spacetime.interior.panels import MOST_PANELS, NODES, RULE, integral, nodes_of
from solver.spacetime.slice import Slice

_DEPTH = 24  # e-folds of redshift along the horizon: beyond, the inside is too thin to hold a digit
_MOST_STEPS = 60_000
_SLICE_SPACING = 2e-3  # of the centre's v: the many steps along the horizon hardly move it
_MOST_HALVINGS = 30
_STOPS = {
    stepping.TOO_MANY_PANELS: f"a cone needs more than {MOST_PANELS} panels",
    stepping.NOT_FINITE: "the field outgrew floating-point numbers",
    stepping.NEVER_TRAPPED: "no light on the first cone is ever trapped",
    stepping.GOING: f"it took its limit of {_MOST_STEPS:,} steps",
}


class Resolution(NamedTuple):
    change: float  # of ln G in one step
    tolerance: float  # of a panel's highest modes
    steps_per_slice: int = 5


class Start(NamedTuple):
    """The first cone, on which v = r."""

    tau: float
    u_tilde: float  # at the centre
    edges: Array  # between which the field is smooth
    slope: Callable[[Array], Array]  # ũ_r


def _panels_for(start: Start, tolerance: float) -> tuple[Array, Array, Array]:
    """Widths, φ_v and ln G, as far out as the redshift allows."""
    edges = start.edges
    for _ in range(_MOST_HALVINGS):
        r, widths = nodes_of(edges), np.diff(edges)
        slope = start.slope(r.ravel()).reshape(r.shape)
        log_g = integral(r * slope**2, widths)
        g = np.exp(np.minimum(log_g, 3 * _DEPTH))
        mass = (r - integral(g, widths) / g) / 2
        outside = r > r.flat[np.argmax((mass / r).ravel() >= min(0.4, (mass / r).max()))]
        depth = log_g + integral(outside / np.maximum(2 * mass, r / 1000), widths)
        kept = max(int(np.argmax(np.append(depth[:, 0] > _DEPTH, True))), 1)
        rough = np.abs(slope @ RULE.tail.T).max(axis=1) * widths > tolerance / 10
        rough = (rough | (np.ptp(depth, axis=1) > 2))[:kept]
        if not rough.any() or 2 * kept > MOST_PANELS:
            break
        edges = np.union1d(edges[: kept + 1], (edges[:kept] + widths[:kept] / 2)[rough])
    kept = min(kept, MOST_PANELS - 1)
    return widths[:kept], slope[:kept], log_g[:kept]


class DoubleNullEvolution:
    """`notes` has a row for every step, with the columns that stepping.py names; `slices` has some
    of the cones.
    """

    def __init__(self, start: Start, resolution: Resolution) -> None:
        widths, slope, log_g = run_slice(lambda: _panels_for(start, resolution.tolerance))
        self._resolution, self._largest, count = resolution, 0.0, len(widths)
        self._memory = np.empty((4, MOST_PANELS + 1, 3, NODES))
        self._derived, self._widths = np.empty((MOST_PANELS, 4, NODES)), np.empty(MOST_PANELS + 1)
        self._memory[0, :count], self._widths[:count] = (
            np.stack([slope, np.ones_like(slope), log_g], 1),
            widths,
        )
        self.first_tau, self.reach = start.tau, float(widths.sum())
        self.slices: list[Slice] = []
        self._sliced_at = 0.0
        # τ counts from the first cone, to keep its digits however small the hole is.
        parts, code = [np.array([[0, 0, start.u_tilde, 0, 0, 0, count]], float)], stepping.GOING
        while code == stepping.GOING and len(parts) * resolution.steps_per_slice < _MOST_STEPS:
            code, notes = run_slice(partial(self._advance, parts[-1][-1]))
            parts.append(notes)
        self.notes = np.concatenate(parts)
        self.failure = _STOPS.get(code)

    def _advance(self, last: Array) -> tuple[int, Array]:
        notes = last[None].repeat(self._resolution.steps_per_slice + 1, axis=0)
        limits = (self._resolution.change, self._resolution.tolerance, self._largest)
        code, steps = stepping.advance(RULE, self._memory, self._derived, self._widths, notes, limits)
        was_trapped, v = self._largest > 0, notes[-1, stepping.CENTRE_V]
        self._largest = max(self._largest, float(notes[:, stepping.HORIZON_RADIUS].max()))
        is_new = v > (1 + _SLICE_SPACING) * self._sliced_at or was_trapped != (self._largest > 0)
        if code == stepping.GOING and is_new:
            self.slices.append(self._slice(notes[-1]))
            self._sliced_at = v
        return code, notes[1 : steps + 1]

    def _slice(self, note: Array) -> Slice:
        count = int(note[stepping.PANELS])
        widths, (slope, stretch, log_g) = self._widths[:count], self._memory[0, :count].transpose(1, 0, 2)
        r, lambda_, mass, rate = (
            self._derived[:count, row]
            for row in (equations.RADIUS, equations.LAMBDA, equations.MASS, equations.FIELD_RATE)
        )
        inverse_g, v = np.exp(-log_g), nodes_of(np.append(0, np.cumsum(widths)))
        with np.errstate(divide="ignore"):
            density = lambda_ * inverse_g * slope**2 / (8 * np.pi * r * np.abs(stretch))
        columns = (
            v + note[stepping.CENTRE_V],
            r,
            integral(slope, widths) + note[stepping.CENTRE_FIELD],
            mass,
        )
        columns += (-4 * rate * slope * inverse_g, density)  # type: ignore[assignment]
        return Slice(self.first_tau + note[stepping.TAU], *(column.flatten() for column in columns))

    @property
    def tau(self) -> Array:
        return self.first_tau + self.notes[:, stepping.TAU]

    @property
    def trapped(self) -> Array:
        """The rows of `notes` whose cones have an apparent horizon."""
        return self.notes[self.notes[:, stepping.HORIZON_RADIUS] > 0]

    def at_singularity(self, column: int, power: float = 1.0) -> float:
        """Extrapolated against a power of the horizon's radius: 1 for τ, and 2/3 for v."""
        (x0, x1), (y0, y1) = self.trapped[[-12, -1]][:, [stepping.HORIZON_RADIUS, column]].T
        return float(y1 + (y1 - y0) * x1**power / (x0**power - x1**power))

    @property
    def singular_tau(self) -> float:
        return self.first_tau + self.at_singularity(stepping.TAU)

    def at(self, tau: float, column: int) -> float:
        """Between the steps, by the polynomial through the nearest six."""
        rows = self.trapped if column == stepping.HORIZON_RADIUS else self.notes
        rows = rows[np.append(np.diff(rows[:, stepping.TAU]) > 1e-9 * rows[1:, stepping.TAU], True)]
        times = rows[:, stepping.TAU] - (tau - self.first_tau)
        if times[0] > 0:
            return float(rows[0, column])
        near = slice(first := int(np.clip(np.searchsorted(times, 0) - 3, 0, len(times) - 6)), first + 6)
        degree = 5 if times[-1] >= 0 else 1  # the last sliver before the singularity
        return float(Polynomial.fit(times[near], rows[near, column], degree)(0))

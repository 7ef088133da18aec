"""The double-null evolution, from one cone to the singularity."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ...common.arrays import Array
from ...common.chunks import run_chunk
from ...model import geometry
from ...model.matter import equations
from ...model.matter.equations import Couplings
from ..cone_profiles import ConeProfiles
from . import complex_equations, stepping
from .panels import MOST_PANELS, NODES, RULE, SLOPE_IMAG, integral, nodes_of

_DEPTH = 24  # e-folds of redshift along the horizon: beyond, the inside is too thin to hold a digit
_MOST_STEPS = 60_000
_CONE_SPACING = 2e-3  # of the centre's v: the many steps along the horizon hardly move it
_MOST_HALVINGS = 30
# Below the first r₋/r₊, an inner horizon is too costly to follow to its end; below the second, to reach.
_FOLLOWED_SHARE, _REACHED_SHARE = 0.2, 1e-3
_STOPS = {
    stepping.TOO_MANY_PANELS: f"a cone needs more than {MOST_PANELS} panels",
    stepping.NOT_FINITE: "the field outgrew floating-point numbers",
    stepping.NEVER_TRAPPED: "no light on the first cone is ever trapped",
    stepping.GOING: f"it took its limit of {_MOST_STEPS:,} steps",
}


class Resolution(NamedTuple):
    """How finely the evolution inside the hole is resolved."""

    change: float  # of ln G in one step
    tolerance: float  # of a panel's highest modes
    steps_per_chunk: int = 5


class Start(NamedTuple):
    """The first cone, on which v = r."""

    tau: float
    u_tilde: complex  # at the centre
    edges: Array  # between which the field is smooth
    slope: Callable[[Array], Array]  # ũ_r
    couplings: Couplings | None = None  # with these, V along the cone, and the hole that is to come
    potential: Callable[[Array], Array] = np.zeros_like
    surface_gravity: float = 0.0
    inner_share: float = 0.0  # r₋ over r₊


def _panels_for(start: Start, tolerance: float) -> tuple[Array, ...]:
    """Return the first cone's widths, φ_v, ln G and 1 − 2m/r, as far out as the redshift allows."""
    edges = start.edges
    for _ in range(_MOST_HALVINGS):
        r, widths = nodes_of(edges), np.diff(edges)
        slope = start.slope(r.ravel()).reshape(r.shape)
        log_g = integral(r * np.abs(slope) ** 2, widths)
        g = np.exp(np.minimum(log_g, 3 * _DEPTH))
        mass = (r - integral(g * (1 - start.potential(r.ravel()).reshape(r.shape)), widths) / g) / 2
        outside = r > r.flat[np.argmax((mass / r).ravel() >= min(0.4, (mass / r).max()))]
        redshift_length = 0.5 / start.surface_gravity if start.inner_share else np.maximum(2 * mass, r / 1000)
        depth = log_g + integral(outside / redshift_length, widths)
        kept = max(int(np.argmax(np.append(depth[:, 0] > _DEPTH, True))), 1)
        rough = np.abs(slope @ RULE.tail.T).max(axis=1) * widths > tolerance / 10
        rough = (rough | (np.ptp(depth, axis=1) > 2))[:kept]
        if not rough.any() or 2 * kept > MOST_PANELS:
            break
        edges = np.union1d(edges[: kept + 1], (edges[:kept] + widths[:kept] / 2)[rough])
    kept = min(kept, MOST_PANELS - 1)
    return widths[:kept], slope[:kept], log_g[:kept], 1 - geometry.compactness(mass, r)[:kept]


class Inflation(NamedTuple):
    """How the mass inflates, along the first cone that shows it."""

    radius: float  # of the Cauchy horizon there
    rate: float  # of ln m, against a distant observer's advanced time


class DoubleNullEvolution:
    """The evolution from one cone to the singularity, which runs as soon as it is made.

    `notes` has a row for every step, with the columns that stepping.py names. `cones` keeps some of the
    cones. With `until_tau` it ends early, and only those cones mean anything.
    """

    def __init__(self, start: Start, resolution: Resolution, *, until_tau: float = math.inf) -> None:
        widths, slope, log_g, gap = run_chunk(lambda: _panels_for(start, resolution.tolerance))
        self._resolution, self._start, self._largest, count = resolution, start, 0.0, len(widths)
        rows = [slope.real, np.ones_like(log_g), log_g]
        rows += [slope.imag, np.log(gap / 2)] if start.couplings else []
        self._memory = np.empty((4, MOST_PANELS + 1, len(rows), NODES))
        self._derived = np.zeros(
            (MOST_PANELS, complex_equations.FREQUENCY + 1 if start.couplings else 4, NODES)
        )
        self._widths = np.empty(MOST_PANELS + 1)
        self._memory[0, :count], self._widths[:count] = np.stack(rows, 1), widths
        self._first_gaps = (nodes_of(np.append(0, np.cumsum(widths))).ravel(), gap.ravel())
        self._goes_deep = start.inner_share > _REACHED_SHARE
        self.inflation: Inflation | None = None
        self.first_tau, self.reach = start.tau, float(widths.sum())
        self.cones: list[ConeProfiles] = []
        self._last_kept_v = 0.0
        # τ counts from the first cone, to keep its digits however small the hole is.
        parts, code = [first := np.zeros((1, stepping.COLUMNS))], stepping.GOING
        first[0, [stepping.CENTRE_FIELD, stepping.CENTRE_IMAG]] = start.u_tilde.real, start.u_tilde.imag
        first[0, [stepping.PANELS, stepping.CAUCHY_SQUARE]] = count, np.nan
        while code == stepping.GOING and len(parts) * resolution.steps_per_chunk < _MOST_STEPS:
            code, notes = run_chunk(partial(self._advance, parts[-1][-1]))
            parts.append(notes)
            if len(notes) and start.tau + notes[-1, stepping.TAU] > until_tau:
                break
        self.notes = np.concatenate(parts)
        self.failure = _STOPS.get(code)

    def _advance(self, last: Array) -> tuple[int, Array]:
        """Take one chunk of steps. Return the code that says why it ended, and the new notes."""
        notes = last[None].repeat(self._resolution.steps_per_chunk + 1, axis=0)
        share, couplings = stepping.END_OF_CONE, self._start.couplings
        share = min(share, self._start.inner_share / 4) if self._goes_deep else share
        limits = (self._resolution.change, self._resolution.tolerance, self._largest, share)
        advance = stepping.ADVANCE[2 if couplings else 1]
        code, steps = advance(RULE, self._memory, self._derived, self._widths, notes, limits, couplings)
        if self._goes_deep and code == stepping.GOING:
            self._watch_inner_horizon(notes[-1])
        was_trapped, v = self._largest > 0, notes[-1, stepping.CENTRE_V]
        self._largest = max(self._largest, float(notes[:, stepping.HORIZON_RADIUS].max()))
        is_new = v > (1 + _CONE_SPACING) * self._last_kept_v or was_trapped != (self._largest > 0)
        if code == stepping.GOING and is_new:
            self.cones.append(self._profiles(notes[-1]))
            self._last_kept_v = v
        return code, notes[1 : steps + 1]

    def _watch_inner_horizon(self, note: Array) -> None:
        square, horizon = note[stepping.CAUCHY_SQUARE], note[stepping.HORIZON_RADIUS]
        if square > 0 and note[stepping.LOST] and not self.inflation:
            cone = self._profiles(note)
            v, mass = (each[cone.mass > stepping.INFLATED * horizon] for each in (cone.v, cone.mass))
            duration = 2 * (v[-1] - v[0]) / np.interp(v[0], *self._first_gaps)
            self.inflation = Inflation(math.sqrt(square), math.log(mass[-1] / mass[0]) / duration)
        is_over = square <= 0 or note[stepping.LOST] == math.inf
        self._goes_deep = not (is_over or (self.inflation and self._start.inner_share < _FOLLOWED_SHARE))

    def _profiles(self, note: Array) -> ConeProfiles:
        """Return the present cone's profiles, for the pictures."""
        count, couplings = int(note[stepping.PANELS]), self._start.couplings
        widths, state, derived = (
            self._widths[:count],
            *(each[:count].transpose(1, 0, 2) for each in (self._memory[0], self._derived)),
        )
        (slope, stretch, log_g), (r, lambda_, mass, rate) = state[:3], derived[:4]
        field, electric_field = integral(slope, widths) + note[stepping.CENTRE_FIELD], np.zeros_like(r)
        if couplings:
            rate_imag, real, imag, charge, _ = derived[4:]
            slope, rate, field = slope + 1j * state[SLOPE_IMAG], rate + 1j * rate_imag, real + 1j * imag
            electric_field = charge / r**2
        couplings, squared = couplings or Couplings(), np.abs(field) ** 2
        inverse_g, v = np.exp(-log_g), nodes_of(np.append(0, np.cumsum(widths))) + note[stepping.CENTRE_V]
        with np.errstate(divide="ignore", invalid="ignore"):
            log_speed = np.log(lambda_ / r)
            gradient = lambda_ * inverse_g * np.abs(slope) ** 2 / (r * np.abs(stretch))
        density = equations.energy_density(couplings, gradient, squared, electric_field)
        gradients, potential = -2 * rate * np.conj(slope) * inverse_g, equations.potential(couplings, squared)
        curvature = geometry.kretschmann(r, mass, gradients, potential, electric_field**2)
        field = np.abs(field) if isinstance(self._start.u_tilde, complex) else field.real
        return ConeProfiles(
            self.first_tau + note[stepping.TAU],
            note[stepping.CENTRE_V],
            *(column.flatten() for column in (v, r, field, mass, curvature, density, log_speed)),
        )

    @property
    def missed_inner_horizon(self) -> bool:
        """Whether the hole has an inner horizon, as a charged one does, that the cones never met."""
        return self._start.inner_share > 0 and not self.inflation

    @property
    def cauchy_end_tau(self) -> float | None:
        """When the Cauchy horizon has shrunk to nothing. The last of it is extrapolated: r² falls as λ."""
        rows = self.notes[self.notes[:, stepping.CAUCHY_SQUARE] > 0]
        if not self.inflation or self._start.inner_share < _FOLLOWED_SHARE:
            return None
        tau, square, rate = rows[-1, [stepping.TAU, stepping.CAUCHY_SQUARE, stepping.CAUCHY_RATE]]
        end = self.first_tau + float(tau + square / rate)
        return end if end < self.singular_tau else None

    @property
    def tau(self) -> Array:
        return self.first_tau + self.notes[:, stepping.TAU]

    @property
    def trapped(self) -> Array:
        """The rows of `notes` whose cones have an apparent horizon."""
        return self.notes[self.notes[:, stepping.HORIZON_RADIUS] > 0]

    def at_singularity(self, column: int, power: float = 1.0) -> float:
        """Extrapolate a column against a power of the horizon's radius: 1 for τ, and 2/3 for v."""
        (x0, x1), (y0, y1) = self.trapped[[-12, -1]][:, [stepping.HORIZON_RADIUS, column]].T
        return float(y1 + (y1 - y0) * x1**power / (x0**power - x1**power))

    @property
    def singular_tau(self) -> float:
        return self.first_tau + self.at_singularity(stepping.TAU)

    def at(self, tau: float, column: int) -> float:
        """Return a column's value between the steps, from the polynomial through the nearest six."""
        rows = self.trapped if column == stepping.HORIZON_RADIUS else self.notes
        rows = rows[np.append(np.diff(rows[:, stepping.TAU]) > 1e-9 * rows[1:, stepping.TAU], True)]
        times = rows[:, stepping.TAU] - (tau - self.first_tau)
        if times[0] > 0:
            return float(rows[0, column])
        near = slice(first := int(np.clip(np.searchsorted(times, 0) - 3, 0, len(times) - 6)), first + 6)
        degree = 5 if times[-1] >= 0 else 1  # the last sliver before the singularity
        return float(Polynomial.fit(times[near], rows[near, column], degree)(0))

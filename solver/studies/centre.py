"""The field at the centre as a function of its own clock τ: its swings, and the curvature."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ..common.arrays import Array

_SMALLEST_SWING = 0.5  # smaller turns are noise or the data's own shape
_NEAR_EXTREME, _NEAR_MIDDLE = 0.15, 0.7  # how far ũ goes within the window of a fit
_FIT_DEGREE = 10


class Extreme(NamedTuple):
    """A turning point of the central field."""

    row: int
    tau: float
    u_tilde: float


class Centre:
    """Collects what a run notes at every step, and finds the extremes of ũ as they pass."""

    def __init__(self, direction: float = 0.0) -> None:
        self._parts: list[Array] = [np.empty((0, 3))]
        self._rows = 0
        self.turns: list[Extreme] = []  # the samples nearest to the extremes
        self._direction = direction  # in which ũ is moving; 0 until it has moved
        self._lead: Extreme | None = None

    def add(self, rows: Array) -> None:
        """Append rows of τ, ũ and dũ/dτ, and note any new extremes among them."""
        self._parts.append(rows)
        if np.iscomplexobj(rows):  # which has no extremes until it is `projected`
            return
        first, self._rows = self._rows, self._rows + len(rows)
        # Only the ends of monotone stretches can be extremes.
        ends = np.flatnonzero(np.append(rows[1:, 2] * rows[:-1, 2] <= 0, True)) if len(rows) else ()
        for row in ends:
            self._consider(Extreme(first + int(row), float(rows[row, 0]), float(rows[row, 1])))

    def _consider(self, sample: Extreme) -> None:
        lead = self._lead = self._lead or sample
        change = sample.u_tilde - lead.u_tilde
        if change * self._direction > 0:
            self._lead = sample
        elif abs(change) > _SMALLEST_SWING:
            self.turns += [lead] * bool(self._direction)
            self._lead, self._direction = sample, np.sign(change)

    @property
    def direction(self) -> float:
        return self._direction

    @property
    def rows(self) -> Array:
        """[step, (τ, ũ, dũ/dτ)]"""
        if len(self._parts) > 1:
            self._parts = [np.concatenate(self._parts)]
        return self._parts[0]

    @property
    def peak_curvature(self) -> float:
        """The Ricci scalar at the centre is −2 (dũ/dτ)²."""
        return 2 * float(np.nanmax(np.abs(self.rows[:, 2]) ** 2, initial=0))

    def projected(self) -> "Centre":
        """Return the field along one constant phase, since a critical solution is real but for that."""
        if not np.iscomplexobj(rows := self.rows):
            return self
        rows = rows[np.isfinite(rows[:, 2])]
        rate, real = rows[np.abs(rows[:, 2]).argmax(), 2], Centre()
        real.add((rows * np.array([1, abs(rate) / rate, abs(rate) / rate])).real)
        return real

    def _fit_around(self, row: int, reach: float) -> Polynomial:
        """Fit a polynomial through many steps, so that the small jumps from changes of mesh average out."""
        tau, field = self.rows[:, :2].T
        outside = np.flatnonzero(np.abs(field - field[row]) > reach)
        first = min(outside[outside < row].max(initial=-1) + 1, max(row - 2, 0))
        end = max(outside[outside > row].min(initial=len(tau)), row + 3)
        degree = min(_FIT_DEGREE, max(len(tau[first:end]) // 3, 2))
        return Polynomial.fit(tau[first:end], field[first:end], degree)

    def extremes(self) -> Array:
        """Return the field at each turning point, from a fit that finds it between the steps."""
        values = []
        for turn in self.turns:
            curve, tau = self._fit_around(turn.row, _NEAR_EXTREME), turn.tau
            slope, bend = curve.deriv(), curve.deriv(2)
            for _ in range(3):
                tau = np.clip(tau - slope(tau) / bend(tau), *curve.domain)
            values.append(curve(tau))
        return np.array(values)

    def _crossing(self, turn: int, level: float) -> float:
        """Return the τ at which ũ passes a level before an extreme, which is sharper than the extreme."""
        first, end = self.turns[turn - 1].row if turn else 0, self.turns[turn].row
        row = first + int(np.abs(self.rows[first:end, 1] - level).argmin())
        curve, tau = self._fit_around(row, _NEAR_MIDDLE), self.rows[row, 0]
        for _ in range(3):
            tau -= (curve(tau) - level) / curve.deriv()(tau)
        return float(tau)

    def period(self, turn: int, level: float) -> tuple[float, float]:
        """Return Δ and τ*, from how the time between three passes of the middle `level` shrinks."""
        first, second, third = (self._crossing(turn + later, level) for later in range(3))
        shrinking = (third - second) / (second - first)
        return -2 * math.log(shrinking), second + (third - second) / (1 - shrinking)


def swing_changes(extremes: Array) -> Array:
    """Return by how much each swing exceeds the one before, which is zero on the critical solution."""
    return np.diff(np.abs(np.diff(extremes)))

"""Choptuik's law for a length L, L ∝ |A − A*|^γ, fitted together with its periodic wiggle.

L is the first trapped mass above the threshold, and the least radius of curvature below it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array
from ...common.documented import Documented, public
from ..published import CHARGE_EXPONENT, GAMMA

# ln(A/A* − 1): nearer than this needs more digits than floats have; further away the law fails.
LOG_DISTANCES = np.linspace(-6, -25, 39)
LOG_DISTANCES_BELOW = np.linspace(-8, -25, 26)


@dataclass(frozen=True, eq=False)
class Scaling(Documented):
    """A power law that was fitted near the threshold amplitude A*.

    For a length L, such as a black hole's mass, it is ln L = γ x + intercept + wiggle(x). Here x is the
    logarithm of the distance between the amplitude and A*.

    Attributes:
        gamma: The exponent γ.
        uncertainty: How far `gamma` may be off.
        intercept: The constant term.
        period: The period of the wiggle, in x.
    """

    gamma: float
    uncertainty: float
    intercept: float
    period: float
    _harmonics: Array
    _drift: Callable[[Array], Array] = np.zeros_like

    @public
    def line(self, x: Array) -> Array:
        """Return the fitted ln L without its wiggle.

        Args:
            x: An array of logarithms of the distance from A*.
        """
        return self.gamma * x + self.intercept + self._drift(x)

    @public
    def wiggle(self, x: Array) -> Array:
        """Return the periodic part of the fitted ln L.

        Args:
            x: An array of logarithms of the distance from A*.
        """
        return _terms(x, self.period)[:, 2:] @ self._harmonics


def _terms(x: Array, period: float) -> Array:
    phase = 2 * np.pi * x / period
    return np.column_stack(
        [x, np.ones_like(x), np.sin(phase), np.cos(phase), np.sin(2 * phase), np.cos(2 * phase)]
    )


def _fit(x: Array, y: Array, period: float) -> tuple[Array, float]:
    terms = _terms(x, period)
    factors = np.linalg.lstsq(terms, y)[0]
    return factors, float(np.sum((terms @ factors - y) ** 2))


def fit_scaling(x: Array, log_mass: Array) -> Scaling:
    """Fit the law and its wiggle. The period is sought between what the sampling and the range can show."""
    periods = np.geomspace(5 * np.ptp(x) / max(len(x), 39), np.ptp(x) / 2, 400)
    period = float(min(periods, key=lambda period: _fit(x, log_mass, period)[1]))
    factors, misfit = _fit(x, log_mass, period)
    terms = _terms(x, period)
    scatter = np.sqrt(misfit / (len(x) - 7) * np.linalg.inv(terms.T @ terms)[0, 0])
    # Corrections to the law are no noise: they show as a difference between the range's two halves.
    near = x < np.median(x)
    drift = (
        abs(_fit(x[near], log_mass[near], period)[0][0] - _fit(x[~near], log_mass[~near], period)[0][0]) / 2
    )
    return Scaling(float(factors[0]), float(np.hypot(scatter, drift)), float(factors[1]), period, factors[2:])


def fit_twisted_scaling(x: Array, y: Array) -> Scaling:
    """Also fit the first two powers of a twist, which dies away only as |A − A*|^(δ − 2γ)."""
    plain = fit_scaling(x, y)

    def drifts(at: Array) -> Array:
        return np.exp(np.outer(at - x.max(), (CHARGE_EXPONENT - 2 * GAMMA) * np.array([1, 2])))

    terms = np.column_stack([_terms(x, plain.period), drifts(x)])
    factors, misfit = np.linalg.lstsq(terms, y)[:2]
    law = fit_scaling(x, y - drifts(x) @ factors[-2:])
    uncertainty = float(np.hypot(law.uncertainty, law.gamma - plain.gamma))
    if misfit[0] > _fit(x, y, plain.period)[1] / 2:  # lost in the scatter, but it still tilts the line
        return replace(plain, uncertainty=float(np.hypot(plain.uncertainty, uncertainty)))
    return replace(law, uncertainty=uncertainty, _drift=lambda at: drifts(at) @ factors[-2:])

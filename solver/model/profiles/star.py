"""Boson stars: ũ = σ(r) exp(−iθ(r) − iωt) with no node, found by shooting on the frequency at the centre.

With μ = 1, a = 1 − 2m/r, Ω = ω − eΦ and θ′ = k = Ω/ga,

    σ″ = −(2/r + g′/g + a′/a) σ′ − (k² − 1/a) σ,    (ln g)′ = r (σ′² + k² σ²),    N′ = r² k σ²,    Q = eN,

    m′ = r² (a (σ′² + k² σ²) + σ²) / 2 + Q²/2r²,    Ω′ = e g Q / r².
"""

import math
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...common.chunks import run_chunk
from ...common.jit import kernel, stage

_R, _SIGMA, _SLOPE, _MASS, _LOG_G, _PHASE, _PARTICLES, _OMEGA = range(8)
_STEP, _MOST_STEPS = 0.012, 60_000
_TAIL = 1e-6  # of the central field: further out, shooting has lost its digits
_STAGE_TIMES, _STAGE_WEIGHTS = (0.5, 0.5, 1.0, 0.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)


@stage
def _find_rates(now: Array, charge: float, rates: Array) -> None:
    r, sigma, slope, g = now[_R], now[_SIGMA], now[_SLOPE], math.exp(now[_LOG_G])
    gap, coulomb = 1 - 2 * now[_MASS] / r, charge * now[_PARTICLES] / r
    k = now[_OMEGA] / (g * gap)
    kinetic, potential = slope * slope + (k * sigma) ** 2, (r * sigma) ** 2 + coulomb * coulomb
    rates[_R], rates[_SIGMA], rates[_PHASE], rates[_LOG_G] = 1.0, slope, k, r * kinetic
    rates[_SLOPE] = -(1 + (1 - potential) / gap) / r * slope - (k * k - 1 / gap) * sigma
    rates[_MASS], rates[_PARTICLES] = (r * r * gap * kinetic + potential) / 2, (r * sigma) ** 2 * k
    rates[_OMEGA] = charge * g * coulomb / r


@stage
def _shoot(centre: float, charge: float, omega: float, path: Array) -> int:
    """The steps until the field turns up again; negative if it has a node instead, or no room."""
    core, size, trial, rates = (
        1 / (omega * (1 + 3 * centre)),
        1 + 1 / math.sqrt(centre),
        np.empty(8),
        np.empty(8),
    )
    r, bend = 1e-3 * core, (1 - omega * omega) * centre / 3
    first = (r, centre + bend * r * r / 2, bend * r, 0.0, 0.0, omega * r, 0.0, omega)
    for row in range(8):
        path[0, row] = first[row]
    for step in range(1, len(path)):
        before, after = path[step - 1], path[step]
        width = min(_STEP * min(before[_R] + core, size), before[_R] / 8)
        for index in range(4):
            _find_rates(trial if index else before, charge, rates)
            for row in range(8):
                after[row] = (after[row] if index else before[row]) + width * _STAGE_WEIGHTS[index] * rates[
                    row
                ]
                trial[row] = before[row] + width * _STAGE_TIMES[index] * rates[row]
        if not (after[_SIGMA] > 0 and 2 * after[_MASS] < after[_R]):
            return -step
        if after[_SLOPE] > 0:
            return step
    return len(path) - 1


@kernel
def _solve(centre: float, charge: float, path: Array) -> int:
    low, high, steps = 1.0, 200.0, 0
    for _ in range(61):
        middle = (low + high) / 2
        steps = _shoot(centre, charge, middle, path)
        low, high = (middle, high) if steps > 0 else (low, middle)
    return abs(steps)


@dataclass(frozen=True, eq=False)
class Star:
    """In units in which the field's mass is 1."""

    frequency: float
    mass: float
    particles: float
    _spline: Any = field(repr=False)  # of ln σ − iθ
    _last: float = field(repr=False)

    def profile(self, r: Array) -> tuple[Array, Array]:
        """ũ and its slope on a cone. The tail goes on as an exponential."""
        nearest = np.minimum(r, self._last)
        rate = self._spline(nearest, 1)
        value = np.exp(self._spline(nearest) + rate * (r - nearest))
        return value, value * rate


@lru_cache(maxsize=128)
def boson_star(centre: float, charge: float) -> Star:
    """`centre` is σ(0), and `charge` is e/μ."""
    from scipy.interpolate import make_interp_spline  # slow to import

    path = np.empty((_MOST_STEPS, 8))
    path = path[: run_chunk(partial(_solve, float(centre), float(charge), path))]
    if not len(path) or path[-1, _SIGMA] > _TAIL * centre:
        raise ValueError(f"amplitude {centre:g} has no star of this charge: its own repulsion is too strong")
    path = path[: int(np.argmax(path[:, _SIGMA] < _TAIL * centre))]
    r, _, _, mass, log_g, _, particles, omega = path[-1].tolist()
    used = path[np.searchsorted(path[:, _R], 60 * path[0, _R]) :: 4]
    logarithm = np.append(math.log(centre), np.log(used[:, _SIGMA]) - 1j * used[:, _PHASE])
    spline = make_interp_spline(np.append(0, used[:, _R]), logarithm, k=7)
    frequency = omega * math.exp(-log_g) + charge * charge * particles / r
    return Star(frequency, mass + (charge * particles) ** 2 / (2 * r), particles, spline, used[-1, _R])

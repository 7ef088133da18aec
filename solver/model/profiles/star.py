"""Boson stars: fields that their own gravity holds in equilibrium.

A star has ũ = σ(r) exp(−iθ(r) − iωt), so only its phase changes with time. The ground state, whose σ has no
node, is found by shooting on the frequency at the centre. Lengths are in units of 1/μ. With the potential U
and the deficit V of matter/equations.py, and with a = 1 − 2m/r, Ω = ω − eΦ and θ′ = k = Ω/ga,

    σ″ = −(2/r + g′/g + a′/a) σ′ − (k² − U′/a) σ,    (ln g)′ = r (σ′² + k² σ²),    N′ = r² k σ²,    Q = eN,

    m′ = (r² a (σ′² + k² σ²) + V) / 2,    Ω′ = e g Q / r².
"""

import math
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...common.chunks import run_chunk
from ...common.jit import kernel, stage
from .. import geometry
from ..limits import Limit
from ..matter import equations
from ..matter.equations import Couplings

CENTRAL_FIELDS = Limit(1e-3, 1.2)  # for which a star can be found
_R, _SIGMA, _SLOPE, _MASS, _LOG_G, _PHASE, _PARTICLES, _OMEGA = range(8)
_STEP, _MOST_STEPS = 0.012, 60_000
_TAIL = 1e-6  # of the central field: further out, shooting has lost its digits
_STAGE_TIMES, _STAGE_WEIGHTS = (0.5, 0.5, 1.0, 0.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)


@stage
def _find_rates(now: Array, couplings: Couplings, rates: Array) -> None:
    """Fill in the derivatives by r of all the quantities in `now`."""
    r, sigma, slope, g = now[_R], now[_SIGMA], now[_SLOPE], math.exp(now[_LOG_G])
    gap, coulomb = (
        1 - geometry.compactness(now[_MASS], r),
        equations.charge_of(couplings, now[_PARTICLES]) / r,
    )
    k, squared = now[_OMEGA] / (g * gap), sigma * sigma
    kinetic, deficit = slope * slope + k * k * squared, equations.deficit(couplings, r, squared, coulomb)
    rates[_R], rates[_SIGMA], rates[_PHASE], rates[_LOG_G] = 1.0, slope, k, r * kinetic
    restoring = equations.potential_slope(couplings, squared) / gap
    rates[_SLOPE] = -(1 + (1 - deficit) / gap) / r * slope - (k * k - restoring) * sigma
    rates[_MASS] = (r * r * gap * kinetic + deficit) / 2
    rates[_PARTICLES] = equations.particle_density(r, sigma, 0.0, r * slope, -r * k * sigma)
    rates[_OMEGA] = equations.phase_rate(couplings, g * coulomb / r)


@stage
def _shoot(centre: float, couplings: Couplings, omega: float, path: Array) -> int:
    """Integrate outwards with one central frequency, and return the steps until the field turns up again.

    That happens if the frequency is too low. If it is too high the field has a node, and the count is
    negative.
    """
    core, size, trial, rates = (
        1 / (omega * (1 + 3 * centre)),
        1 + 1 / math.sqrt(centre),
        np.empty(8),
        np.empty(8),
    )
    r, bend = (
        1e-3 * core,
        (equations.potential_slope(couplings, centre * centre) - omega * omega) * centre / 3,
    )
    first = (r, centre + bend * r * r / 2, bend * r, 0.0, 0.0, omega * r, 0.0, omega)
    for row in range(8):
        path[0, row] = first[row]
    for step in range(1, len(path)):
        before, after = path[step - 1], path[step]
        width = min(_STEP * min(before[_R] + core, size), before[_R] / 8)
        for index in range(4):
            _find_rates(trial if index else before, couplings, rates)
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
def _solve(centre: float, couplings: Couplings, path: Array) -> int:
    """Bisect on the central frequency. Leave the last shot in `path`, and return its length."""
    low, high, steps = math.sqrt(equations.potential_slope(couplings, centre * centre)), 200.0, 0
    for _ in range(61):
        middle = (low + high) / 2
        steps = _shoot(centre, couplings, middle, path)
        low, high = (middle, high) if steps > 0 else (low, middle)
    return abs(steps)


@dataclass(frozen=True, eq=False)
class Star:
    """A star in equilibrium, in units in which the field's mass is 1."""

    frequency: float
    mass: float
    particles: float
    _spline: Any = field(repr=False)  # of ln σ − iθ
    _last: float = field(repr=False)

    def profile(self, r: Array) -> tuple[Array, Array]:
        """Return ũ and its slope on a cone. Beyond the spline's end, the tail goes on as an exponential."""
        r = np.asarray(r)
        is_inside = r < self._last
        # The spline is slow, and most of the radii at which data are surveyed lie far beyond its end.
        logarithm, rate = (np.full(np.shape(r), self._spline(self._last, order)) for order in (0, 1))
        logarithm[is_inside], rate[is_inside] = self._spline(r[is_inside]), self._spline(r[is_inside], 1)
        value = np.exp(logarithm + rate * np.maximum(r - self._last, 0))
        return value, value * rate


@lru_cache(maxsize=128)
def boson_star(centre: float, couplings: Couplings) -> Star | None:
    """Return the star whose central field σ(0) is `centre`, or None. The couplings are in units of μ."""
    from scipy.interpolate import make_interp_spline  # slow to import

    path = np.empty((_MOST_STEPS, 8))
    path = path[: run_chunk(partial(_solve, float(centre), couplings, path))]
    if not len(path) or path[-1, _SIGMA] > _TAIL * centre:
        return None
    path = path[: int(np.argmax(path[:, _SIGMA] < _TAIL * centre))]
    r, _, _, mass, log_g, _, particles, omega = path[-1].tolist()
    used = path[np.searchsorted(path[:, _R], 60 * path[0, _R]) :: 4]
    logarithm = np.append(math.log(centre), np.log(used[:, _SIGMA]) - 1j * used[:, _PHASE])
    spline = make_interp_spline(np.append(0, used[:, _R]), logarithm, k=7)
    charge = equations.charge_of(couplings, particles)
    frequency = omega * math.exp(-log_g) + equations.phase_rate(couplings, charge / r)
    return Star(frequency, geometry.mass_from_afar(mass, charge, r), particles, spline, used[-1, _R])

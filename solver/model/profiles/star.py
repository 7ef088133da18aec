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
from ..matter.matter import Matter

CENTRAL_FIELDS = Limit(1e-3, 1.2)  # for which a star can be found
_R, _SIGMA, _SLOPE, _MASS, _LOG_G, _PHASE, _PARTICLES, _OMEGA, _ROWS = range(9)
_STEP, _MOST_STEPS, _MOST_SHOTS = 0.012, 60_000, 1000
_TAIL = 1e-6  # of the central field: further out, the field is taken to fall as an exponential
_AGREEMENT = 1e-12  # between two shots, as a share of the field near the centre
_ENCLOSED = 0.99  # the share of the mass that defines a star's radius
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
def _start(centre: float, couplings: Couplings, omega: float, first: Array) -> float:
    """Fill in a shot's first point, just off the centre, and return the radius of the star's core."""
    core = 1 / (max(omega, math.sqrt(equations.stiffness(couplings, centre * centre))) * (1 + 3 * centre))
    r, bend = (
        1e-3 * core,
        (equations.potential_slope(couplings, centre * centre) - omega * omega) * centre / 3,
    )
    values = (r, centre + bend * r * r / 2, bend * r, 0.0, 0.0, omega * r, 0.0, omega)
    for row in range(_ROWS):
        first[row] = values[row]
    return core


@stage
def _shoot(couplings: Couplings, core: float, size: float, path: Array, start: int, scratch: Array) -> int:
    """Integrate outwards from the point `start`, and return the point at which the field turns up again.

    That happens if the frequency is too low. If it is too high the field has a node, and the result is
    negative. The steps grow from a share of `core` to the same share of `size`.
    """
    trial, rates = scratch[0], scratch[1]
    for step in range(start + 1, len(path)):
        before, after = path[step - 1], path[step]
        softness = equations.stiffness(couplings, before[_SIGMA] ** 2) ** -0.5
        width = min(_STEP * min(before[_R] + core, size * math.sqrt(softness)), before[_R] / 8)
        for index in range(4):
            _find_rates(trial if index else before, couplings, rates)
            for row in range(_ROWS):
                so_far = after[row] if index else before[row]
                after[row] = so_far + width * _STAGE_WEIGHTS[index] * rates[row]
                trial[row] = before[row] + width * _STAGE_TIMES[index] * rates[row]
        if not (after[_SIGMA] > 0 and 2 * after[_MASS] < after[_R]):
            return -step
        if after[_SLOPE] > 0:
            return step
    return len(path) - 1


@stage
def _agree(one: Array, other: Array, centre: float) -> bool:
    """Return whether two points are alike. Errors in the faint tail matter less, as they hold no mass."""
    gap = abs(one[_SIGMA] - other[_SIGMA]) + abs(one[_SLOPE] - other[_SLOPE])
    is_near = gap < min(_AGREEMENT * centre * centre / one[_SIGMA], 1e-3 * one[_SIGMA])
    return is_near and abs(one[_OMEGA] - other[_OMEGA]) < _AGREEMENT * one[_OMEGA]


@kernel
def _solve(centre: float, couplings: Couplings, paths: Array) -> int:
    """Close in on the star between a shot that turns up and one that has a node. Return its length, or 0.

    `paths` has room for those two and for the next shot, and the star is left in the first. A wide star
    depends on its frequency more finely than a float can tell. So as far as the two shots agree they count as
    the star, and the next one starts from halfway between them there.
    """
    squared, size, scratch = centre * centre, 1 + 1 / math.sqrt(centre), np.empty((2, _ROWS))
    lowest = math.sqrt(max(equations.potential_slope(couplings, squared), 0.01))
    frequencies = np.array([lowest, 200 * math.sqrt(equations.stiffness(couplings, squared))])
    ends, known, omega, core, shot = np.zeros(2, np.int64), 0, 0.0, 0.0, paths[2]
    for _ in range(_MOST_SHOTS):
        if known:
            for row in range(_ROWS):
                shot[known, row] = (paths[0, known, row] + paths[1, known, row]) / 2
        else:
            omega = math.sqrt(frequencies[0] * frequencies[1])
            core = _start(centre, couplings, omega, shot[0])
        end = _shoot(couplings, core, size, shot, known, scratch)
        side = int(end < 0)
        frequencies[side], ends[side] = omega, abs(end)
        for step in range(known, abs(end) + 1):
            for row in range(_ROWS):
                paths[side, step, row] = shot[step, row]
        while known + 1 < min(ends[0], ends[1]) and _agree(paths[0, known + 1], paths[1, known + 1], centre):
            known += 1
            if paths[0, known, _SIGMA] < _TAIL * centre:
                return known + 1
    return 0


@dataclass(frozen=True, eq=False)
class Star:
    """A star in equilibrium, in units in which the field's mass is 1."""

    frequency: float
    mass: float
    particles: float
    radius: float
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


@lru_cache(maxsize=512)
def boson_star(centre: float, matter: Matter) -> Star | None:
    """Return the star of this matter whose central field σ(0) is `centre`, or None if there is none."""
    from scipy.interpolate import make_interp_spline  # slow to import

    couplings, paths = equations.in_units_of_mass(matter.couplings), np.empty((3, _MOST_STEPS, _ROWS))
    path = paths[0, : run_chunk(partial(_solve, float(centre), couplings, paths))]
    if not len(path):
        return None
    r, _, _, _, log_g, _, particles, omega = path[-1].tolist()
    used = path[np.searchsorted(path[:, _R], 60 * path[0, _R]) :: 4]
    logarithm = np.append(math.log(centre), np.log(used[:, _SIGMA]) - 1j * used[:, _PHASE])
    spline = make_interp_spline(np.append(0, used[:, _R]), logarithm, k=7)
    charge = equations.charge_of(couplings, particles)
    frequency = omega * math.exp(-log_g) + equations.phase_rate(couplings, charge / r)
    masses = geometry.mass_from_afar(
        path[:, _MASS], equations.charge_of(couplings, path[:, _PARTICLES]), path[:, _R]
    )
    radius = float(np.interp(_ENCLOSED * masses[-1], np.maximum.accumulate(masses), path[:, _R]))
    return Star(frequency, float(masses[-1]), particles, radius, spline, used[-1, _R])

"""Whether a massive field is held together by its own gravity.

The mass of a field is M = μN + K − W. Here μN is what its N particles would weigh at rest and far apart, K is
their kinetic energy, and W is the energy that binds them: gravity, less any repulsion. If W exceeds K, the
particles cannot all get away. A light star in equilibrium has W = 2K, by the virial theorem.

In a weak field, K and W are tiny shares of M, so M − μN would be lost in the error of N. Instead, each is
computed by itself. On a light cone, a particle of wave number k has the energy (k + μ²/k)/2, so with w = r ũ

    K = ½ ∫ (|k| − μ)² |ŵ(k)|² dk / 2π,    W = ∫ (m/r) |u − ũ|² dr − ½ ∫ (V − μ² |w|²) dr.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...common.arrays import Array

_POINTS_PER_RADIAN, _FEWEST_POINTS, _MOST_POINTS = 8, 512, 2**16
_FADING = 10  # in 1/μ: the field is faded out over this length, since a sharp end would count as motion
_MASS_MISSED = 0.05  # with more than this share between the points, they cannot judge the field


def binding_ratio(frequency: float, reach: float, fields_at: Callable[[Array], Any]) -> float | None:
    """Return W/K for the field inside the radius `reach`, or None if it is too fine to be judged.

    `frequency` is the field's mass μ, and `fields_at` gives the `Fields` at some radii.
    """
    points = 2 ** math.ceil(
        math.log2(np.clip(_POINTS_PER_RADIAN * frequency * reach, _FEWEST_POINTS, _MOST_POINTS))
    )
    r, spacing = np.linspace(0, reach, points, retstep=True)
    fields = fields_at(r)
    mass, sampled_mass = fields.mass_aspect[-1], np.trapezoid(4 * np.pi * r**2 * fields.energy_density, r)
    if not abs(sampled_mass - mass) < _MASS_MISSED * mass:
        return None
    w = r * fields.u_tilde
    fading = np.sin(np.pi / 2 * np.minimum((reach - r) / min(_FADING / frequency, reach / 2), 1)) ** 2
    wave_numbers = 2 * np.pi * np.abs(np.fft.fftfreq(2 * points, spacing))
    spectrum = np.abs(np.fft.fft(w * fading, 2 * points)) ** 2 * spacing / (2 * points)
    kinetic = (wave_numbers - frequency) ** 2 @ spectrum / 2
    gravity = fields.compactness * np.abs(fields.u - fields.u_tilde) ** 2
    repulsion = fields.potential - np.abs(frequency * w) ** 2
    field_outside = fields.charge[-1] * fields.coulomb[-1]  # the electric field beyond `reach`
    binding = (np.trapezoid(gravity - repulsion, r) - field_outside) / 2
    return float(binding / kinetic) if kinetic else 0.0

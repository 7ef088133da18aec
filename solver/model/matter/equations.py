"""The equations of the matter, written once, at a single point.

The field ũ may be complex, with a charge e and a potential U. The potential is a function of s = |ũ|², and
for a field of mass μ it is U = μ² s. With Q the charge inside the radius r, the matter enters the equations
on an outgoing light cone in three places:

    the charge:   Q_r = e r² Im(ũ ũ_r*)
    the metric:   (r g̃)_r = g (1 − V),  where V = Q²/r² + r² U(s)
    the field:    its wave equation gains the force (r U′(s) + i e Q/r) ũ

The scheme, the sampling, the interior, the slices and the stars all call the functions below, each in its own
coordinates. With e = 0 and U = 0 every term vanishes, which leaves the paper's field.

Each function takes numbers, NumPy arrays or the scheme's tiles alike. Tiles have no division, so a caller
passes Q/r, which is called `coulomb`, and not Q.
"""

import math
from typing import Any, NamedTuple

from ...common.arrays import Array
from ...common.jit import pointwise


class Couplings(NamedTuple):
    """The matter's constants, in the form that the compiled kernels take."""

    charge: float = 0.0  # e
    mass: float = 0.0  # μ
    layer_start: float = math.inf  # the radius beyond which the field is only being absorbed


@pointwise
def read_couplings(numbers: Array, first: int) -> Couplings:
    """Return the couplings that stand in an array from the place `first` on."""
    return Couplings(numbers[first], numbers[first + 1], numbers[first + 2])


@pointwise
def has_potential(couplings: Couplings) -> bool:
    """Return whether U is anywhere other than 0. If it is not, a kernel can skip its terms."""
    return couplings.mass != 0


@pointwise
def potential(couplings: Couplings, squared: Any) -> Any:
    """Return U(s), where `squared` is s = |ũ|²."""
    return couplings.mass * couplings.mass * squared


@pointwise
def potential_slope(couplings: Couplings, squared: Any) -> Any:
    """Return U′(s), which acts on the field as the square of a mass."""
    return couplings.mass * couplings.mass


@pointwise
def rest_frequency(couplings: Couplings) -> float:
    """Return the frequency at which the field oscillates when it is at rest. Time steps must follow it."""
    return couplings.mass


@pointwise
def electric_deficit(coulomb: Any) -> Any:
    """Return Q²/r², the part of V that comes from the energy of the electric field."""
    return coulomb * coulomb


@pointwise
def potential_deficit(couplings: Couplings, r: Any, squared: Any) -> Any:
    """Return r² U(s), the part of V that comes from the energy of the potential."""
    return r * r * potential(couplings, squared)


@pointwise
def deficit(couplings: Couplings, r: Any, squared: Any, coulomb: Any) -> Any:
    """Return V, the share by which (r g̃)_r falls short of g. It adds V/2 to the mass for each unit of r."""
    return electric_deficit(coulomb) + potential_deficit(couplings, r, squared)


@pointwise
def particle_density(r: Any, real: Any, imag: Any, real_excess: Any, imag_excess: Any) -> Any:
    """Return r² Im(ũ ũ_r*), the number of particles for each unit of r. The excess is u − ũ = r ũ_r."""
    return r * (imag * real_excess - real * imag_excess)


@pointwise
def charge_of(couplings: Couplings, particles: Any) -> Any:
    """Return the charge of a number of particles, or of their density."""
    return couplings.charge * particles


@pointwise
def restoring_rate(couplings: Couplings, r: Any, squared: Any) -> Any:
    """Return r U′(s), the real factor of ũ in the force. It pulls the field back towards 0."""
    return r * potential_slope(couplings, squared)


@pointwise
def phase_rate(couplings: Couplings, voltage: Any) -> Any:
    """Return how fast an electric potential turns the field's phase. Given Q/r, it is part of the force."""
    return couplings.charge * voltage


@pointwise
def force(couplings: Couplings, r: Any, field: Any, coulomb: Any) -> Any:
    """Return the whole force (r U′(s) + i e Q/r) ũ, for a field that is given as complex numbers."""
    squared = field.real * field.real + field.imag * field.imag
    return (restoring_rate(couplings, r, squared) + 1j * phase_rate(couplings, coulomb)) * field


def energy_density(couplings: Couplings, gradient: Array, squared: Array, electric_field: Array) -> Array:
    """Return (dm/dr) / 4πr² along a light cone.

    `gradient` is the part that the paper's field has too, (1 − 2m/r) |ũ_r|². The electric field is Q/r².
    """
    return (gradient + potential(couplings, squared) + electric_field**2) / (8 * math.pi)

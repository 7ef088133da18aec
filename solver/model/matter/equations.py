"""The equations of the matter, written once, at a single point.

The field ũ may be complex, with a charge e and a potential U. The potential is a function of s = |ũ|². For
a field of mass μ it is U = μ² s, and typed_potential.py makes a table of whatever the user adds to that.
With Q the charge inside the radius r, the matter enters the equations
on an outgoing light cone in three places:

    the charge:   Q_r = e r² Im(ũ ũ_r*)
    the metric:   (r g̃)_r = g (1 − V),  where V = Q²/r² + r² U(s)
    the field:    its wave equation gains the force (r U′(s) + i e Q/r) ũ

The scheme, the sampling, the interior, the slices and the stars all call the functions below, each in its own
coordinates. With e = 0 and U = 0 every term vanishes, which leaves the paper's field.

Each function takes numbers, NumPy arrays or the scheme's tiles alike. Tiles have no division, so a caller
passes Q/r, which is called `coulomb`, and not Q. Nor can a tile search the table, so it takes U and U′ from
the functions that are told which piece to use.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.jit import pointwise, square_root

# A potential's table is in s, or in √s if it IS_IN_MODULUS, and has a column for each piece of that range.
# After four single rows come the power series of U, of U′ and of the curvature V″, in a variable that goes
# from 0 to 1 across the piece. A last column stands for all that lies beyond. Its series are NaN, and its
# TERMS are the most of any piece.
MOST_TERMS = 14
LEFT_EDGE, INVERSE_WIDTH, TERMS, IS_IN_MODULUS = range(4)
VALUE, SLOPE, CURVATURE, TABLE_ROWS = range(4, 5 + 3 * MOST_TERMS, MOST_TERMS)


class Couplings(NamedTuple):
    """The matter's constants, in the form that the compiled kernels take."""

    charge: float = 0.0  # e
    mass: float = 0.0  # μ, which is √U′(0)
    layer_start: float = math.inf  # the radius beyond which the field is only being absorbed
    table: Array = np.empty((TABLE_ROWS, 0))  # of the self-interaction, which is U − μ² s


def in_units_of_mass(couplings: Couplings) -> Couplings:
    """Return the couplings with 1/μ as the unit of length."""
    table = couplings.table.copy()
    table[VALUE:] /= couplings.mass**2
    return Couplings(couplings.charge / couplings.mass, 1.0, table=table)


@pointwise
def has_self_interaction(couplings: Couplings) -> bool:
    """Return whether the potential is more than a mass term."""
    return couplings.table.shape[1] > 0


@pointwise
def has_potential(couplings: Couplings) -> bool:
    """Return whether U is anywhere other than 0. If it is not, a kernel can skip its terms."""
    return couplings.mass != 0 or has_self_interaction(couplings)


@pointwise
def place_in_table(couplings: Couplings, squared: Any) -> Any:
    """Return the table's own variable, for a value of s."""
    return square_root(squared) if couplings.table[IS_IN_MODULUS, 0] else squared


@pointwise
def piece_of(couplings: Couplings, place: Any) -> Any:
    """Return the piece of the table that holds a place."""
    return np.searchsorted(couplings.table[LEFT_EDGE], place, side="right") - 1


@pointwise
def tabulated(couplings: Couplings, quantity: int, piece: Any, terms: int, place: Any) -> Any:
    """Return the self-interaction's VALUE, SLOPE or CURVATURE, from so many terms of one piece's series."""
    table = couplings.table
    x = (place - table[LEFT_EDGE, piece]) * table[INVERSE_WIDTH, piece]
    total = x * table[quantity + terms - 1, piece] + table[quantity + terms - 2, piece]
    for term in range(terms - 3, -1, -1):
        total = total * x + table[quantity + term, piece]
    return total


@pointwise
def _self_interaction(couplings: Couplings, quantity: int, squared: Any) -> Any:
    if not has_self_interaction(couplings):
        return 0.0
    place, most_terms = place_in_table(couplings, squared), int(couplings.table[TERMS, -1])
    return tabulated(couplings, quantity, piece_of(couplings, place), most_terms, place)


@pointwise
def mass_term(couplings: Couplings, squared: Any) -> Any:
    """Return μ² s, which is all of U without a self-interaction."""
    return mass_term_slope(couplings) * squared


@pointwise
def mass_term_slope(couplings: Couplings) -> float:
    """Return μ², which is all of U′ without a self-interaction."""
    return couplings.mass * couplings.mass


@pointwise
def potential(couplings: Couplings, squared: Any) -> Any:
    """Return U(s), where `squared` is s = |ũ|²."""
    return mass_term(couplings, squared) + _self_interaction(couplings, VALUE, squared)


@pointwise
def potential_slope(couplings: Couplings, squared: Any) -> Any:
    """Return U′(s), which acts on the field as the square of a mass."""
    return mass_term_slope(couplings) + _self_interaction(couplings, SLOPE, squared)


@pointwise
def stiffness(couplings: Couplings, squared: Any) -> Any:
    """Return a bound on the squared frequency of a ripple on a field of this size. Steps must follow it."""
    return mass_term_slope(couplings) + abs(_self_interaction(couplings, CURVATURE, squared))


@pointwise
def rest_frequency(couplings: Couplings) -> float:
    """Return the frequency at which a weak field oscillates when it is at rest."""
    return couplings.mass


@pointwise
def electric_deficit(coulomb: Any) -> Any:
    """Return Q²/r², the part of V that comes from the energy of the electric field."""
    return coulomb * coulomb


@pointwise
def deficit_of(r: Any, value: Any) -> Any:
    """Return r² U, for a value of U that is known already."""
    return r * r * value


@pointwise
def potential_deficit(couplings: Couplings, r: Any, squared: Any) -> Any:
    """Return r² U(s), the part of V that comes from the energy of the potential."""
    return deficit_of(r, potential(couplings, squared))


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

"""A potential that the user has typed, as a table of polynomials that the kernels can read.

The user gives V(f), where f is the field's modulus in their own convention. With ũ = c f and s = |ũ|², the
equations need U(s) = 2 c² V, whose slope is U′(s) = V′(f) / f. Only that slope is fitted. U is its integral,
so the two agree exactly, and the balance of mass holds however good the fit is.

The range of s is halved until a polynomial fits each piece. A smooth potential needs one piece for all
ordinary fields, which the scheme evaluates fastest. One with odd powers, such as f³, is smooth only in √s,
and is tabulated in that.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from ...common.arrays import Array
from ..profiles.formula import Formula, parse_formula
from . import equations
from .equations import Couplings


class NamedPotential(NamedTuple):
    """A potential that can be chosen by its name. Each is what it adds to the mass term."""

    formula: str
    usual_coupling: float  # for a field of mass 1
    couplings: tuple[float, float, float]  # the ends of the coupling's slider, and its step


NAMED_POTENTIALS = {
    "quartic": NamedPotential("coupling f^4", 2.5, (0, 30, 0.1)),
    "solitonic": NamedPotential("mu^2 f^2 ((1 - (f/coupling)^2)^2 - 1) / 2", 0.7, (0.3, 2, 0.01)),
    "axion": NamedPotential("mu^2 (coupling^2 (1 - cos(f/coupling)) - f^2/2)", 0.3, (0.05, 1, 0.01)),
}

_LARGEST_SQUARED, _NARROWEST_SHARE, _SMALLEST_SQUARED = 2.0**14, 1e-10, 1e-18
_MOST_PIECES = 512  # a potential that oscillates quickly uses them up, and its table then ends early
_MARGIN = 0.8  # a run may use this share of the table's s, since plots look between the scheme's points
_TOLERANCE, _ROUNDING, _LARGEST_SLOPE = 1e-11, 4e-16, 1e80
_ROUGH_FROM = 1e-4  # a first piece that ends below this s suggests odd powers
_CANCELLING = 1e-3  # below this field, a formula such as 1 − exp(−f) has lost too many digits for that
_FITTED_TERMS = equations.MOST_TERMS - 2  # the integral has up to two more
_NODES = (chebyshev.chebpts1(_FITTED_TERMS + 3) + 1) / 2
_TOWARDS_ZERO = np.geomspace(1e-2, 1e-16, 30)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, len(_NODES) - 1))
_TO_POWERS = np.column_stack(
    [
        np.pad(Chebyshev.basis(n, [0, 1]).convert(kind=Polynomial).coef, (0, equations.MOST_TERMS - 1 - n))
        for n in range(_FITTED_TERMS)
    ]
)


@dataclass(frozen=True, eq=False)
class TypedPotential:
    """A formula for the potential, split into a mass and the rest."""

    mass_squared: float  # U′(0), with the field's own mass
    table: Array  # of the rest, with the rows of equations.py; it has no columns if there is no rest
    onset: float  # near 0, the rest of U′ grows as this power of the field
    largest_squared: float  # the s that a run must not pass
    obstacle: str  # what the potential does there


def named_potential(text: str | None) -> NamedPotential | None:
    """Return the potential that a text names, or None if it is no name."""
    return NAMED_POTENTIALS.get((text or "").strip().lower())


def formula_of(text: str) -> Formula:
    """Read a potential, which is a formula in f or one of the names."""
    named = named_potential(text)
    return parse_formula(named.formula if named else text, "potential", "f")


def _fitted(slope: Callable[[Array], Array], floor: float, power: int) -> tuple[Array, Array]:
    """Return the edges of the pieces, and the Chebyshev series of U′ on each, as [term, piece].

    The table's variable, raised to `power`, is s. An error in U′ counts against its own size, but never
    against less than `floor`.
    """

    def allowed_at(squared: Array, values: Array) -> Array:
        return _TOLERANCE * (floor + np.abs(values)) * (1 + _CANCELLING / np.sqrt(squared))

    edges = np.array([0, _LARGEST_SQUARED ** (1 / power)])
    while len(edges) > 1:
        left, right = edges[:-1], edges[1:]
        values = slope((left + (right - left) * _NODES[:, None]) ** power)
        series, allowed = _TO_CHEBYSHEV @ values, allowed_at(right**power, values[0])
        error = np.abs(series[_FITTED_TERMS:]).max(axis=0) + _ROUNDING * np.abs(values).max(axis=0)
        is_finite, fits = error < _LARGEST_SLOPE, error <= allowed
        if fits[0]:  # which may hide a feature below its first node
            weak = slope(squared := right[0] ** power * _TOWARDS_ZERO)
            misfit = chebyshev.chebval(2 * _TOWARDS_ZERO ** (1 / power) - 1, series[:, 0]) - weak
            fits[0] = (np.abs(misfit) <= 100 * allowed_at(squared, weak)).all()
        is_narrow = (right - left < _NARROWEST_SHARE * right) | (right**power < _SMALLEST_SQUARED)
        is_halved = ~(fits & is_finite) & ~is_narrow
        if is_finite.all() and not is_halved.any():
            return edges, np.where(np.abs(series) > allowed / len(_NODES), series, 0)[:_FITTED_TERMS]
        # The table ends within the first piece that is not finite.
        end = len(left) if is_finite.all() else is_finite.argmin() + is_halved[is_finite.argmin()]
        edges = np.union1d(edges[: end + 1], ((left + right) / 2)[:end][is_halved[:end]])[: _MOST_PIECES + 1]
    raise ValueError("potential is not finite for weak fields, near f = 0")


def _behaviour_at_zero(slope: Callable[[Array], Array], first_edge: float) -> tuple[float, float]:
    """Return U′(0), and the power of the field by which U′ leaves it, from three ever weaker fields."""
    first, second, third = slope(min(first_edge, 1e-10) * np.array([1e-2, 1e-4, 1e-6])).tolist()
    if abs(third - second) <= 1e-5 * abs(third):
        return second, 2.0
    power = math.log10(abs(second - first) / abs(third - second)) if second != first else 0.0
    if power < 0.05:
        raise ValueError(
            "potential allows no flat space far away: near f = 0 it must vanish at least as quickly as f², "
            "or else it pushes a weak field with a force that never dies away"
        )
    limit = third + (third - second) / (10**power - 1)
    return (limit if abs(limit) > abs(third - second) / 1000 else 0.0), power


def _table(edges: Array, slopes: Array, power: int) -> Array:
    """Return the kernels' table, from the power series of U′ on each piece. Beyond the last, all is NaN."""
    widths, orders = np.diff(edges), np.arange(equations.MOST_TERMS)[:, None]

    def times_variable(series: Array) -> Array:
        return edges[:-1] * series + widths * np.roll(series, 1, axis=0)

    rates = slopes if power == 1 else 2 * times_variable(slopes)  # of U, by the table's variable
    values = np.roll(widths * rates / (orders + 1), 1, axis=0)
    values[0] = np.append(0, np.cumsum(values.sum(axis=0))[:-1])
    bends = np.roll(orders * slopes, -1, axis=0) / widths
    curvatures = slopes + 2 / power * times_variable(bends)  # V″ = U′ + 2 s U″
    terms = 1 + power + np.where(slopes != 0, orders, 0).max(axis=0)
    table = np.vstack([edges[:-1], 1 / widths, terms, 0 * terms + power - 1, values, slopes, curvatures])
    beyond = np.full(len(table), np.nan)
    beyond[[equations.LEFT_EDGE, equations.TERMS]] = edges[-1], terms.max()
    return np.ascontiguousarray(np.column_stack([table, beyond]))


def _first_obstacle(
    couplings: Couplings, last: float, mass_squared: float, floor: float
) -> tuple[float, str]:
    """Return the s at which a run has to stop, and what the potential does there."""
    end = _MARGIN * last
    squared = np.geomspace(min(_SMALLEST_SQUARED, end / 2), end, 20_000)
    is_negative = equations.potential(couplings, squared) / squared + mass_squared < -100 * _TOLERANCE * floor
    if is_negative.any():
        return float(squared[max(is_negative.argmax() - 1, 0)]), "turns negative"
    if end == _MARGIN * _LARGEST_SQUARED:
        return end, "is not tabulated any further"
    return end, "is not finite, or varies too quickly to be followed"


@lru_cache(maxsize=64)
def typed_potential(text: str, coupling: float, mass: float, factor: float, length: float) -> TypedPotential:
    """Check a potential and tabulate it.

    `mass` is the field's own, `factor` is c, and `length` is the problem's unit of length.
    """
    formula, constants = formula_of(text), {"coupling": coupling, "field_mass": mass}
    floor = length**-2 + mass**2

    def value(squared: Array) -> Array:
        return 2 * factor**2 * formula.value_and_slope(np.sqrt(squared) / factor, constants)[0]

    def slope(squared: Array) -> Array:
        return formula.value_and_slope(field := np.sqrt(squared) / factor, constants)[1] / field

    with np.errstate(all="ignore"):
        at_zero = float(value(np.zeros(1))[0]) / (2 * factor**2)
        if abs(at_zero) > _TOLERANCE * floor:
            raise ValueError(
                f"potential allows no flat space far away: it is {at_zero:.3g} at f = 0, and empty space "
                "must have no energy. Subtract that constant"
            )
        power, (edges, series) = 1, _fitted(slope, floor, 1)
        own_mass_squared, onset = _behaviour_at_zero(slope, edges[1])
        if edges[1] < _ROUGH_FROM and (other := _fitted(slope, floor, 2))[0][1] ** 2 > 100 * edges[1]:
            power, (edges, series) = 2, other
        wanted = value(ends := edges[1:] ** power)
    # The mass is taken out of the table, whose first piece then starts at exactly 0.
    slopes = _TO_POWERS @ series
    if own_mass_squared and ends[0] > _ROUGH_FROM:  # the fit then knows it better than the weakest fields do
        own_mass_squared = float(slopes[0, 0])
    slopes[0] -= own_mass_squared
    slopes[0, 0] = 0.0
    table, mass_squared = _table(edges, slopes, power), float(f"{mass**2 + own_mass_squared:.12g}")
    reached = table[equations.VALUE : equations.SLOPE, :-1].sum(axis=0) + own_mass_squared * ends
    slack = 1e-6 * (np.maximum.accumulate(np.abs(wanted)) + floor * (1e-3 + ends))
    if (is_off := np.abs(reached - wanted) > slack).any():
        where = math.sqrt(ends[is_off.argmax()]) / factor
        raise ValueError(f"potential jumps or has a pole below f = {where:.3g}, and it must be continuous")
    if abs(mass_squared) < _TOLERANCE * floor:
        mass_squared = 0.0
    if mass_squared < 0:
        raise ValueError(
            "potential allows no flat space far away: with the mass term it has a maximum at f = 0, so the "
            "least ripple would grow without end"
        )
    if np.abs(slopes).max() < _TOLERANCE * floor and ends[-1] == _LARGEST_SQUARED:
        return TypedPotential(mass_squared, Couplings().table, math.inf, math.inf, "")
    obstacle = _first_obstacle(Couplings(table=table), float(ends[-1]), mass_squared, floor)
    return TypedPotential(mass_squared, table, onset, *obstacle)

"""What follows from the metric alone: masses, 2m/r, horizons and curvature.

The mass aspect m(r) is the mass inside the sphere of radius r. Its compactness 2m/r says how near that sphere
is to being a horizon, which it is at 1. In the paper's variables, 1 − 2m/r = g̃/g, and that is called the
gap. Lengths and masses share one unit, since G = c = 1.
"""

import math
from typing import Any

import numpy as np

from ..common.arrays import Array
from ..common.jit import pointwise

COLLAPSE_COMPACTNESS = 0.99  # at which a run counts as collapsed: a distant clock never sees 1
DISPERSAL_COMPACTNESS = 0.02  # below which gravity no longer holds back a massless field
DENSER_THAN_STARS = 0.7  # stable stars have 2m/r up to 0.24, and about 0.55 if they are strongly charged
_MOSTLY_FALLEN_IN = 0.1  # the share by which a hole's radius may differ from that of all the mass


@pointwise
def compactness(mass: Any, r: Any) -> Any:
    """Return 2m/r."""
    return 2 * mass / r


@pointwise
def mass_inside(r: Any, compactness: Any) -> Any:
    """Return the mass aspect m of a sphere, from its radius and its 2m/r."""
    return r * compactness / 2


@pointwise
def mass_from_afar(mass: Any, charge: Any, r: Any) -> Any:
    """Return the mass of a sphere as it is weighed from far away, with its electric field outside r."""
    return mass + charge * charge / (2 * r)


@pointwise
def surface_gravity(radius: float, charge: float) -> float:
    """Return κ of a horizon, which is 1/4M without charge. Light from near it is redshifted as exp(−κt)."""
    return (1 - (charge / radius) ** 2) / (2 * radius)


def schwarzschild_radius(mass: Any) -> Any:
    """Return 2M, the radius of a neutral black hole."""
    return 2 * mass


def horizon_radii(mass: float, charge: float) -> tuple[float, float]:
    """Return the inner and the outer horizon of a settled hole, r∓ = M ∓ √(M² − Q²).

    These are Reissner and Nordström's. Both are NaN where the charge exceeds the mass, as there is no
    horizon.
    """
    if not charge:
        return 0.0, schwarzschild_radius(mass)
    if mass < abs(charge):
        return math.nan, math.nan
    outer = mass + math.sqrt(mass * mass - charge * charge)
    return charge * charge / outer, outer  # r₋ r₊ = Q², which keeps the digits of a small r₋


def inner_surface_gravity(mass: float, charge: float) -> float:
    """Return κ₋ of a charged hole's inner horizon, the rate at which the mass inflates along it."""
    inner, outer = horizon_radii(mass, charge)
    return (outer - inner) / (2 * inner * inner)


def charge_ratio(mass: float, charge: float) -> float:
    """Return |Q|/M, which a black hole cannot take above 1. Empty space has the ratio 0."""
    return abs(charge) / mass if mass > 0 else 0.0


def is_minor_hole(mass: float, charge: float, trapped_mass: float | None) -> bool:
    """Return whether a hole's horizon is far from where it would be if all the mass and charge fell in."""
    if not trapped_mass:
        return False
    share = horizon_radii(mass, charge)[1] / schwarzschild_radius(trapped_mass)
    return not abs(share - 1) <= _MOSTLY_FALLEN_IN  # which also holds for a share of NaN


def limiting_profiles() -> dict[str, Array]:
    """Return the g and g̃ that a neutral collapse tends to, against `r` in units of the horizon's radius.

    Both vanish inside the horizon. Outside it they are Schwarzschild's: g = 1, and g̃ = 1 − 2M/r.
    """
    outside = 1 + np.concatenate(
        [np.geomspace(1e-8, 1e-2, 25)[:-1], np.geomspace(1e-2, 1e2, 81), [1e3, 1e4, 1e6, 1e9]]
    )
    metric = {"g": np.ones_like(outside), "g_tilde": 1 - 1 / outside}
    return {"r": np.append([0, 1], outside)} | {
        name: np.append([0, 0], each) for name, each in metric.items()
    }


def shadow_angle(mass: float, r: float) -> float:
    """Return the angle from the centre to the edge of a neutral hole's shadow, for a camera at rest at r."""
    ratio = min(mass / r, 0.5)
    angle = math.asin(min(math.sqrt(27 * (1 - 2 * ratio)) * ratio, 1))
    is_outside_photon_sphere = ratio < 1 / 3
    return angle if is_outside_photon_sphere else math.pi - angle


def kretschmann(r: Array, mass: Array, gradients: Array, potential: Array, electric: Array) -> Array:
    """Return the Kretschmann scalar, a measure of curvature that no choice of coordinates changes.

    It is put together from the Weyl and the Ricci tensor. `gradients` is the product of the field's two null
    derivatives, whose real part is |∇ũ|². `potential` is the matter's U, and `electric` is Q²/r⁴.
    """
    square = gradients.real
    weyl = mass / (r * r * r) + (square - potential) / 6 - electric / 2
    ricci_squared = (
        2 * (square + potential - electric) ** 2
        + 2 * np.abs(gradients) ** 2
        + 2 * (potential + electric) ** 2
    )
    return 48 * weyl**2 + 2 * ricci_squared - (2 * square + 4 * potential) ** 2 / 3

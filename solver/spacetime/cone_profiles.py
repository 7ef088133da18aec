"""An outgoing light cone as the pictures of space-time need it, from either side of the horizon."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from ..model.matter.matter import Couplings
from ..scheme.state import Fields


class ConeProfiles(NamedTuple):
    tau: float
    v: Array  # any label that grows along the cone
    r: Array
    u_tilde: Array  # of a complex field, the modulus
    mass: Array
    kretschmann: Array
    density: Array  # (dm/dr) / 4πr², where r still grows


def kretschmann(r: Array, mass: Array, gradients: Array, massive: Array, electric: Array) -> Array:
    """From the Weyl and the Ricci tensor.

    `gradients` is the product of the field's two null derivatives, whose real part is |∇ũ|². The others are
    μ² |ũ|² and Q²/r⁴.
    """
    square = gradients.real
    weyl = mass / (r * r * r) + (square - massive) / 6 - electric / 2
    ricci_squared = (
        2 * (square + massive - electric) ** 2 + 2 * np.abs(gradients) ** 2 + 2 * (massive + electric) ** 2
    )
    return 48 * weyl**2 + 2 * ricci_squared - (2 * square + 4 * massive) ** 2 / 3


def profiles_on_cone(tau: float, fields: Fields, couplings: Couplings | None) -> ConeProfiles:
    """Of the HDG run, at radii that start from 0. There |∇ũ|² = −Re(ũ_r* ξ) / gr, with the scheme's ξ."""
    r, field, (e, mu, _) = fields.r, fields.u_tilde, couplings or Couplings(0, 0)
    with np.errstate(all="ignore"):
        slope, coulomb = (fields.u - field) / r, fields.charge / r
        slope[0], coulomb[0] = slope[1], 0
        flux = fields.g_tilde * slope
        if couplings:
            flux = flux - (1j * e * coulomb + mu * mu * r) * fields.g * field
        xi = np.append(0, np.cumsum(np.diff(r) * (flux[1:] + flux[:-1]) / 2))
        gradients = np.nan_to_num(-np.conj(slope) * xi / (fields.g * r), posinf=0, neginf=0)
        curvature = kretschmann(
            r, fields.mass_aspect, gradients, (mu * np.abs(field)) ** 2, (coulomb / r) ** 2
        )
    curvature[0] = curvature[1]
    shown = np.abs(field) if np.iscomplexobj(field) else field
    return ConeProfiles(tau, r, r, shown, fields.mass_aspect, curvature, fields.energy_density)

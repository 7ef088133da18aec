"""An outgoing light cone as the pictures of space-time need it, from either side of the horizon."""

from typing import NamedTuple

import numpy as np

from solver.common.arrays import Array
from solver.scheme.state import Fields


class Slice(NamedTuple):
    tau: float
    v: Array  # any label that grows along the cone
    r: Array
    u_tilde: Array
    mass: Array
    ricci: Array
    density: Array  # (dm/dr) / 4πr², where r still grows

    @property
    def kretschmann(self) -> Array:
        """The Weyl tensor's square, and the Ricci tensor's part. At the centre, that of the next point."""
        with np.errstate(all="ignore"):
            curvature = (
                48 * (self.mass / (self.r * self.r * self.r) + self.ricci / 12) ** 2 + 5 / 3 * self.ricci**2
            )
        return np.where(self.r > 0, curvature, curvature[1])


def slice_of(tau: float, fields: Fields) -> Slice:
    """Of the HDG run, at radii that start from 0. There R = −2 ũ_r ξ / gr, with ξ = ∫ g̃ ũ_r dr."""
    r = fields.r
    with np.errstate(all="ignore"):
        slope = (fields.u - fields.u_tilde) / r
        slope[0] = slope[1]
        flux = fields.g_tilde * slope
        xi = np.append(0, np.cumsum(np.diff(r) * (flux[1:] + flux[:-1]) / 2))
        ricci = np.nan_to_num(-2 * slope * xi / (fields.g * r), posinf=0, neginf=0)
    return Slice(tau, r, r, fields.u_tilde, fields.mass_aspect, ricci, fields.energy_density)

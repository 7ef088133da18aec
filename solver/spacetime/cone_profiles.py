"""An outgoing light cone as the pictures of space-time need it, from either side of the horizon."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from ..model import geometry
from ..model.matter import equations
from ..runs.snapshot import Snapshot
from ..scheme.fields import Fields


class ConeProfiles(NamedTuple):
    """The cone that leaves the centre at its proper time `tau`. Each array runs outwards along it."""

    tau: float
    centre_v: float  # the label at the centre, which lies before the first of the points
    v: Array  # any label that grows along the cone
    r: Array
    u_tilde: Array  # of a complex field, the modulus
    mass: Array
    kretschmann: Array
    density: Array  # (dm/dr) / 4πr², where r still grows
    log_speed: Array  # ln(g̃/g(0)): ingoing light moves at half of that speed, on the centre's clock


def profiles_on_cone(snapshot: Snapshot, fields: Fields) -> ConeProfiles:
    """Return the cone of a snapshot, from its fields at radii that start from 0.

    The curvature needs |∇ũ|² = −Re(ũ_r* ξ) / gr, where ξ is the outgoing wave that the scheme integrates too.
    """
    r, field, slope, couplings = fields.r, fields.u_tilde, fields.slope, snapshot._state.couplings
    flux, potential = fields.g_tilde * slope, np.zeros_like(r)
    if couplings:
        flux = flux - fields.g * equations.force(couplings, r, field, fields.coulomb)
        potential = equations.potential(couplings, np.abs(field) ** 2)
    with np.errstate(all="ignore"):  # at the centre, which then takes its neighbour's curvature
        xi = np.append(0, np.cumsum(np.diff(r) * (flux[1:] + flux[:-1]) / 2))
        gradients = np.nan_to_num(-np.conj(slope) * xi / (fields.g * r), posinf=0, neginf=0)
        curvature = geometry.kretschmann(
            r, fields.mass_aspect, gradients, potential, (fields.coulomb / r) ** 2
        )
    curvature[0] = curvature[1]
    shown = snapshot.problem.matter.values.shown(field)
    mass, density, log_speed = fields.mass_aspect, fields.energy_density, fields.log_g_tilde - fields.log_g[0]
    return ConeProfiles(snapshot.tau, 0.0, r, r, shown, mass, curvature, density, log_speed)

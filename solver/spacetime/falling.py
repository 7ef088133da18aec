"""What one who stays at the centre lives through: the cones from t = 0 to the singularity."""

from collections.abc import Iterator

import numpy as np

from ..common.arrays import Array
from ..model import geometry
from .cone_profiles import ConeProfiles
from .interior.continuation import Continuation


def _profiles(cone: ConeProfiles, radius: float, points: int) -> dict[str, Array]:
    """Sample a cone from the centre to the apparent horizon, beyond which r falls again."""
    end = min(int(cone.r.argmax()), int(np.searchsorted(np.maximum.accumulate(cone.r), radius))) + 1
    known = cone.r[:end]
    r = np.union1d(np.linspace(0, min(known[-1], radius), points // 2), known[: -1 : 2 * end // points + 1])
    log_density = np.log10(np.maximum(cone.density, 1e-200))
    field, mass, density = (
        np.interp(r, known, each[:end]) for each in (cone.u_tilde, cone.mass, log_density)
    )
    compactness = np.minimum(geometry.compactness(mass, np.maximum(r, known[known > 0][0])), 1)
    return {"r": r, "u_tilde": field, "mass_aspect": mass, "compactness": compactness, "density": density}


def _cones(continuation: Continuation) -> list[ConeProfiles]:
    assert continuation.interior
    return [*(cone.profiles for cone in continuation.cones_before), *continuation.interior.cones]


def falling_frame(continuation: Continuation, tau: float, points: int) -> tuple[float, dict[str, Array]]:
    """Return the τ and the profiles of the computed cone that is nearest to this τ."""
    cone = min(_cones(continuation), key=lambda each: abs(each.tau - tau))
    return cone.tau, _profiles(cone, continuation.exterior.problem.radius, points)


def falling_frames(
    continuation: Continuation, count: int, points: int
) -> Iterator[tuple[float, dict[str, Array]]]:
    """Yield τ and the profiles of each frame. Two thirds of them come after the horizon's birth.

    The density is given as its logarithm to base 10.
    """
    cones = _cones(continuation)
    tau, birth = np.array([cone.tau for cone in cones]), continuation.exterior.birth_tau
    wanted = np.append(
        np.linspace(tau[0], birth, count // 3), np.linspace(birth, tau[-1], count - count // 3)
    )
    for index in np.unique(np.searchsorted(tau[:-1], wanted)):
        yield cones[index].tau, _profiles(cones[index], continuation.exterior.problem.radius, points)

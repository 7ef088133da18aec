"""The family of boson stars: their mass against their central field, and the heaviest of them."""

from typing import NamedTuple

import numpy as np

from ..model.conventions import FIELD_FACTORS
from ..model.problem import Problem
from ..model.profiles.star import boson_star

_CENTRES = np.append([0.002, 0.005, 0.01], np.linspace(0.02, 1, 50)).round(3).tolist()


class Equilibrium(NamedTuple):
    """One star in equilibrium, in the problem's units."""

    amplitude: float
    mass: float
    frequency: float
    particles: float
    is_stable: bool  # on the branch before the heaviest


def equilibrium(problem: Problem, centre: float, heaviest: float = np.inf) -> Equilibrium:
    """Return the star with this |ũ| at its `centre`. It is stable below the central field `heaviest`."""
    star, mu = boson_star(centre, problem.matter.couplings_in_own_units), problem.matter.rest_frequency
    if not star:
        raise ValueError(
            f"There is no star of this charge with the central field {centre:g}: it would repel itself."
        )
    amplitude = centre / FIELD_FACTORS[problem.field]
    return Equilibrium(
        amplitude, star.mass / mu, star.frequency * mu, star.particles / mu**2, centre <= heaviest
    )


def own_equilibrium(problem: Problem) -> Equilibrium:
    """Return the problem's star as it is before its perturbation."""
    return equilibrium(problem, FIELD_FACTORS[problem.field] * problem.amplitude)


def star_family(problem: Problem) -> list[Equilibrium]:
    """Return the stars of this matter by rising central field. The last stable one is the heaviest."""
    from scipy.optimize import minimize_scalar  # slow to import

    best = max(range(1, len(_CENTRES) - 1), key=lambda index: equilibrium(problem, _CENTRES[index]).mass)
    bounds, options = (_CENTRES[best - 1], _CENTRES[best + 1]), {"xatol": 1e-7}
    peak = float(
        minimize_scalar(lambda centre: -equilibrium(problem, centre).mass, bounds=bounds, options=options).x
    )
    return [equilibrium(problem, centre, peak) for centre in sorted([*_CENTRES, peak])]

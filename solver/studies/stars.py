"""The family of boson stars: their mass against their central field, and which of them are stable.

The curve falls into branches at the turning points of the mass, where one way of oscillating changes its
stability (Poincaré's criterion). If the frequency is falling there, a maximum makes one unstable and a
minimum makes one stable again. If it is rising, the opposite holds. A branch that is left with no unstable
oscillation counts as stable only if one of its stars also stays put in a run.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.conventions import FIELD_FACTORS
from ..model.presets import PRESETS
from ..model.problem import OPEN_SPACE, Problem
from ..model.profiles.star import boson_star
from ..model.settings import Part, names_in, values_of
from ..model.warnings import Concern, LabWarning
from ..runs.evolution import Evolution
from .parallel import side_by_side
from .trial import for_study

_CENTRES = [
    0.002,
    0.004,
    0.007,
    0.012,
    0.02,
    0.03,
    *(n / 50 for n in range(2, 31)),
    *(n / 25 for n in range(16, 26)),
]
_LARGEST_GAP, _MOST_HALVINGS = 0.08, 7  # between two neighbours, as a share of the greatest mass
_PUSH, _LARGEST_RESPONSE = 1e-4, 0.02  # as shares
# A compact star falls quickly, but its clocks are slow, so its run also lasts so many crossings of light.
_FALL_TIMES, _LIGHT_TIMES, _LOOKS = 4, 30, 20
_FLAT = 1e-5  # a change of the mass below this share is not told from rounding


class Equilibrium(NamedTuple):
    """One star in equilibrium, in the problem's units."""

    amplitude: float
    mass: float
    frequency: float
    particles: float
    is_stable: bool  # by the turning points before it, and by a run on its branch
    radius: float = math.nan  # which holds 99% of the mass


def _equilibrium(problem: Problem, centre: float) -> Equilibrium | None:
    """Return the star with this |ũ| at its `centre`, without any verdict on its stability."""
    matter = problem.matter
    if not (star := centre**2 <= matter.largest_squared and boson_star(centre, matter)):
        return None
    mu, amplitude = matter.rest_frequency, centre / FIELD_FACTORS[problem.field]
    return Equilibrium(
        amplitude, star.mass / mu, star.frequency * mu, star.particles / mu**2, False, star.radius / mu
    )


def own_equilibrium(problem: Problem) -> Equilibrium:
    """Return the problem's star as it is before its perturbation, without any verdict on its stability."""
    if not (star := _equilibrium(problem, FIELD_FACTORS[problem.field] * problem.amplitude)):
        raise ValueError(f"This matter has no star with the central field {problem.amplitude:g}.")
    return star


def _stars_at(problem: Problem, centres: Sequence[float]) -> list[Equilibrium]:
    with side_by_side(partial(_equilibrium, problem), centres) as stars:
        return [star for star in stars if star]


def _gaps(stars: Sequence[Equilibrium]) -> list[tuple[Equilibrium, Equilibrium]]:
    largest = _LARGEST_GAP * max(star.mass for star in stars)
    return [(one, other) for one, other in pairwise(stars) if abs(other.mass - one.mass) > largest]


def _curve(problem: Problem) -> list[Equilibrium]:
    """Return stars by rising central field, with more of them where the mass changes quickly."""
    factor, stars = FIELD_FACTORS[problem.field], _stars_at(problem, _CENTRES)
    if len(stars) < 3:
        raise ValueError(
            "This matter has no family of stars: it repels itself, or its potential ends too soon."
        )
    for _ in range(_MOST_HALVINGS):
        middles = [factor * (one.amplitude + other.amplitude) / 2 for one, other in _gaps(stars)]
        stars = sorted(stars + _stars_at(problem, middles))
    return stars


def _turning_point(problem: Problem, around: tuple[Equilibrium, Equilibrium, Equilibrium]) -> Equilibrium:
    """Return the heaviest or the lightest star between the outer two of three neighbours."""
    from scipy.optimize import minimize_scalar  # slow to import

    (before, middle, after), factor = around, FIELD_FACTORS[problem.field]
    sign = math.copysign(1, before.mass - middle.mass)

    def star_at(amplitude: float) -> Equilibrium:
        return _equilibrium(problem, float(factor * amplitude)) or middle

    bounds, options = (before.amplitude, after.amplitude), {"xatol": 1e-5 * middle.amplitude}
    best = minimize_scalar(lambda each: sign * star_at(each).mass, bounds=bounds, options=options).x
    return min(star_at(best), middle, key=lambda star: sign * star.mass)


def stays_put(problem: Problem, star: Equilibrium) -> bool:
    """Push a star a little, run it for some free-fall times, and return whether it has stayed as it was."""
    t_end = max(_FALL_TIMES * math.sqrt(star.radius**3 / star.mass), _LIGHT_TIMES * star.radius)
    pushed = problem.varied(
        amplitude=star.amplitude, perturbation=_PUSH, radius=2 * star.radius, t_end=0, **OPEN_SPACE
    )
    try:
        evolution = Evolution(for_study(pushed, t_end=t_end, tolerance=1e-5), rays=())
    except ValueError:  # the push alone has taken it beyond a limit
        return False
    first = evolution.advance(0)
    for t in np.linspace(0, t_end, _LOOKS + 1)[1:]:
        now = evolution.advance(float(t))
        # The core of a solitonic star keeps its field even as it collapses, so its clock is watched too.
        responses = (now.u_tilde_center / first.u_tilde_center - 1, now.g_center / first.g_center - 1)
        if now.t < t or not now.resolved or max(map(abs, responses)) > _LARGEST_RESPONSE:
            return False
    return True


def star_family(problem: Problem) -> list[Equilibrium]:
    """Return the stars of this matter by rising central field, with the turning points of their mass."""
    shared = {name: getattr(problem, name) for name in (*names_in(Part.MATTER), "field", "radius")}
    return [*_family(Problem._of(values_of(PRESETS["star"]) | shared | {"t_end": 0}))]


@lru_cache(maxsize=16)  # the page asks again whenever another star is chosen
def _family(problem: Problem) -> tuple[Equilibrium, ...]:
    stars = _curve(problem)
    turns = [
        (before, middle, after)
        for before, middle, after in zip(stars, stars[1:], stars[2:], strict=False)
        if (middle.mass - before.mass) * (middle.mass - after.mass) > 0
        and abs(2 * middle.mass - before.mass - after.mass) > _FLAT * middle.mass
    ]
    with side_by_side(partial(_turning_point, problem), turns) as found:
        ends = [stars[0], *found, stars[-1]]
    losses = [
        np.sign((middle.mass - before.mass) * (before.frequency - after.frequency))
        for before, middle, after in turns
    ]
    stars = sorted({*stars, *ends})
    candidates = [
        [star for star in stars if low <= star <= high]
        for (low, high), unstable_modes in zip(pairwise(ends), np.cumsum([0, *losses]), strict=True)
        if unstable_modes <= 0 and low < high
    ]
    # A star near the branch's heavy end is run, since the light ones are wide and slow.
    with side_by_side(
        lambda branch: stays_put(problem, branch[2 * (len(branch) - 1) // 3]), candidates
    ) as verdicts:
        stable = {
            star for branch, stays in zip(candidates, verdicts, strict=True) if stays for star in branch
        }
    return tuple(star._replace(is_stable=star in stable) for star in stars)


def jumps_in(stars: Sequence[Equilibrium]) -> list[Equilibrium]:
    """Return the stars after which the curve is broken, since no halving has closed the gap to the next."""
    return [one for one, _ in _gaps(stars)]


def family_warnings(stars: Sequence[Equilibrium]) -> list[LabWarning]:
    """Warn if a family's curve is broken."""
    if not (jumps := jumps_in(stars)):
        return []
    sentence = (
        f"The curve is broken at A = {', '.join(f'{star.amplitude:.4g}' for star in jumps)}. There the mass "
        "changes almost without the central field, or several stars share one. The lab names a star by its "
        "central field, so it leaves those out."
    )
    return [LabWarning(Concern.ASSUMPTION, sentence)]

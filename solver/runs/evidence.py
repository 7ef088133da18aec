"""What a run of a massive field has to remember in order to judge its fate and its error.

A snapshot by itself cannot say whether the field is staying, nor how much has been absorbed that might have
come back. So the run is reviewed at certain steps, which do not depend on when snapshots are taken or on the
end time, and each snapshot carries the outcome of the last review.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..common.arrays import Array
from ..model.matter.potential import GONE
from ..model.problem import Problem
from ..scheme.fields import Fields

# The ratio of binding to kinetic energy swings as a real field oscillates. So that the verdict does not swing
# with it, a field counts as bound once the ratio is above the first of these, and until it is below the
# second.
_BECOMES_BOUND, _COMES_APART = 1.05, 0.8
_FEWEST_STEPS, _GROWTH = 128, 1.25  # between two reviews; later on, the steps so far grow by this factor


class Evidence(NamedTuple):
    """The outcome of a run's last review."""

    is_bound: bool = False
    # The mass at the last review before the boundary's `escape_time`. What is lost after that may be bound.
    mass_at_escape_time: float = 0.0


def next_review(problem: Problem, steps: int) -> float:
    """Return the first step from `steps` on at which a run is reviewed. Most matter needs no review."""
    if problem.matter.potential.always_settles:
        return math.inf
    review = 0
    while review < steps:
        review = max(review + _FEWEST_STEPS, int(_GROWTH * review))
    return review


def reviewed(
    earlier: Evidence,
    problem: Problem,
    t: float,
    masses: tuple[float, float],
    last_ray: float,
    fields_at: Callable[[Array], Fields],
) -> Evidence:
    """Bring the evidence up to date.

    `masses` are the initial and the present one, and `last_ray` is where the ray has got to that follows the
    last of the data inwards.
    """
    (initial_mass, mass), boundary, is_bound = masses, problem.boundary, earlier.is_bound
    # Until light has crossed the radius b, even a shell that is falling straight in would count as staying.
    has_had_time = last_ray <= boundary.data_radius - boundary.radius
    if mass <= GONE * initial_mass:
        is_bound = False
    elif has_had_time and (ratio := problem.matter.potential.binding_ratio(boundary, fields_at)) is not None:
        is_bound = ratio > (_COMES_APART if is_bound else _BECOMES_BOUND)
    is_early = t <= boundary.escape_time(initial_mass) or not earlier.mass_at_escape_time
    return Evidence(is_bound, mass if is_early else earlier.mass_at_escape_time)

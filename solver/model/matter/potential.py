"""What the field's potential means for a run, beyond its terms in equations.py.

Without a potential the field moves at the speed of light, so it either collapses or leaves for good. With a
mass it is slower, can stay bound, and never reaches null infinity. Either kind can also interact with itself.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from typing_extensions import override

from ...common.arrays import Array
from ..boundaries.absorbing_layer import AbsorbingLayer
from ..boundaries.boundary import Boundary
from ..boundaries.open_space import OpenSpace
from ..extent import Extent
from ..geometry import DISPERSAL_COMPACTNESS
from ..refusals import Refusal
from ..warnings import Concern, Remedy
from .binding import binding_ratio
from .typed_potential import TypedPotential

GONE = 0.01  # the share of the initial mass below which what is left no longer counts
_OBJECTIONS_WITH_MASS = {
    "signal": "A massive field is slower than light, so no signal reaches null infinity.",
    "echoes": "The echoes are those of a massless field: a mass sets a scale, and adds a third fate.",
}
_OBJECTIONS_WITHOUT_MASS = {
    "signal": "The ringdown and the tail are fitted to the laws of a field that has no potential.",
    "echoes": "The echoes are those of a field without a potential, whose equations have no scale.",
}
_LEAST_POWER = 1.2  # of the field in U′, which must fall faster than 1/r if a wave is to get away
_TAKE_POTENTIAL_AWAY = Remedy("potential", None)


class Remnant(NamedTuple):
    """What is left of a field that has not collapsed, once all its data have had time to reach the centre."""

    t: float
    compactness: float  # the largest 2m/r
    mass: float
    initial_mass: float
    boundary: Boundary


@dataclass(frozen=True)
class NoPotential:
    """The field is massless and free."""

    mass: float = 0.0
    typed: TypedPotential | None = None

    # Whether every run comes to a final fate if it lasts long enough. If not, it is followed to its end time.
    always_settles: ClassVar[bool] = True

    def open_space(self, radius: float, extent: Callable[[], Extent]) -> Boundary:
        """Return the boundary that lets this field leave."""
        return OpenSpace(radius, extent())

    def has_dispersed(self, left: Remnant) -> bool:
        """Return whether the field has dispersed: gravity is weak everywhere, and nothing more comes in."""
        return left.compactness < DISPERSAL_COMPACTNESS and math.isfinite(left.boundary.steady_from)

    def binding_ratio(self, boundary: Boundary, fields_at: Callable[[Array], Any]) -> float | None:
        """Return the energy that binds the field over its kinetic energy, or None if that cannot be told."""
        return 0.0

    def objection_to(self, study: str) -> str | None:
        """Return why a study means nothing for such a field, or None."""
        return None

    def simplifications(self) -> tuple[Remedy, ...]:
        """Return the changes that would take the potential away."""
        return ()


@dataclass(frozen=True)
class MasslessInteraction(NoPotential):
    """A typed potential without a mass. It matters only where the field is strong, so waves can leave."""

    @override
    def open_space(self, radius: float, extent: Callable[[], Extent]) -> Boundary:
        if self.typed and self.typed.onset < _LEAST_POWER:
            sentence = (
                "open boundary: without a mass, the potential must vanish more quickly than f³, or it acts "
                "on a wave all the way to infinity."
            )
            raise Refusal(
                Concern.BOUNDARY, sentence, Remedy("field_mass", 10 / radius), Remedy("open", False)
            )
        return super().open_space(radius, extent)

    def has_dispersed(self, left: Remnant) -> bool:
        """Also ask that the mass has left, since a potential can hold a field whose gravity is weak."""
        has_left = not left.initial_mass or left.mass <= GONE * left.initial_mass
        return has_left and super().has_dispersed(left)

    @override
    def objection_to(self, study: str) -> str | None:
        return _OBJECTIONS_WITHOUT_MASS.get(study)

    @override
    def simplifications(self) -> tuple[Remedy, ...]:
        return (_TAKE_POTENTIAL_AWAY,)


@dataclass(frozen=True)
class MassTerm(NoPotential):
    """The potential U = μ² |ũ|² of a field of mass μ, with any self-interaction beside it."""

    always_settles = False

    @override
    def open_space(self, radius: float, extent: Callable[[], Extent]) -> Boundary:
        return AbsorbingLayer(radius, extent, self.mass)

    def has_dispersed(self, left: Remnant) -> bool:
        """Return whether a massive field has dispersed.

        At most 1% of the mass may remain. But matter that leaves slowly could fall back, so after one fall
        time from the edge the test tightens. A cloud that expands freely keeps a share of 1/t³ of its mass
        within any radius, and the field must have left at least as quickly as that.
        """
        if not left.initial_mass:
            return super().has_dispersed(left)
        edge = left.boundary.layer_start if left.boundary.is_open else left.boundary.radius
        fall_time = 2 / 3 * edge * math.sqrt(edge / (2 * left.initial_mass))
        thinning = (fall_time / max(left.t, fall_time)) ** 3
        return left.mass <= GONE * left.initial_mass * thinning and super().has_dispersed(left)

    @override
    def binding_ratio(self, boundary: Boundary, fields_at: Callable[[Array], Any]) -> float | None:
        return binding_ratio(
            self.mass, boundary.layer_start if boundary.is_open else boundary.radius, fields_at
        )

    @override
    def objection_to(self, study: str) -> str | None:
        return _OBJECTIONS_WITH_MASS.get(study)

    @override
    def simplifications(self) -> tuple[Remedy, ...]:
        return (Remedy("field_mass", 0, (("potential", None),) if self.typed else ()),)

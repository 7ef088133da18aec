"""All that the rest of the solver asks of a kind of matter."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from ...common.arrays import Array
from ..boundaries.boundary import Boundary, Instant, MassEstimate
from ..boundaries.open_space import OpenSpace
from ..extent import Extent
from ..geometry import COLLAPSE_COMPACTNESS, DISPERSAL_COMPACTNESS
from ..warnings import LabWarning, Refusal
from .equations import Couplings


class Leftover(NamedTuple):
    """A run that has not collapsed, once the last of its data have had time to reach the centre."""

    t: float
    compactness: float
    mass: float
    initial_mass: float
    boundary: Boundary
    fields: Callable[[Array], Any]


@dataclass(frozen=True)
class Matter:
    """As it stands, the paper's field: real, neutral and massless."""

    components: ClassVar[int] = 1  # real ones, in the workspace
    sweeps: ClassVar[str] = "real"  # a key of the scheme's SWEEPS
    settles_implicitly: ClassVar[bool] = True  # whether the implicit integrator knows its equations
    can_stay: ClassVar[bool] = False  # slower than light, so that a run need never come to a fate

    @property
    def is_complex(self) -> bool:
        return False

    @property
    def balances(self) -> tuple[str, ...]:
        """What is conserved but for its flux. The gauge watches these, and a history holds them."""
        return ("mass",)

    @property
    def is_charged(self) -> bool:
        return "charge" in self.balances

    def couplings(self, boundary: Boundary | None) -> Couplings | None:
        return None

    def open_space(self, radius: float, extent: Callable[[], Extent]) -> Boundary:
        return OpenSpace(radius, extent())

    def check(self, boundary: Boundary, u_at_end: float) -> None:
        """Refuses a boundary that means nothing. `u_at_end` is |u| there, over the field's largest value."""

    def has_collapsed(self, compactness: float, charge_ratio: float) -> bool:
        """At the peak of 2m/r, inside which lies this charge over the radius."""
        return compactness >= COLLAPSE_COMPACTNESS

    def has_left(self, now: Leftover) -> bool:
        return now.compactness < DISPERSAL_COMPACTNESS and math.isfinite(now.boundary.steady_from)

    def holds_together(self, now: Leftover) -> bool:
        return False

    def final_mass(self, boundary: Boundary, now: Instant) -> MassEstimate:
        return boundary.final_mass(now)

    def obstacle_to(self, study: str) -> LabWarning | None:
        """Why "signal", "threshold" or "echoes" means nothing for this matter."""
        return None

    def require(self, study: str) -> None:
        if warning := self.obstacle_to(study):
            raise Refusal(warning)


PAPERS_FIELD = Matter()

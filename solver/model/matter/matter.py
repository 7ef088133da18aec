"""The matter of a problem, put together from its values, its charge and its potential."""

from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Array
from ..boundaries.boundary import Boundary
from ..refusals import Refusal
from ..settings import Part, Settings, check_relative_limits
from ..warnings import Concern, LabWarning, Remedy
from . import equations
from .charge import Charged, Neutral
from .equations import Couplings
from .potential import MassTerm, NoPotential
from .values import ComplexValues, RealValues

_LIGHTEST_FIELD = 1e-4  # μ times b


@dataclass(frozen=True)
class Matter:
    """Three independent properties of the field. By default it is the paper's: real, neutral and massless."""

    values: RealValues = field(default_factory=RealValues)
    charge: Neutral = field(default_factory=Neutral)
    potential: NoPotential = field(default_factory=NoPotential)

    @property
    def kernel(self) -> str:
        """Which of the compiled kernels evolves it. The paper's field has quicker ones of its own."""
        return "paper" if self == PAPERS_FIELD else "general"

    @property
    def conserved(self) -> tuple[str, ...]:
        """What changes only by flowing through the boundary. The error estimate watches each of these."""
        return ("mass", *self.charge.conserved)

    @property
    def allows_background(self) -> bool:
        """Whether the field may tend to a constant other than 0. With a twist or a mass, that has energy."""
        return self == PAPERS_FIELD

    @property
    def is_slow_to_settle(self) -> bool:
        """Whether a run can take many times as long to come to its fate as one of the paper's field."""
        return self.charge.slowness > 1 or not self.potential.always_settles

    @property
    def gains_from_coarse_preview(self) -> bool:
        """Whether a looser mesh is much quicker even than a coarse adaptive one.

        The paper's field is quick already. A massive field oscillates in place, which sets the step on any
        mesh.
        """
        return self != PAPERS_FIELD and not self.rest_frequency

    @property
    def couplings(self) -> Couplings:
        return Couplings(self.charge.coupling, self.potential.mass)

    @property
    def couplings_in_own_units(self) -> Couplings:
        """The couplings with 1/μ as the unit of length, in which a star is found."""
        return Couplings(self.charge.coupling / self.potential.mass, 1.0)

    @property
    def rest_frequency(self) -> float:
        """How fast the field oscillates when it is at rest. One over this is its own unit of length."""
        return equations.rest_frequency(self.couplings)

    def kernel_couplings(self, boundary: Boundary) -> Couplings | None:
        """Return the couplings as the kernels take them. Those of the paper's field take None."""
        return None if self == PAPERS_FIELD else self.couplings._replace(layer_start=boundary.layer_start)

    def energy_rate(self, r: Array, value: Array, slope: Array) -> Array:
        """Return the slope at which the paper's field would hold as much energy as this one does."""
        slope = np.abs(self.values.twisted(r, value, slope)[1])
        return np.hypot(slope, np.sqrt(equations.potential(self.couplings, np.abs(value) ** 2)))

    def rest_energy_share(self, r: Array, value: Array, slope: Array) -> float:
        """Return the share of a weak field's energy on a cone that lies in its potential.

        It is 1/2 for matter at rest, and tends to 0 for matter that falls in at the speed of light.
        """
        potential = np.trapezoid(equations.potential_deficit(self.couplings, r, np.abs(value) ** 2), r)
        return float(potential / (potential + np.trapezoid(np.abs(r * slope) ** 2, r))) if potential else 0.0

    def simplifications(self) -> tuple[Remedy, ...]:
        """Return the changes that would each bring this matter one step nearer to the paper's."""
        return (*self.values.simplifications(), *self.potential.simplifications())

    def allows(self, study: str) -> bool:
        """Return whether a "signal", a "threshold", "echoes" or a "slice" mean anything for this matter."""
        return not (self.potential.objection_to(study) or self.values.objection_to(study))

    def require(self, study: str, *other_remedies: Remedy) -> None:
        """Refuse a study that the matter does not allow, with the reason."""
        if sentence := self.potential.objection_to(study):
            raise Refusal(Concern.MATTER, sentence, *self.potential.simplifications(), *other_remedies)
        if sentence := self.values.objection_to(study):
            raise Refusal(Concern.MATTER, sentence, *self.values.simplifications(), *other_remedies)


PAPERS_FIELD = Matter()


def _check_star(settings: Settings) -> None:
    """Refuse a star that cannot hold.

    Its gravity goes as μ², and must beat its repulsion, which goes as e².
    """
    if abs(settings.field_charge) < settings.field_mass:
        return
    sentence = "field_mass must be above 0, and above the size of field_charge, for a star to hold."
    heavier = Remedy("field_mass", max(2 * abs(settings.field_charge), 1 / settings.length_unit))
    raise Refusal(Concern.CONFLICT, sentence, Remedy("field_charge", 0) if settings.field_mass else heavier)


def matter_of(settings: Settings) -> Matter:
    """Check the matter's settings, and return the matter that they describe."""
    check_relative_limits(settings, Part.MATTER)
    if 0 < settings.field_mass < (lightest := _LIGHTEST_FIELD / settings.radius):
        raise ValueError(f"field_mass must be 0, or at least {lightest:.3g}")
    if settings.profile == "star":
        _check_star(settings)
    is_complex = settings.twist != 0 or settings.profile == "star"
    return Matter(
        ComplexValues(settings.twist) if is_complex else RealValues(),
        Charged(settings.field_charge) if is_complex and settings.field_charge else Neutral(),
        MassTerm(settings.field_mass) if settings.field_mass else NoPotential(),
    )


def idle_matter_settings(settings: Settings, matter: Matter) -> dict[str, LabWarning]:
    """Return a warning for each of the matter's settings that has no effect."""
    if settings.field_charge == matter.charge.coupling:
        return {}
    sentence = "The field's charge has no effect without a twist: a real field carries none."
    remedies = (Remedy("twist", 1 / settings.length_unit), Remedy("field_charge", 0))
    return {"field_charge": LabWarning(Concern.IDLE_SETTING, sentence, remedies, quiet=True)}

"""The matter of a problem, put together from its values, its charge and its potential."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...common.arrays import Array
from ..boundaries.boundary import Boundary
from ..conventions import FIELD_FACTORS
from ..profiles.formula import parse_formula
from ..refusals import Refusal
from ..settings import SETTINGS, Part, Settings, check_relative_limits
from ..spacelike.momentum import is_formula
from ..warnings import Concern, LabWarning, Remedy
from . import equations
from .charge import Charged, Neutral
from .equations import Couplings
from .potential import MasslessInteraction, MassTerm, NoPotential
from .typed_potential import formula_of, typed_potential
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
        """Which of the compiled kernels evolves it. The simpler the matter, the quicker that is."""
        if self == PAPERS_FIELD:
            return "paper"
        return "real" if self.values == RealValues() else "general"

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

    @cached_property
    def couplings(self) -> Couplings:
        couplings, typed = Couplings(self.charge.coupling, self.potential.mass), self.potential.typed
        return couplings._replace(table=typed.table) if typed else couplings

    @property
    def is_free(self) -> bool:
        """Whether the field feels nothing but gravity, so that the paper's bounds on the metric hold."""
        return not self.charge.coupling and self.potential == NoPotential()

    @property
    def largest_squared(self) -> float:
        """The largest |ũ|² at which the potential can be followed."""
        return self.potential.typed.largest_squared if self.potential.typed else math.inf

    def about_largest_field(self, convention: str) -> str:
        """Return a clause that says what the potential does at that size of the field."""
        assert self.potential.typed
        size = math.sqrt(self.largest_squared) / FIELD_FACTORS[convention]
        return f"beyond f = {size:.3g} the potential {self.potential.typed.obstacle}"

    def potential_at(self, modulus: Array, convention: str) -> Array:
        """Return the whole potential V, with its mass term, for moduli of the field in a convention."""
        factor = FIELD_FACTORS[convention]
        return np.asarray(equations.potential(self.couplings, (factor * modulus) ** 2) / (2 * factor**2))

    @property
    def rest_frequency(self) -> float:
        """How fast the field oscillates when it is at rest. One over this is its own unit of length."""
        return equations.rest_frequency(self.couplings)

    def kernel_couplings(self, boundary: Boundary) -> Couplings | None:
        """Return the couplings as the kernels take them. Those of the paper's field take None."""
        return None if self == PAPERS_FIELD else self.couplings._replace(layer_start=boundary.layer_start)

    def energy_rate(self, value: Array, slope: Array) -> Array:
        """Return the slope at which the paper's field would hold as much energy as this one does."""
        slope = np.abs(slope)
        return np.hypot(slope, np.sqrt(np.abs(equations.potential(self.couplings, np.abs(value) ** 2))))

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
        """Return whether a "signal" or "echoes" mean anything for this matter."""
        return not (self.potential.objection_to(study) or self.values.objection_to(study))

    def require(self, study: str) -> None:
        """Refuse a study that the matter does not allow, with the reason."""
        if sentence := self.potential.objection_to(study):
            raise Refusal(Concern.MATTER, sentence, *self.potential.simplifications())
        if sentence := self.values.objection_to(study):
            raise Refusal(Concern.MATTER, sentence, *self.values.simplifications())


PAPERS_FIELD = Matter()


def _check_star(settings: Settings, mass: float) -> None:
    """Refuse a star that cannot hold.

    Its gravity goes as μ², and must beat its repulsion, which goes as e².
    """
    if abs(settings.field_charge) < mass:
        return
    sentence = "field_mass must be above 0, and above the size of field_charge, for a star to hold."
    heavier = Remedy("field_mass", max(2 * abs(settings.field_charge), 1 / settings.length_unit))
    raise Refusal(Concern.CONFLICT, sentence, Remedy("field_charge", 0) if mass else heavier)


def _has_complex_data(settings: Settings) -> bool:
    texts = {
        "formula": settings.formula,
        "momentum": settings.momentum if is_formula(settings.momentum) else None,
    }
    formulas = [parse_formula(text, subject) for subject, text in texts.items() if text is not None]
    return any(each.is_complex for each in formulas) or bool(settings.table and settings.table.is_complex)


def _check_complex_slice(settings: Settings) -> None:
    """Refuse the complex data that cannot be given on a moment of time."""
    on_cone = Remedy("slice", "cone")
    if settings.profile == "star":
        sentence = (
            "slice must be the light cone for a star, which is the same at all times and is found there."
        )
        raise Refusal(Concern.MATTER, sentence, on_cone)
    if settings.field_charge:
        sentence = (
            "slice must be the light cone for a charged field: a moment of time takes a neutral one only."
        )
        raise Refusal(Concern.MATTER, sentence, Remedy("field_charge", 0), on_cone)


def _potential_of(settings: Settings) -> NoPotential:
    """Return the potential that the field's mass and any typed formula make together."""
    mass, typed, lightest = settings.field_mass, None, _LIGHTEST_FIELD / settings.radius
    if 0 < mass < lightest:
        raise ValueError(f"field_mass must be 0, or at least {lightest:.3g}")
    if settings.potential is not None:
        factor = FIELD_FACTORS[settings.field]
        typed = typed_potential(settings.potential, settings.coupling, mass, factor, settings.length_unit)
        mass, heaviest = math.sqrt(typed.mass_squared), SETTINGS["field_mass"].limit(settings.radius).high
        if mass and not lightest <= mass <= heaviest:
            raise ValueError(
                f"potential gives the field a mass of {mass:.3g}, which must be 0, or from {lightest:.3g} to "
                f"{heaviest:.3g} for this radius"
            )
    if mass:
        return MassTerm(mass, typed)
    return MasslessInteraction(0.0, typed) if typed and typed.table.size else NoPotential()


def matter_of(settings: Settings) -> Matter:
    """Check the matter's settings, and return the matter that they describe."""
    check_relative_limits(settings, Part.MATTER)
    potential = _potential_of(settings)
    if settings.profile == "star":
        _check_star(settings, potential.mass)
    is_complex = settings.twist != 0 or settings.profile == "star" or _has_complex_data(settings)
    if is_complex and settings.slice != "cone":
        _check_complex_slice(settings)
    return Matter(
        ComplexValues(settings.twist) if is_complex else RealValues(),
        Charged(settings.field_charge) if is_complex and settings.field_charge else Neutral(),
        potential,
    )


def uses_coupling(settings: Settings) -> bool:
    """Return whether the potential mentions the setting `coupling`."""
    return settings.potential is not None and "coupling" in formula_of(settings.potential).uses


def idle_matter_settings(settings: Settings, matter: Matter, given: Collection[str]) -> dict[str, LabWarning]:
    """Return a warning for each of the matter's settings that has no effect. `given` are the user's own."""
    idle, unit = dict[str, tuple[str, tuple[Remedy, ...]]](), 1 / settings.length_unit
    if settings.field_charge != matter.charge.coupling:
        sentence = "The field's charge has no effect without a twist: a real field carries none."
        idle["field_charge"] = sentence, (Remedy("twist", unit), Remedy("field_charge", 0))
    is_chosen = "coupling" in given and settings.coupling != SETTINGS["coupling"].default
    if is_chosen and not uses_coupling(settings):
        idle["coupling"] = "The coupling has no effect: no potential uses it.", ()
    if settings.potential is not None and matter.potential == NoPotential():
        needs_mass = "field_mass" in formula_of(settings.potential).uses
        sentence = "The potential has no effect: with these values it is 0 for every field."
        idle["potential"] = sentence, (Remedy("field_mass", unit),) if needs_mass else ()
    return {name: LabWarning(Concern.IDLE_SETTING, *each, quiet=True) for name, each in idle.items()}

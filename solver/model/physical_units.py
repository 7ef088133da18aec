"""Physical units for a problem, whose own have G = c = 1 and any one unit of length."""

from dataclasses import dataclass

from ..common.documented import Documented, public
from .limits import Limit
from .problem import Problem

# The CODATA 2018 value of ħc, and the IAU's nominal GM/c² of the Sun.
ELECTRONVOLT_KILOMETRES, SUN_KILOMETRES, LIGHT_KILOMETRES_PER_SECOND = (
    1.973269804e-10,
    1.476625038,
    299_792.458,
)
PHYSICAL_SCALES = Limit(1e-40, 1e40)


@dataclass(frozen=True)
class PhysicalUnits(Documented):
    """What one of a problem's units is in the world. Multiply a radius, a time or a mass by the right one.

    Attributes:
        km: The unit of length, in kilometres.
    """

    km: float

    @property
    @public
    def seconds(self) -> float:
        """The unit of time, in seconds."""
        return self.km / LIGHT_KILOMETRES_PER_SECOND

    @property
    @public
    def solar_masses(self) -> float:
        """The unit of mass, in masses of the Sun."""
        return self.km / SUN_KILOMETRES


def physical_units(
    problem: Problem, *, particle_ev: float | None = None, length_km: float | None = None
) -> PhysicalUnits:
    """Give a problem a physical scale. The equations have none, so this changes no result.

    Args:
        problem: The problem whose results are to be converted.
        particle_ev: The mass of the field's particle in eV, which fixes the scale if the field has a mass.
        length_km: The problem's unit of length in km, in place of that.

    Raises:
        ValueError: Unless exactly one of the two is given, or if a massless field is given a particle mass.

    Example:
        >>> import collapse_lab as cl
        >>> units = cl.physical_units(cl.preset("star"), particle_ev=1e-10)
        >>> print(f"{0.633 * units.solar_masses:.3f} solar masses")
        0.846 solar masses
    """
    if (particle_ev is None) == (length_km is None):
        raise ValueError("particle_ev and length_km each fix the scale, so give one of them")
    if length_km is not None:
        return PhysicalUnits(PHYSICAL_SCALES.checked("length_km", length_km))
    if not (frequency := problem.matter.rest_frequency):
        raise ValueError("particle_ev needs a field with a mass: give field_mass, or use length_km instead")
    return PhysicalUnits(
        frequency * ELECTRONVOLT_KILOMETRES / PHYSICAL_SCALES.checked("particle_ev", particle_ev)
    )

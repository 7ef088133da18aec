"""A complex, massless field, which carries charge unless its coupling is 0."""

from dataclasses import dataclass

import numpy as np

from .. import geometry
from ..boundaries.boundary import Boundary, Instant, MassEstimate
from ..warnings import Concern, LabWarning, Refusal, Remedy
from .matter import COLLAPSE_COMPACTNESS, Couplings, Matter

_VANISHES = 0.05  # of the field's largest value
_OUTSIDE = 1 + np.append(0, np.geomspace(1e-3, 1e3, 120))  # in radii of the peak


@dataclass(frozen=True)
class ChargedField(Matter):
    charge: float

    components, sweeps, settles_implicitly = 2, "complex", False

    @property
    def is_complex(self) -> bool:
        return True

    @property
    def balances(self) -> tuple[str, ...]:
        return ("mass", "charge") if self.charge and self.is_complex else ("mass",)

    def couplings(self, boundary: Boundary | None) -> Couplings:
        return Couplings(self.charge, 0.0)

    def check(self, boundary: Boundary, u_at_end: float) -> None:
        if not self.is_charged or boundary.is_open:
            return
        if not boundary.stands_for_open_space or boundary.description:
            sentence = (
                "A mirror or a given inflow fixes the field's phase at b, which means nothing with charge."
            )
            raise Refusal(LabWarning(Concern.BOUNDARY, sentence, (Remedy("open", True),)))
        if u_at_end > _VANISHES:
            sentence = (
                "A charged field must have died away at the boundary, since its phase there means nothing. "
                "Use data that do, or a larger radius."
            )
            raise Refusal(LabWarning(Concern.BOUNDARY, sentence, (Remedy("preset", "charged"),)))

    def has_collapsed(self, compactness: float, charge_ratio: float) -> bool:
        """Near Q = r, light all but halts even where there is no horizon. So the gap must be smaller.

        In Reissner and Nordström's metric this holds where r − r₊ is a small share of r₊ − r₋.
        """
        return 1 - compactness <= (1 - COLLAPSE_COMPACTNESS) * max(1 - charge_ratio**2, 0) ** 2

    def final_mass(self, boundary: Boundary, now: Instant) -> MassEstimate:
        """A hole can pay with mass for losing charge, to whatever field is still outside. Its area stays."""
        radius = 2 * now.trapped
        outside = now.fields(np.minimum(now.peak_radius * _OUTSIDE, now.last_radius))
        masses = geometry.mass_from_afar(outside.mass_aspect, outside.charge, outside.r)
        energy, charge = (float(np.abs(np.diff(each)).sum()) for each in (masses, outside.charge))
        potential = abs(float(outside.charge[0])) / radius
        value, _, high = boundary.final_mass(now._replace(trapped=float(masses[0])))
        low = max(min(float(masses[0]), now.total) - potential * (energy + charge), now.trapped)
        return MassEstimate(value, min(low, value), high)

    def obstacle_to(self, study: str) -> LabWarning | None:
        sentence = "Steering follows one real field, and a twisted one has two. Its echoes are the same."
        return LabWarning(Concern.MATTER, sentence, (Remedy("twist", 0),)) if study == "echoes" else None

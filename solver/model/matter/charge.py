"""The field's electric charge: none, as in the paper, or a coupling e to electromagnetism."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from typing_extensions import override

from .. import geometry
from ..boundaries.boundary import Boundary, Instant, MassEstimate
from ..refusals import Refusal
from ..warnings import USE_OPEN_SPACE, Concern, Remedy

_DIED_AWAY = 0.05  # |u| at the boundary, as a share of the field's largest value
_OUTSIDE = 1 + np.append(0, np.geomspace(1e-3, 1e3, 120))  # in radii of the peak of 2m/r
_TAKE_CHARGE_AWAY = Remedy("field_charge", 0)


@dataclass(frozen=True)
class Neutral:
    """The field carries no charge."""

    coupling: float = 0.0

    conserved: ClassVar[tuple[str, ...]] = ()  # what a run keeps a balance of, beside the mass
    slowness: ClassVar[int] = 1  # how many times longer than the paper's field it may take to settle

    def check_boundary(
        self, boundary: Boundary, share_at_b: Callable[[], float], wider: Callable[[], tuple[Remedy, ...]]
    ) -> None:
        """Refuse a boundary that means nothing for this field.

        `share_at_b` gives |u| at the boundary over the field's largest value, and `wider` any radius that
        holds all the data.
        """

    def has_collapsed(self, compactness: float, coulomb: float) -> bool:
        """Return whether a black hole is certain, from 2m/r and Q/r at the peak of 2m/r."""
        return compactness >= geometry.COLLAPSE_COMPACTNESS

    def final_mass(self, boundary: Boundary, now: Instant) -> MassEstimate:
        """Return the mass that the hole will end with, and its bounds."""
        return boundary.final_mass(now)


@dataclass(frozen=True)
class Charged(Neutral):
    """The field makes an electric field, and is pushed by it."""

    conserved = ("charge",)
    slowness = 5  # near Q = M, everything at the horizon is slow

    @override
    def check_boundary(
        self, boundary: Boundary, share_at_b: Callable[[], float], wider: Callable[[], tuple[Remedy, ...]]
    ) -> None:
        if boundary.is_open:
            return
        if boundary.is_chosen:
            sentence = (
                "A mirror or a given inflow fixes the field's phase at b, which means nothing with charge."
            )
            raise Refusal(Concern.BOUNDARY, sentence, USE_OPEN_SPACE, _TAKE_CHARGE_AWAY)
        if share_at_b() > _DIED_AWAY:
            sentence = (
                "A charged field must have died away at the boundary, since its phase there means nothing."
            )
            raise Refusal(Concern.BOUNDARY, sentence, *wider(), USE_OPEN_SPACE, _TAKE_CHARGE_AWAY)

    def has_collapsed(self, compactness: float, coulomb: float) -> bool:
        """Ask that 2m/r be nearer to 1, since near Q = r light all but halts even without a horizon.

        In Reissner and Nordström's metric, this test holds where r − r₊ is a small share of r₊ − r₋.
        """
        return 1 - compactness <= (1 - geometry.COLLAPSE_COMPACTNESS) * max(1 - coulomb**2, 0) ** 2

    def final_mass(self, boundary: Boundary, now: Instant) -> MassEstimate:
        """Widen the estimate downwards, since a hole loses mass when it hands charge to the field.

        Only its area never shrinks, so that gives the lowest bound.
        """
        outside = now.fields(np.minimum(now.peak_radius * _OUTSIDE, now.last_radius))
        masses = geometry.mass_from_afar(outside.mass_aspect, outside.charge, outside.r)
        energy, charge = (float(np.abs(np.diff(each)).sum()) for each in (masses, outside.charge))
        voltage = abs(float(outside.charge[0])) / geometry.schwarzschild_radius(now.trapped)
        value, _, high = boundary.final_mass(now._replace(trapped=float(masses[0])))
        low = max(min(float(masses[0]), now.total) - voltage * (energy + charge), now.trapped)
        return MassEstimate(value, min(low, value), high)

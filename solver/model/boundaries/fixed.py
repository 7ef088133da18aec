"""The paper's boundary: u keeps one value at b."""

import numpy as np
from typing_extensions import override

from .boundary import Boundary, Instant


def mass_after_relaxing(now: Instant, level: complex, radius: float) -> float:
    """Return the most mass that there can be, once the field has relaxed to a constant inflow.

    Until then, the inflow brings mass at the rate (g̃ (U_b − ũ(b)))²/4. In flat space that adds up to at most
    max W²/2b, where W = ∫ (u − U_b) dr from any radius out to b.
    """
    inner = 2 * now.trapped
    r = np.minimum(inner + (radius - inner) * np.linspace(0.02, 1, 25) ** 2, radius)
    mismatch = np.abs(now.fields(r).u_tilde - level) * r
    return min(now.total + float(2 * mismatch.max() ** 2 / radius * (1 - inner / radius) ** 2), radius / 2)


class FixedInflow(Boundary):
    """A boundary at which u keeps the value `level`. `given` is None if the data chose that value."""

    stands_for_open_space = is_checked = True

    def __init__(self, radius: float, level: complex, given: float | None) -> None:
        super().__init__(radius)
        self.inflow = self._level = level
        self.is_chosen = given is not None
        self.description = "" if given is None else f"inflow {given}"

    @override
    def most_mass(self, now: Instant) -> float:
        return mass_after_relaxing(now, self._level, self.radius)

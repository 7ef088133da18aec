"""A wall that holds ũ(b) fixed, and so keeps all the mass in.

Its inflow is ũ(b) − ξ/g̃(b), which the scheme works out in each stage. Imposed at once that would make a
jump, for the mesh to chase on every bounce, so it takes over smoothly from the data's own u₀(b).
"""

import math

from typing_extensions import override

from .boundary import Boundary, Instant, MassEstimate

_CLOSING = 1 / 4  # in b


class Mirror(Boundary):
    """A wall at b. It closes smoothly at the start, so that it sends no kink inwards."""

    description = "in a mirror"
    is_chosen = True
    steady_from = math.inf  # whatever goes out comes back, so nothing ever disperses

    def __init__(self, radius: float, level: complex) -> None:
        super().__init__(radius)
        self.inflow, self.closing_time = level, _CLOSING * radius

    @override
    def most_mass(self, now: Instant) -> float:
        return self.radius / 2

    def final_mass(self, now: Instant) -> MassEstimate:
        """Return all the mass once the mirror has closed, since the hole swallows everything in the end."""
        return super().final_mass(now) if now.t < self.closing_time else MassEstimate(*[now.total] * 3)

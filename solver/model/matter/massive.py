"""A field with a mass, real or complex. It can stay, and it never reaches null infinity."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..boundaries.absorbing_layer import AbsorbingLayer
from ..boundaries.boundary import Boundary
from ..extent import Extent
from ..warnings import Concern, LabWarning, Remedy
from .charged import ChargedField
from .matter import Couplings, Leftover

_GONE = 0.01  # of the initial mass
_POINTS = 2048
_OBSTACLES = {
    "signal": "A massive field is slower than light, so no signal reaches null infinity.",
    "threshold": "A massive field can stay, and collapse at any later time, so it has no one threshold.",
    "echoes": "The echoes are those of a massless field: a mass sets a scale, and adds a third fate.",
}


@dataclass(frozen=True)
class MassiveField(ChargedField):
    mass: float
    is_twisted: bool

    can_stay = True

    @property
    def is_complex(self) -> bool:
        return self.is_twisted

    def couplings(self, boundary: Boundary | None) -> Couplings:
        return Couplings(self.charge, self.mass, boundary.layer_start if boundary else math.inf)

    def open_space(self, radius: float, extent: Callable[[], Extent]) -> Boundary:
        return AbsorbingLayer(radius, extent, self.mass)

    def has_left(self, now: Leftover) -> bool:
        """All of it, and so early that it was too fast to come back. What is slower thins out as 1/t³."""
        edge = min(now.boundary.layer_start, now.boundary.radius if not now.boundary.is_open else math.inf)
        fall_time = 2 / 3 * edge * math.sqrt(edge / (2 * now.initial_mass or 1e-300))
        is_gone = (
            now.mass <= _GONE * now.initial_mass * min(fall_time / (now.t or 1), 1) ** 3
            or not now.initial_mass
        )
        return is_gone and super().has_left(now)

    def holds_together(self, now: Leftover) -> bool:
        """Whether it weighs less than its particles would apart. A cone counts them by wave number."""
        r = np.linspace(0, now.boundary.layer_start if now.boundary.is_open else now.boundary.radius, _POINTS)
        spectrum = np.abs(np.fft.fft(r * now.fields(r).u_tilde, 2 * _POINTS)) ** 2
        particles = math.pi * float(np.abs(np.fft.fftfreq(2 * _POINTS)) @ spectrum) / _POINTS
        return _GONE * now.initial_mass < now.mass < self.mass * particles

    def obstacle_to(self, study: str) -> LabWarning | None:
        # A star needs its mass.
        remedy = Remedy("preset", "shell") if self.is_twisted else Remedy("field_mass", 0)
        return LabWarning(Concern.MATTER, _OBSTACLES[study], (remedy,))

"""The solution on one light cone, and the fields that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Array
from ..common.jit import interpreted
from ..model.matter.matter import Couplings
from .basis import sampling_basis
from .kernels.sampling import SURVEYED, SURVEYS
from .kernels.workspace import Mesh

_NO_RADII = np.empty(0)


@dataclass(frozen=True, eq=False)
class Fields:
    """Profiles at the radii `r`."""

    r: Array
    u: Array
    u_tilde: Array
    log_g: Array  # natural logarithm; finite even where g underflows
    _ratio: Array = field(repr=False)
    charge: Array = field(default_factory=lambda: np.zeros(1), repr=False)  # inside r
    _field_mass: float = field(default=0.0, repr=False)

    @property
    def potential(self) -> Array:
        """V = Q²/r² + μ² r² |ũ|², by which (r g̃)_r falls short of g."""
        return (self.charge / np.maximum(self.r, 1e-300)) ** 2 + (
            self._field_mass * self.r * np.abs(self.u_tilde)
        ) ** 2

    @property
    def g(self) -> Array:
        return np.exp(self.log_g)

    @property
    def g_tilde(self) -> Array:
        return self.g * self._ratio

    @property
    def log_g_tilde(self) -> Array:
        return self.log_g + np.log(self._ratio)

    @property
    def compactness(self) -> Array:
        """2m/r = 1 − g̃/g"""
        return 1 - self._ratio

    @property
    def mass_aspect(self) -> Array:
        """m(r)"""
        return self.r * self.compactness / 2

    @property
    def energy_density(self) -> Array:
        """(dm/dr) / (4π r²) along the cone. At r = 0 it is that of the next point."""
        with np.errstate(invalid="ignore", divide="ignore"):
            density = self._ratio * (np.abs(self.u - self.u_tilde) / self.r) ** 2 / (8 * np.pi)
            if self._field_mass or self.charge.any():
                density += self.potential / (8 * np.pi * self.r**2)
        outside = self.r > 0
        density[~outside] = density[self._beside_centre()] if outside.any() else 0.0
        return density

    def _beside_centre(self) -> Any:
        return np.where(self.r > 0, self.r, np.inf).argmin()


class _JoinedFields(Fields):
    """Of several states, each with a centre of its own."""

    def _beside_centre(self) -> Any:
        outside = np.flatnonzero(self.r > 0)
        return outside[np.minimum(outside.searchsorted(np.flatnonzero(self.r == 0)), len(outside) - 1)]


class Summary(NamedTuple):
    mass: float
    log_g_center: float
    compactness: float
    peak_radius: float
    charge: float
    peak_charge: float  # inside that radius


class State(NamedTuple):
    """The first `frozen` cells lie behind the horizon, and no longer evolve."""

    mesh: Mesh
    modes: Array  # [Legendre mode, cell] of u_h − background
    frozen: int = 0
    log_g_center: float = 0.0  # kept only behind a horizon, where it goes on falling
    background: float = 0.0  # ũ(∞) with an open boundary: a constant changes nothing, and would cost digits
    # Once the layer next to the horizon is frozen too: r − 2m at its outer edge, and the w that has gone in
    # since.
    inner_gap: float = 0.0
    absorbed: Any = 0.0
    compiled: bool = True  # whether a kernel samples it
    inner_charge: float = 0.0  # of the frozen cells
    couplings: Couplings | None = None

    def w_at(self, edge: int) -> Any:
        """r (ũ − background)"""
        return (self.mesh.widths[:edge] @ self.modes[0, :edge]).item() + self.absorbed * (edge >= self.frozen)

    def summary(self) -> Summary:
        return summaries_of([self])[0]

    def fields(self, r: Array) -> Fields:
        order = np.argsort(r, kind="stable")
        *columns, field_mass = _sampled([self], [r[order]])
        return Fields(r, *(column[order.argsort()] for column in columns), field_mass)  # type: ignore[call-arg]


def _survey(states: Sequence[State], radii: Sequence[Array]) -> tuple[Array, Array, Array]:
    """One call for all, which leaves the interpreter to others."""
    rows = [
        (len(s.mesh.widths), len(r), s.frozen, s.log_g_center, s.background, s.inner_gap, s.inner_charge)
        for s, r in zip(states, radii, strict=True)
    ]
    table, is_compiled = np.array(rows, SURVEYED), states[0].compiled
    couplings = states[0].couplings
    survey, kind = (SURVEYS[2], complex) if couplings else (SURVEYS[1], float)
    return (survey if is_compiled else interpreted(survey))(
        sampling_basis(len(states[0].modes) - 1),
        table if is_compiled else table.view(np.recarray),
        np.concatenate([state.mesh.edges for state in states]),
        np.concatenate([state.mesh.widths for state in states]),
        np.ascontiguousarray(np.concatenate([state.modes for state in states], axis=1), kind),
        np.array([state.absorbed for state in states], kind),
        np.concatenate(radii),
        couplings,
    )


def _sampled(states: Sequence[State], radii: Sequence[Array]) -> tuple[Any, ...]:
    field, rest, _ = _survey(states, radii)
    couplings = states[0].couplings
    return (
        *(field if np.iscomplexobj(states[0].modes) else field.real),
        *rest,
        couplings.mass if couplings else 0.0,
    )


def summaries_of(states: Sequence[State]) -> list[Summary]:
    """Of states of one degree."""
    return [Summary(*row) for row in _survey(states, [_NO_RADII] * len(states))[2].tolist()] if states else []


def fields_of(states: Sequence[State], radii: Sequence[Array]) -> Fields:
    """Of states of one degree, one after another, each at its own ascending radii."""
    return _JoinedFields(np.concatenate(radii), *_sampled(states, radii))


def points_in_cells(edges: Array, per_cell: int) -> Array:
    inside = edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * (np.arange(per_cell) / per_cell)
    return np.concatenate((inside.ravel(), edges[-1:]))

"""The solution on one light cone, and the fields that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from solver.common.arrays import Array
from solver.common.jit import interpreted
from solver.scheme.basis import sampling_basis
from solver.scheme.kernels.sampling import SURVEYED, survey
from solver.scheme.kernels.workspace import Mesh

_NO_RADII = np.empty(0)


@dataclass(frozen=True, eq=False)
class Fields:
    """Profiles at the radii `r`."""

    r: Array
    u: Array
    u_tilde: Array
    log_g: Array  # natural logarithm; finite even where g underflows
    _ratio: Array = field(repr=False)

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
            density = self._ratio * ((self.u - self.u_tilde) / self.r) ** 2 / (8 * np.pi)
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
    absorbed: float = 0.0
    compiled: bool = True  # whether a kernel samples it

    def w_at(self, edge: int) -> float:
        """r (ũ − background)"""
        return float(self.mesh.widths[:edge] @ self.modes[0, :edge]) + self.absorbed * (edge >= self.frozen)

    def summary(self) -> Summary:
        return summaries_of([self])[0]

    def fields(self, r: Array) -> Fields:
        order = np.argsort(r, kind="stable")
        values = np.empty((4, len(r)))
        values[:, order] = _survey([self], [r[order]])[0]
        return Fields(r, *values)


def _survey(states: Sequence[State], radii: Sequence[Array]) -> tuple[Array, Array]:
    """One call for all, which leaves the interpreter to others."""
    rows = [
        (len(s.mesh.widths), len(r), s.frozen, s.log_g_center, s.background, s.inner_gap, s.absorbed)
        for s, r in zip(states, radii, strict=True)
    ]
    table, is_compiled = np.array(rows, SURVEYED), states[0].compiled
    return (survey if is_compiled else interpreted(survey))(
        sampling_basis(len(states[0].modes) - 1),
        table if is_compiled else table.view(np.recarray),
        np.concatenate([state.mesh.edges for state in states]),
        np.concatenate([state.mesh.widths for state in states]),
        np.ascontiguousarray(np.concatenate([state.modes for state in states], axis=1)),
        np.concatenate(radii),
    )


def summaries_of(states: Sequence[State]) -> list[Summary]:
    """Of states of one degree."""
    return [Summary(*row) for row in _survey(states, [_NO_RADII] * len(states))[1].tolist()] if states else []


def fields_of(states: Sequence[State], radii: Sequence[Array]) -> Fields:
    """Of states of one degree, one after another, each at its own ascending radii."""
    return _JoinedFields(np.concatenate(radii), *_survey(states, radii)[0])


def points_in_cells(edges: Array, per_cell: int) -> Array:
    inside = edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * (np.arange(per_cell) / per_cell)
    return np.concatenate((inside.ravel(), edges[-1:]))

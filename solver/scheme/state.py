"""The solution on one light cone, and the fields that follow from it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.common.arrays import Array
from solver.scheme.basis import sampling_basis
from solver.scheme.kernels.jit import interpreted
from solver.scheme.kernels.refinement import HORIZON_GAP
from solver.scheme.kernels.sampling import LOG_G, U_TILDE, U, survey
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
        return np.where(
            outside, density, density[outside][self.r[outside].argmin()] if outside.any() else 0.0
        )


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

    def _survey(self, first: int, end: int, r: Array) -> tuple[Array, float, float, float, float]:
        edges, widths, _ = self.mesh.part(first, end)
        modes = np.ascontiguousarray(self.modes[:, first:end])
        return (survey if self.compiled else interpreted(survey))(
            sampling_basis(len(modes) - 1),
            edges,
            widths,
            modes,
            (self.w_at(first), self.inner_gap * (first > 0)),
            r,
        )

    def summary(self) -> Summary:
        summary = Summary(*self._survey(self.frozen, len(self.mesh.widths), _NO_RADII)[1:])
        if self.frozen:
            return Summary(
                summary.mass,
                self.log_g_center,
                1 - HORIZON_GAP,
                float(self.mesh.edges[self.frozen]) - self.inner_gap,
            )
        return summary

    def fields(self, r: Array) -> Fields:
        order = np.argsort(r, kind="stable")
        ascending, values = r[order], np.empty((4, len(r)))
        inner = int(np.searchsorted(ascending, self.mesh.edges[self.frozen]))
        values[:, order[inner:]], _, log_g_horizon, *_ = self._survey(
            self.frozen, len(self.mesh.widths), ascending[inner:]
        )
        if inner:
            inside, _, log_g_center, *_ = self._survey(0, self.frozen, ascending[:inner])
            inside[LOG_G] = np.minimum(inside[LOG_G] - log_g_center + self.log_g_center, log_g_horizon)
            values[:, order[:inner]] = inside
        values[U : U_TILDE + 1] += self.background
        return Fields(r, *values)


def points_in_cells(edges: Array, per_cell: int) -> Array:
    inside = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(per_cell) / per_cell)
    return np.append(inside, edges[-1])

"""One instant of a run: its fields on demand, its mass, its error gauge and its fate."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from solver.basis import Array, sampling_basis
from solver.kernels.refinement import MAX_DEPTH
from solver.kernels.sampling import sample
from solver.kernels.stepping import COLLAPSE_COMPACTNESS, DISPERSAL_COMPACTNESS
from solver.kernels.workspace import Mesh
from solver.problem import MAX_ADAPTIVE_CELLS, MAX_STEPS, Problem

RESOLVED_MASS_ERROR = 1e-3


class Fate(StrEnum):
    COLLAPSES = "collapses"
    DISPERSES = "disperses"
    UNDECIDED = "undecided"


class Stop(StrEnum):
    """Why a run ended."""

    FINISHED = "finished"
    DECIDED = "decided"
    CELL_LIMIT = "cell_limit"
    DEPTH_LIMIT = "depth_limit"
    PRECISION_LIMIT = "precision_limit"
    STEP_LIMIT = "step_limit"
    OVERFLOW = "overflow"

    @property
    def message(self) -> str:
        return _STOP_MESSAGES[self]


_STOP_MESSAGES = {
    Stop.FINISHED: "The run reached its end time.",
    Stop.DECIDED: "The run stopped as soon as its fate was known.",
    Stop.CELL_LIMIT: f"The mesh needs more than {MAX_ADAPTIVE_CELLS} cells: "
    "raise the degree or loosen the tolerance.",
    Stop.DEPTH_LIMIT: f"A cell has been halved {MAX_DEPTH} times, which is the limit: "
    "nothing finer can be followed.",
    Stop.PRECISION_LIMIT: "The front is now too thin for floating-point numbers to follow any further.",
    Stop.STEP_LIMIT: f"The run took its limit of {MAX_STEPS:,} steps: "
    "use larger cells or an earlier end time.",
    Stop.OVERFLOW: "The field outgrew floating-point numbers: use weaker data or a finer mesh.",
}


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


@dataclass(frozen=True)
class Gauge:
    """The state of the mass balance, whose defect estimates the error of M_h."""

    initial_error: float  # |M_h(0) − M(0)|
    scale: float  # M(0), or 0 where the data start without mass
    balance: float  # M_h(0) plus the integral of dM/dt
    defect: float  # the largest |M_h − balance| so far


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot:
    """The solution at Bondi time `t`."""

    problem: Problem = field(repr=False)
    t: float
    tau: float  # the proper time of the centre
    mass: float  # M_h = m(b)
    g_center: float
    compactness: float  # the maximum of 2m/r
    peak_radius: float  # where that maximum is
    mass_error: float  # the error gauge: an estimate of M_h's relative error, never falling
    steps: int
    seconds: float = field(repr=False)  # spent in the solver
    stop: Stop | None  # set on a run's last snapshot
    coefficients: Array = field(repr=False)  # [Legendre mode, cell] of u_h
    _mesh: Mesh = field(repr=False)
    _gauge: Gauge = field(repr=False)
    _rays: Array = field(repr=False)  # radii of ingoing light rays; the first left b at t = 0

    @property
    def edges(self) -> Array:
        return self._mesh.edges

    @property
    def cells(self) -> int:
        return len(self._mesh.widths)

    @property
    def rays(self) -> Array:
        """Radii of a fan of ingoing light rays: 0 once through the centre, above b before entering."""
        return self._rays

    @property
    def resolved(self) -> bool:
        return self.mass_error <= RESOLVED_MASS_ERROR

    @property
    def fate(self) -> Fate:
        if self.resolved and self.compactness >= COLLAPSE_COMPACTNESS:
            return Fate.COLLAPSES
        # A thin, weak shell can still focus, and an inflow that varies can still bring anything.
        nothing_to_come = self._rays[0] == 0 and not callable(self.problem.inflow)
        if self.resolved and nothing_to_come and self.compactness < DISPERSAL_COMPACTNESS:
            return Fate.DISPERSES
        return Fate.UNDECIDED

    @property
    def black_hole_mass(self) -> float | None:
        """m at the maximum of 2m/r, if the run collapses. M_h also counts what is outside."""
        return self.peak_radius * self.compactness / 2 if self.fate is Fate.COLLAPSES else None

    def fields(self, r: Any = None) -> Fields:
        """The profiles at radii in [0, b]; by default at enough points in each cell to draw them."""
        r = points_in_cells(self.edges, self.problem.degree + 1) if r is None else np.array(r, float, ndmin=1)
        if r.ndim != 1 or not ((r >= 0) & (r <= self.problem.radius)).all():
            raise ValueError(f"r must be a list of radii from 0 to {self.problem.radius:g}")
        order = np.argsort(r, kind="stable")
        values = np.empty((4, len(r)))
        tables = sampling_basis(self.problem.degree)
        values[:, order] = sample(tables, self.edges, self._mesh.widths, self.coefficients, r[order])
        return Fields(r, *values)


def points_in_cells(edges: Array, per_cell: int) -> Array:
    inside = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(per_cell) / per_cell)
    return np.append(inside, edges[-1])

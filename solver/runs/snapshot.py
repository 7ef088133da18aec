"""One instant of a run: its fields on demand, its mass, its error gauge and its fate."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..common.arrays import Array
from ..common.display import Displayed
from ..model import geometry
from ..model.assumptions import problem_warnings
from ..model.boundaries.boundary import Instant, MassEstimate
from ..model.cautioned import Cautioned
from ..model.matter.potential import Remnant
from ..model.problem import Problem
from ..model.warnings import LabWarning
from ..scheme.fields import Fields
from ..scheme.state import State, points_in_cells
from . import warnings
from .evidence import Evidence
from .final_mass import estimate_final_mass
from .outcomes import RESOLVED_MASS_ERROR, Fate, Stop


@dataclass(frozen=True)
class Balances:
    """The state of the balances, whose defect estimates the error of M_h."""

    initial_error: float  # |M_h(0) − M(0)|, with the error of the way from a slice to the first cone
    scale: float  # M(0), or 0 where the data start without mass
    balance: float  # M_h(0) plus the integral of dM/dt
    defect: float  # the largest |M_h − balance| so far, with the same for the charge
    charge_balance: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot(Displayed, Cautioned):
    """The solution at Bondi time `t`."""

    problem: Problem = field(repr=False)
    t: float
    tau: float  # the proper time of the centre
    mass: float  # M_h = m(b), or with an open boundary the Bondi mass
    g_center: float
    compactness: float  # the maximum of 2m/r
    peak_radius: float  # where that maximum is
    mass_error: float  # the error gauge: an estimate of M_h's relative error, never falling
    steps: int
    seconds: float = field(repr=False)  # spent in the solver
    stop: Stop | None  # set on a run's last snapshot
    news: float | None  # dc/dt, with an open boundary
    bounces: int | None = None  # how often the field has come back from a mirror
    charge: float = 0.0  # Q, where the mass is measured
    peak_charge: float = field(default=0.0, repr=False)  # inside the maximum of 2m/r
    _state: State = field(repr=False)
    _balances: Balances = field(repr=False)
    _rays: Array = field(repr=False)  # radii of ingoing light rays; the first follows the last of the data
    _evidence: Evidence = field(default=Evidence(), repr=False)
    _boundary_effect: tuple[LabWarning, ...] = field(
        default=(), repr=False
    )  # as further runs have measured it

    @property
    def coefficients(self) -> Array:
        """[Legendre mode, cell] of u_h, less ũ(∞) with an open boundary."""
        return self._state.modes

    @property
    def edges(self) -> Array:
        return self._state.mesh.edges

    @property
    def cells(self) -> int:
        return len(self._state.mesh.widths)

    @property
    def signal(self) -> float | None:
        """c in ũ → ũ(∞) + c/r, with an open boundary; of a complex field, its modulus."""
        return None if self.news is None else self._as_real(self._state.w_at(self.cells))

    @property
    def u_tilde_center(self) -> float:
        """Of a complex field, the modulus."""
        modes = self._state.modes[:, 0]
        return self._as_real(modes[::2].sum() - modes[1::2].sum() + self._state.background)

    def _as_real(self, value: Any) -> float:
        return float(self.problem.matter.values.shown(value))

    @property
    def radiated(self) -> float | None:
        """The share of the initial mass that has reached infinity, with an open boundary."""
        initial = self._balances.scale
        return None if self.news is None else max(1 - self.mass / initial, 0.0) if initial else 0.0

    @property
    def slice_mass(self) -> float | None:
        """Of data on a moment of time. What starts outwards has left before the first cone."""
        return cone.slice_mass if (cone := self.problem.first_cone) else None

    @property
    def rays(self) -> Array:
        """Radii of a fan of ingoing light rays: 0 once through the centre, above b before entering."""
        return self._rays

    @property
    def resolved(self) -> bool:
        return self.mass_error <= RESOLVED_MASS_ERROR

    @property
    def _has_collapsed(self) -> bool:
        ratio = self.peak_charge / (self.peak_radius or 1)
        return self.resolved and self.problem.matter.charge.has_collapsed(self.compactness, ratio)

    @cached_property
    def fate(self) -> Fate:
        if self._has_collapsed:
            return Fate.COLLAPSES
        if not self.resolved:
            return Fate.UNDECIDED
        # Until the last of the data have passed the centre, even a thin, weak shell can still focus.
        left = Remnant(self.t, self.compactness, self.mass, self._balances.scale, self.problem.boundary)
        if self._rays[0] == 0 and self.problem.matter.potential.has_dispersed(left):
            return Fate.DISPERSES
        return Fate.BOUND if self._evidence.is_bound else Fate.UNDECIDED

    @property
    def trapped_mass(self) -> float | None:
        """m at the maximum of 2m/r, if the run collapses. It grows while matter falls in."""
        return geometry.mass_inside(self.peak_radius, self.compactness) if self._has_collapsed else None

    @property
    def horizon_radius(self) -> float:
        """If all the mass and charge fell in: 2M, or r₊. NaN while there is more charge than mass."""
        return geometry.horizon_radii(self.mass, self.charge)[1]

    @property
    def surface_gravity(self) -> float:
        """κ of the hole that is trapped so far: 1/4M without charge."""
        return geometry.surface_gravity(self.peak_radius, self.peak_charge) / self.compactness

    @cached_property
    def _mass_here(self) -> MassEstimate | None:
        """The hole's final mass, from the matter that is on the mesh.

        It narrows as that falls in or leaves.
        """
        if (trapped := self.trapped_mass) is None:
            return None
        blur = self.mass_error * max(self._balances.scale, self.mass)
        now = Instant(self.t, trapped, self.mass, self._state.fields, self.peak_radius, self.edges[-1])
        return estimate_final_mass(self.problem, now, self.edges, blur)

    @property
    def _absorbed_too_soon(self) -> float:
        """The mass that an absorbing layer has taken, although it may have been too slow to get away."""
        if self.t <= self.problem.boundary.escape_time(self._balances.scale):
            return 0.0
        return max(self._evidence.mass_at_escape_time - self.mass, 0.0)

    @property
    def _final_mass(self) -> MassEstimate | None:
        """That estimate, widened for a layer.

        It removes slow matter that might fall back, and reflects some.
        """
        if not (mass := self._mass_here):
            return None
        doubt = self._absorbed_too_soon
        return MassEstimate(mass.value, mass.low - doubt, mass.high + doubt)

    @property
    def black_hole_mass(self) -> float | None:
        """The mass that the hole ends with, if the run collapses."""
        return self._final_mass.value if self._final_mass else None

    @property
    def black_hole_mass_error(self) -> float | None:
        """How far that may be from the truth, from every known source.

        It is large until the mass has settled.
        """
        return self._final_mass.error if self._final_mass else None

    @property
    def black_hole_charge(self) -> float | None:
        """All the charge, once little is left outside the hole; until then, that inside the peak of 2m/r."""
        if (mass := self.black_hole_mass) is None:
            return None
        return self.charge if mass == self.mass and abs(self.charge) < mass else self.peak_charge

    def run_cautions(self, unresolved_from: float | None = None) -> list[LabWarning]:
        """Return what has gone wrong in the run so far.

        A recording knows from when it is `unresolved_from`.
        """
        found = warnings.about_resolution(self.problem, self.t, self.resolved, unresolved_from)
        found += warnings.about_stop(self.t, self.stop)
        if self._mass_here:
            found += warnings.about_absorbed_mass(
                self.problem, self._mass_here.value, self._absorbed_too_soon
            )
        return found

    def _cautions(self, unresolved_from: float | None) -> list[LabWarning]:
        found = [*problem_warnings(self.problem), *self.run_cautions(unresolved_from)]
        if self.stop and self._mass_here:  # until the run has ended, nobody expects the mass to have settled
            found += warnings.about_unsettled_mass(self.problem, self.t, self._mass_here)
        return [*found, *self._boundary_effect]

    @property
    def cautions(self) -> list[LabWarning]:
        return self._cautions(None)

    def fields(self, r: Any = None) -> Fields:
        """The profiles at any radii of the mesh; by default at enough points in [0, b] to draw them."""
        if r is None:
            r = np.unique(
                np.minimum(points_in_cells(self.edges, self.problem.degree + 1), self.problem.radius)
            )
        r = np.array(r, float, ndmin=1)
        if r.ndim != 1 or not ((r >= 0) & (r <= self.edges[-1])).all():
            raise ValueError(f"r must be a list of radii from 0 to {self.edges[-1]:g}")
        return self._state.fields(r)

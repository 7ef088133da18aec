"""One instant of a run: its fields on demand, its mass, the mass's error and its fate."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..common.arrays import Array
from ..common.display import Displayed
from ..common.documented import public
from ..model import geometry
from ..model.assumptions import problem_warnings
from ..model.boundaries.boundary import Instant, MassEstimate
from ..model.cautioned import Cautioned
from ..model.matter.potential import Remnant
from ..model.problem import Problem
from ..model.warnings import Concern, LabWarning
from ..scheme.fields import Fields
from ..scheme.state import State, points_in_cells
from . import warnings
from .evidence import Evidence
from .final_mass import estimate_final_mass
from .outcomes import RESOLVED_MASS_ERROR, Fate, Stop
from .stability import about_long_step, budget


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
    """The solution on one outgoing light cone, as `solve` and `evolve` give it.

    Times, radii, masses and charges are in the problem's unit of length, with G = c = 1.

    Attributes:
        problem: The settings of the run.
        t: The Bondi time, at which this cone reaches a distant observer.
        tau: The time on the centre's own clock at which the cone left the centre.
        mass: The mass inside the boundary, M_h. With an open boundary, it is the mass that has not yet
            reached infinity, which is called the Bondi mass.
        g_center: The metric function g at the centre, which is the rate dτ/dt of the centre's clock.
        compactness: The largest value of 2m/r, where m is the mass inside r. A horizon has 2m/r = 1.
        peak_radius: The radius at which 2m/r is largest.
        mass_error: An estimate of the relative error of `mass`. It never falls during a run.
        steps: How many time steps the run has taken.
        seconds: How long the solver has worked.
        stop: Why the run has ended. It is None except in a run's last snapshot.
        news: The rate of change of `signal`. It is None unless the boundary is open.
        bounces: How often the field has come back from the mirror. It is None without one.
        charge: The electric charge Q, at the place where the mass is measured.

    Example:
        >>> import collapse_lab as cl
        >>> last = cl.solve(cl.preset("shell"))
        >>> print(last.fate, f"{last.black_hole_mass:.2f}", last.resolved)
        collapses 1.01 True
    """

    problem: Problem = field(repr=False)
    t: float
    tau: float
    mass: float
    g_center: float
    compactness: float
    peak_radius: float
    mass_error: float
    steps: int
    seconds: float = field(repr=False)
    stop: Stop | None
    news: float | None
    bounces: int | None = None
    charge: float = 0.0
    peak_charge: float = field(default=0.0, repr=False)  # inside the maximum of 2m/r
    _state: State = field(repr=False)
    _balances: Balances = field(repr=False)
    _rays: Array = field(repr=False)  # radii of ingoing light rays; the first follows the last of the data
    _evidence: Evidence = field(default=Evidence(), repr=False)
    _boundary_effect: tuple[LabWarning, ...] = field(default=(), repr=False)  # as further runs measured it

    @property
    @public
    def coefficients(self) -> Array:
        """The Legendre coefficients of u, as an array [mode, cell]. An open boundary leaves out ũ(∞)."""
        return self._state.modes

    @property
    @public
    def edges(self) -> Array:
        """The radii of the edges of the cells at this time."""
        return self._state.mesh.edges

    @property
    @public
    def cells(self) -> int:
        """How many cells the mesh has at this time."""
        return len(self._state.mesh.widths)

    @property
    @public
    def signal(self) -> float | None:
        """What a distant observer receives, which is c in ũ → ũ(∞) + c/r.

        It is None unless the boundary is open. Of a complex field, it is the modulus.
        """
        return None if self.news is None else self._as_real(self._state.w_at(self.cells))

    @property
    @public
    def u_tilde_center(self) -> float:
        """The field at the centre. Of a complex field, it is the modulus."""
        modes = self._state.modes[:, 0]
        return self._as_real(modes[::2].sum() - modes[1::2].sum() + self._state.background)

    def _as_real(self, value: Any) -> float:
        return float(self.problem.matter.values.shown(value))

    @property
    @public
    def radiated(self) -> float | None:
        """The share of the initial mass that has reached infinity. It is None unless the boundary is open."""
        initial = self._balances.scale
        return None if self.news is None else max(1 - self.mass / initial, 0.0) if initial else 0.0

    @property
    @public
    def slice_mass(self) -> float | None:
        """The mass of data that were given on a moment of time, or else None.

        It can exceed `mass` at t = 0, because what starts outwards has left before the first cone.
        """
        return cone.slice_mass if (cone := self.problem.first_cone) else None

    @property
    @public
    def rays(self) -> Array:
        """The radii of a fan of ingoing light rays.

        A ray's radius is above b before it enters, and 0 once it has passed through the centre.
        """
        return self._rays

    @property
    @public
    def resolved(self) -> bool:
        """Whether the run can be trusted, which means that `mass_error` is at most 0.001."""
        return self.mass_error <= RESOLVED_MASS_ERROR

    @cached_property
    @public
    def stability(self) -> dict[str, float] | None:
        """The terms of the paper's Theorem 3.1, which says that rate + centre + boundary + jumps ≤ bound.

        `energy` is half the squared L² norm of u, in the problem's unit of length, and `rate` is its time
        derivative. `centre`, `boundary` and `jumps` are the three parts of the dissipation, at r = 0, at
        r = b and between the cells.

        It is None where the theorem does not apply: for a field with charge or mass, in open space or a
        mirror, and once an adaptive mesh has frozen the inside of a horizon.
        """
        return budget(self.problem, self._state, self.t)

    @property
    def _has_collapsed(self) -> bool:
        ratio = self.peak_charge / (self.peak_radius or 1)
        return self.resolved and self.problem.matter.charge.has_collapsed(self.compactness, ratio)

    @cached_property
    @public
    def fate(self) -> Fate:
        """What becomes of the field, as far as can be told by now."""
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
    @public
    def trapped_mass(self) -> float | None:
        """The mass inside the peak of 2m/r, or None unless the run collapses. It grows as matter falls in."""
        return geometry.mass_inside(self.peak_radius, self.compactness) if self._has_collapsed else None

    @property
    def would_be_horizon(self) -> float:
        """The radius to mark, where the horizon would be if all the mass and charge fell in: 2M, or r₊.

        It is NaN while there is more charge than mass, and while the field is no denser than a star can be.
        """
        can_stay = not self.problem.matter.potential.always_settles
        return math.nan if can_stay and self.compactness < geometry.DENSER_THAN_STARS else self.horizon_radius

    @property
    def horizon_radius(self) -> float:
        """Where the horizon would be if all the mass and charge fell in, whatever the matter."""
        return geometry.horizon_radii(self.mass, self.charge)[1]

    @property
    def surface_gravity(self) -> float:
        """The surface gravity κ of the hole that is trapped so far, which is 1/4M without charge."""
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
        """That estimate, widened because an absorbing layer removes slow matter that might fall back."""
        if not (mass := self._mass_here):
            return None
        doubt = self._absorbed_too_soon
        return MassEstimate(mass.value, mass.low - doubt, mass.high + doubt)

    @property
    @public
    def black_hole_mass(self) -> float | None:
        """The mass that the black hole ends with, or None unless the run collapses."""
        return self._final_mass.value if self._final_mass else None

    @property
    @public
    def black_hole_mass_error(self) -> float | None:
        """How far `black_hole_mass` may be from the truth, from every known source.

        It is large until the mass has settled.
        """
        return self._final_mass.error if self._final_mass else None

    @property
    @public
    def black_hole_charge(self) -> float | None:
        """The black hole's charge, or None unless the run collapses.

        It is all the charge once little is left outside the hole, and until then that inside the peak of
        2m/r.
        """
        if (mass := self.black_hole_mass) is None:
            return None
        return self.charge if mass == self.mass and abs(self.charge) < mass else self.peak_charge

    def run_cautions(self, unresolved_from: float | None = None) -> list[LabWarning]:
        """Return what has gone wrong in the run so far.

        A recording knows from when it is `unresolved_from`.
        """
        long_step = about_long_step(self.problem, self._state, self.resolved)
        found = warnings.about_resolution(self.problem, self.t, self.resolved, unresolved_from, long_step)
        if long_step and self.stop is Stop.OVERFLOW:
            sentence = f"Stopped at t = {self.t:.6g}, where the noise outgrew floating-point numbers."
            return [*found, LabWarning(Concern.STOPPED, sentence)]
        found += warnings.about_stop(self.problem, self.t, self.stop)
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

    @public
    def fields(self, r: Any = None) -> Fields:
        """Return the field and the metric at some radii of this cone.

        Args:
            r: Any radii of the mesh. The default is enough points from 0 to b to draw the profiles.

        Returns:
            The profiles, which are evaluated from the solver's own polynomials.
        """
        if r is None:
            r = np.unique(
                np.minimum(points_in_cells(self.edges, self.problem.degree + 1), self.problem.radius)
            )
        r = np.array(r, float, ndmin=1)
        if r.ndim != 1 or not ((r >= 0) & (r <= self.edges[-1])).all():
            raise ValueError(f"r must be a list of radii from 0 to {self.edges[-1]:g}")
        return self._state.fields(r)

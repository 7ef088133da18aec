"""The horizons and the singularity, with their errors from two independent continuations."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..common.arrays import Array
from ..common.display import Displayed
from ..common.text import Lines, measured, study_table
from ..model import geometry
from ..model.assumptions import problem_warnings
from ..model.cautioned import Cautioned
from ..model.descriptions import describe_data
from ..model.problem import Problem
from ..model.settings import LIMITS
from ..model.warnings import LabWarning
from ..runs.outcomes import Fate
from ..spacetime.exterior import time_run
from ..spacetime.interior.continuation import FINE_RESOLUTION, Continuation
from .parallel import side_by_side
from .trial import NEGLIGIBLE_SHARE, STUDY_MESH, for_study, opening_warnings, with_meant_boundary

MOST_TAUS = 1000
_TIGHTER = 10
_FLOOR = 2e-7  # of a time: what the two continuations share


@dataclass(frozen=True, eq=False)
class Inside(Displayed, Cautioned):
    """What `look_inside` found. A number is None where there is no such thing.

    Times are on the centre's clock. They and the radii are in the problem's unit of length.

    Attributes:
        problem: The settings that were used.
        fate: What becomes of the field.
        birth_tau: The time at which the event horizon leaves the centre.
        birth_tau_uncertainty: How far `birth_tau` may be off.
        singular_tau: The time at which the centre meets the singularity.
        singular_tau_uncertainty: How far `singular_tau` may be off.
        taus: The times that you asked for.
        horizon_radius: The radius of the apparent horizon, on the cone that leaves the centre at each of
            those.
        u_tilde_center: The field at the centre at each of those times.
        horizons: Both horizons on every cone that has an apparent one, as the columns of the command's CSV
            file.
        inner_horizon_radius: The first radius of a charged hole's Cauchy horizon.
        inflation_rate: The rate at which ln m grows along that horizon, in advanced time.
        r_minus: The radius of the inner horizon of a Reissner–Nordström hole of the same mass and charge.
        kappa_minus: The surface gravity of that inner horizon, to compare with `inflation_rate`.
        cauchy_end_tau: The time of the cone on which the Cauchy horizon has shrunk to nothing.
        failure: Why there is no result, or None.
        seconds: How long the study took.
    """

    problem: Problem = field(repr=False)
    birth_tau: float | None = None
    birth_tau_uncertainty: float | None = None
    singular_tau: float | None = None
    singular_tau_uncertainty: float | None = None
    taus: tuple[float, ...] = ()
    horizon_radius: tuple[float | None, ...] = ()
    u_tilde_center: tuple[float | None, ...] = ()
    horizons: dict[str, Array] = field(default_factory=dict, repr=False)
    fate: Fate = Fate.UNDECIDED
    failure: str | None = None
    seconds: float = 0.0
    inner_horizon_radius: float | None = None
    inflation_rate: float | None = None
    r_minus: float | None = None
    kappa_minus: float | None = None
    cauchy_end_tau: float | None = None
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False, compare=False)

    def findings(self) -> Lines:
        """Return a label and a value for each thing that was found."""
        found = []
        if self.birth_tau is not None:
            found.append(("horizon born at τ", measured(self.birth_tau, self.birth_tau_uncertainty or 0)))
        if self.singular_tau is not None and self.birth_tau is not None:
            found.append(
                ("singularity at τ", measured(self.singular_tau, self.singular_tau_uncertainty or 0))
            )
            found.append(
                ("time left", f"{self.singular_tau - self.birth_tau:.6g}, at the centre after the birth")
            )
        if self.r_minus and self.inner_horizon_radius is None:
            found.append(
                ("inner horizon", f"not reached; Reissner–Nordström's is at r₋ = {self.r_minus:.4g}")
            )
        elif self.r_minus:
            found.append(
                ("Cauchy horizon", f"first at r = {self.inner_horizon_radius:.5g} (r₋ = {self.r_minus:.5g})")
            )
            found.append(("mass inflates at", f"{self.inflation_rate:.4g} (κ₋ = {self.kappa_minus:.4g})"))
        if self.cauchy_end_tau:
            found.append(("it ends at τ", f"{self.cauchy_end_tau:.4g}, in the spacelike singularity"))
        for tau, radius, value in zip(self.taus, self.horizon_radius, self.u_tilde_center, strict=True):
            horizon = "nothing trapped" if radius is None else f"apparent horizon at r = {radius:.7g}"
            found.append((f"τ = {tau:g}", "no such cone" if value is None else f"ũ = {value:.7g}, {horizon}"))
        return found

    def __str__(self) -> str:
        return study_table(
            [("data", describe_data(self.problem)), *self.findings()], self.failure, self.seconds
        )


def for_continuation(problem: Problem) -> Problem:
    """Put a problem on the studies' mesh, and in open space if its boundary only stands for that."""
    keeps_end = problem.t_end > 0 and not problem.matter.potential.always_settles
    own_end = {"t_end": problem.t_end} if keeps_end else {}
    problem = problem.varied(t_end=0, **STUDY_MESH)
    stands_in = problem.boundary.stands_for_open_space and not problem.boundary.is_chosen
    if stands_in and not problem.extent.obstacle and problem.extent.share_beyond < NEGLIGIBLE_SHARE:
        problem = problem.in_open_space()
    return for_study(problem, **own_end)


def finer_continuation(problem: Problem) -> Continuation:
    """Continue a problem at a higher resolution, against which the usual one is checked."""
    return Continuation(
        problem.varied(tolerance=max(problem.tolerance / _TIGHTER, LIMITS["tolerance"].low)), FINE_RESOLUTION
    )


def compared(usual: Continuation, fine: Continuation, taus: Sequence[float] = ()) -> Inside:
    """Return the finer continuation's values, with uncertainties from how far the other's differ."""
    nothing, failure = (None,) * len(taus), fine.failure or usual.failure
    known = Inside(usual.exterior.problem, taus=tuple(taus), horizon_radius=nothing, u_tilde_center=nothing)
    if usual.exterior.fate is not fine.exterior.fate:
        return replace(known, failure="The fate changes with the tolerance: tighten it.")
    known = replace(known, fate=fine.exterior.fate, failure=failure)
    if known.fate is Fate.COLLAPSES:
        birth = fine.exterior.birth_tau
        error = (
            abs(birth - usual.exterior.birth_tau)
            + _FLOOR * time_run(fine.exterior.last)
            + fine.exterior.time_left / 10
        )
        known = replace(known, birth_tau=birth, birth_tau_uncertainty=error)
    if not (usual.interior and fine.interior):
        return known
    singular, last = fine.interior.singular_tau, fine.exterior.last
    if last.black_hole_charge and last.black_hole_mass:
        hole = (last.black_hole_mass, last.black_hole_charge)
        radius, rate = fine.interior.inflation or (None, None)
        known = replace(
            known, r_minus=geometry.horizon_radii(*hole)[0], kappa_minus=geometry.inner_surface_gravity(*hole)
        )
        known = replace(
            known,
            inner_horizon_radius=radius,
            inflation_rate=rate,
            cauchy_end_tau=fine.interior.cauchy_end_tau,
        )
    return replace(
        known,
        singular_tau=singular,
        singular_tau_uncertainty=abs(singular - usual.interior.singular_tau)
        + _FLOOR * (singular - fine.exterior.snapshots[0].tau),
        horizon_radius=tuple(map(fine.horizon_radius, taus)),
        u_tilde_center=tuple(map(fine.u_tilde_center, taus)),
        horizons=fine.horizons(),
    )


def look_inside(problem: Problem, *, taus: Iterable[float] = ()) -> Inside:
    """Follow a collapse through the horizon, to the singularity.

    Args:
        problem: The data. The study chooses its own mesh, and open space unless there is a mirror or an
            inflow.
        taus: Up to 1000 times on the centre's clock, at which to report the horizon and the central field.

    Returns:
        The times of the horizon's birth and of the singularity. If no hole forms, `failure` says so.

    Example:
        >>> import collapse_lab as cl
        >>> inside = cl.look_inside(cl.preset("shell"))
        >>> print(f"{inside.birth_tau:.1f} {inside.singular_tau:.1f}")
        13.7 16.3
    """
    began, taus = time.perf_counter(), [LIMITS["t_end"].checked("taus", tau) for tau in taus]
    if len(taus) > MOST_TAUS:
        raise ValueError(f"taus can be {MOST_TAUS} at most, not {len(taus)}")
    asked, problem = problem, with_meant_boundary(problem)
    cautions = (*problem_warnings(problem), *opening_warnings(asked))
    ways: list[Callable[[Problem], Continuation]] = [Continuation, finer_continuation]
    with side_by_side(lambda go: go(problem), ways) as continuations:
        usual, fine = continuations
    return replace(compared(usual, fine, taus), seconds=time.perf_counter() - began, cautions=cautions)

"""What cannot be trusted in a run."""

from ..model.boundaries.boundary import MassEstimate
from ..model.limits import MAX_DEGREE
from ..model.problem import Problem
from ..model.settings import LIMITS
from ..model.warnings import Concern, LabWarning, Remedy
from .final_mass import SETTLED
from .outcomes import RESOLVED_MASS_ERROR, Stop

_USE_ADAPTIVE_MESH = Remedy("adaptive", True)


def _finer_meshes(problem: Problem) -> tuple[Remedy, ...]:
    if not problem.adaptive:
        return (_USE_ADAPTIVE_MESH,)
    tighter = float(f"{max(problem.tolerance / 10, LIMITS['tolerance'].low):.2g}")
    finer = (Remedy("degree", min(problem.degree + 2, MAX_DEGREE)), Remedy("tolerance", tighter))
    return tuple(remedy for remedy in finer if remedy.value != getattr(problem, remedy.setting))


def about_resolution(
    problem: Problem, t: float, is_resolved: bool, since: float | None, long_step: LabWarning | None = None
) -> list[LabWarning]:
    """Warn of a run that is unresolved at the time t.

    `since` is when that began, if it is known. `long_step` is any warning that names the step as the cause.
    """
    if is_resolved:
        return [long_step] if long_step else []
    when = f"by t = {t:.4g}" if since is None else f"from t = {since:.4g}"
    sentence = (
        f"Unresolved {when}: the mass is off by more than {RESOLVED_MASS_ERROR:.1%}, so do not trust "
        "what follows."
    )
    remedies = _finer_meshes(problem)
    if long_step:
        sentence, remedies = f"{sentence} {long_step.sentence}", (*long_step.remedies, *remedies)
    return [problem.with_working_remedies(LabWarning(Concern.UNRESOLVED, sentence, remedies))]


def about_stop(problem: Problem, t: float, stop: Stop | None) -> list[LabWarning]:
    """Warn of a run that has met one of the solver's limits."""
    if stop in (None, Stop.FINISHED, Stop.DECIDED):
        return []
    sentence = f"Stopped at t = {t:.6g}. {stop and stop.message}"
    if stop is Stop.POTENTIAL_LIMIT:
        sentence = f"{sentence.removesuffix('.')}: {problem.matter.about_largest_field(problem.field)}."
    return [LabWarning(Concern.STOPPED, sentence)]


def about_absorbed_mass(problem: Problem, hole_mass: float, absorbed: float) -> list[LabWarning]:
    """Warn if an absorbing layer has taken enough slow matter to change the hole's mass."""
    if absorbed <= SETTLED * hole_mass:
        return []
    sentence = (
        f"The absorbing layer at r = {problem.boundary.layer_start:.3g} has taken a mass of "
        f"{absorbed:.2g} that was "
        "slow enough to be bound. In truly open space it might fall back, so the black hole's mass is "
        "uncertain by as much."
    )
    return [LabWarning(Concern.BOUNDARY, sentence)]


def about_unsettled_mass(problem: Problem, t: float, mass: MassEstimate) -> list[LabWarning]:
    """Warn of a black hole whose final mass is not yet known to four digits."""
    if mass.error <= SETTLED * mass.value:
        return []
    sentence = f"The black hole's mass has not settled, and is known only to ± {mass.error:.1g}."
    if t < problem.boundary.steady_from:
        sentence += " The inflow may still bring more."
    elif not problem.adaptive:
        sentence += " A uniform mesh cannot follow it for much longer."
    remedy = Remedy("t_end") if problem.adaptive else _USE_ADAPTIVE_MESH
    return [problem.with_working_remedies(LabWarning(Concern.UNSETTLED, sentence, (remedy,)))]

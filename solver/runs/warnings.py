"""What cannot be trusted in a run."""

from ..model.limits import MAX_DEGREE
from ..model.problem import Problem
from ..model.settings import LIMITS
from ..model.warnings import Concern, LabWarning, Remedy
from .final_mass import SETTLED
from .snapshot import RESOLVED_MASS_ERROR, Snapshot, Stop

_USE_ADAPTIVE_MESH = Remedy("adaptive", True)


def _finer_meshes(problem: Problem) -> tuple[Remedy, ...]:
    if not problem.adaptive:
        return (_USE_ADAPTIVE_MESH,)
    tighter = float(f"{max(problem.tolerance / 10, LIMITS['tolerance'].low):.2g}")
    finer = (Remedy("degree", min(problem.degree + 2, MAX_DEGREE)), Remedy("tolerance", tighter))
    return tuple(remedy for remedy in finer if remedy.value != getattr(problem, remedy.setting))


def run_warnings(last: Snapshot, unresolved_from: float | None) -> list[LabWarning]:
    """Warn of a run that has become unresolved, has met a limit, or has lost slow matter."""
    warnings = []
    if unresolved_from is not None:
        sentence = (
            f"Unresolved from t = {unresolved_from:.4g}: the mass is off by more than "
            f"{RESOLVED_MASS_ERROR:.1%}, so do not trust what follows."
        )
        warning = LabWarning(Concern.UNRESOLVED, sentence, _finer_meshes(last.problem))
        warnings.append(last.problem.with_working_remedies(warning))
    if last.stop and last.stop not in (Stop.FINISHED, Stop.DECIDED):
        warnings.append(LabWarning(Concern.STOPPED, f"Stopped at t = {last.t:.6g}. {last.stop.message}"))
    if (mass := last.black_hole_mass) and (doubt := last._absorbed_too_soon) > SETTLED * mass:
        sentence = (
            f"The absorbing layer at r = {last.problem.boundary.layer_start:.3g} has taken a mass of "
            f"{doubt:.2g} that was slow "
            "enough to be bound. In truly open space it might fall back, so the black hole's mass is "
            "uncertain by as much."
        )
        warnings.append(LabWarning(Concern.BOUNDARY, sentence))
    return warnings


def unsettled_warnings(last: Snapshot) -> list[LabWarning]:
    """Warn of a black hole whose final mass is not yet known to four digits."""
    mass, problem = last._mass_here, last.problem
    if mass is None or mass.error <= SETTLED * mass.value:
        return []
    sentence = f"The black hole's mass has not settled, and is known only to ± {mass.error:.1g}."
    if last.t < problem.boundary.steady_from:
        sentence += " The inflow may still bring more."
    elif not problem.adaptive:
        sentence += " A uniform mesh cannot follow it for much longer."
    remedy = Remedy("t_end") if problem.adaptive else _USE_ADAPTIVE_MESH
    return [problem.with_working_remedies(LabWarning(Concern.UNSETTLED, sentence, (remedy,)))]

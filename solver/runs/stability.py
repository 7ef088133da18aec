"""How stable a run is: the budget of the paper's Theorem 3.1, and the longest time step that is safe."""

from functools import lru_cache

from ..model.problem import Problem
from ..model.warnings import Concern, LabWarning, Remedy
from ..numpy_scheme import Scheme
from ..scheme.state import State
from ..scheme.stepper import Stepper
from . import initial

_OWN_STEPS = Remedy("dt", None)
# Noise has mass, and so slows light down until the step is only just stable again.
_ONLY_JUST_STABLE = 0.9


def outside_theorem(problem: Problem) -> LabWarning | None:
    """Return which assumption of Theorem 3.1 a problem does not meet, or None if it meets them all."""
    if problem.matter.kernel != "paper":
        sentence = "Theorem 3.1 is about a real field without mass or charge, so it does not apply here."
        return LabWarning(Concern.MATTER, sentence, (Remedy("preset", "example1"),), quiet=True)
    if problem.open or problem.mirror:
        place = "open space" if problem.open else "a mirror"
        sentence = f"Theorem 3.1 assumes that u is given at the boundary, so it does not apply in {place}."
        remedy = Remedy("open" if problem.open else "mirror", False)
        return problem.with_working_remedies(LabWarning(Concern.BOUNDARY, sentence, (remedy,), quiet=True))
    return None


def budget(problem: Problem, state: State, t: float) -> dict[str, float] | None:
    """Return the terms of Theorem 3.1 at one instant, or None where its assumptions do not hold."""
    if state.frozen or problem.open or problem.mirror or problem.matter.kernel != "paper":
        return None
    inflow = problem.boundary.inflow
    scheme = Scheme(state.mesh.edges, problem.degree)
    return scheme.stability(state.modes, float(inflow(t) if callable(inflow) else inflow.real))


def stable_step(problem: Problem, state: State) -> float:
    """Return the longest step with which the classical Runge–Kutta method is stable in a state."""
    stepper = Stepper(
        problem.degree, len(state.mesh.widths), matter=problem.matter, couplings=state.couplings
    )
    stepper.load(state.mesh, state.modes)
    return stepper.stable_step()


@lru_cache(maxsize=64)
def first_stable_step(problem: Problem) -> float:
    """Return the stable step at t = 0, on the problem's cells before any of them is split."""
    uniform = problem.varied(adaptive=False, t_end=0)
    return stable_step(uniform, initial.projected(uniform, initial.base_mesh(uniform), problem.degree))


def about_long_step(problem: Problem, state: State, is_resolved: bool) -> LabWarning | None:
    """Warn of a fixed step that is past the stable one, or that has become so and spoilt the run."""
    if not problem.dt:
        return None
    limit = first_stable_step(problem)
    step = f"The time step of {problem.dt:g} is {problem.dt / limit:.3g} times the stable step of {limit:.3g}"
    if problem.dt > limit and is_resolved:
        sentence = f"{step}, but the noise has not yet grown enough to change the mass."
        return LabWarning(Concern.LONG_STEP, sentence, (_OWN_STEPS,), quiet=True)
    if problem.dt > limit:
        return LabWarning(Concern.LONG_STEP, f"{step}, so noise can grow and add mass.", (_OWN_STEPS,))
    if (
        not is_resolved
        and problem.dt > _ONLY_JUST_STABLE * (now := stable_step(problem, state))
        and now < limit
    ):
        sentence = f"{step} at the start. Since then light has become faster, and the step is at its limit."
        return LabWarning(Concern.LONG_STEP, sentence, (_OWN_STEPS,))
    return None

"""The mass that a black hole ends with, judged from one instant while matter may still be falling in."""

from typing import NamedTuple

import numpy as np

from solver.problem import Problem
from solver.state import State

SETTLED = 1e-4  # of the mass
_FARTHEST_GUESS = 1.05  # with more than this outside the hole, most of it tends to escape
_GAUGE_MARGIN = 3  # the gauge estimates, and does not bound
_MESH_FLOOR = 1e-7  # of the mass: what no gauge sees


class MassEstimate(NamedTuple):
    value: float
    low: float
    high: float

    @property
    def error(self) -> float:
        return max(self.value - self.low, self.high - self.value)


def _energy_to_come(problem: Problem, state: State, t: float, inner: float) -> float:
    """A constant inflow brings (g̃ (U_b − ũ(b)))²/4 until the field outside the hole has relaxed to it.

    In flat space that adds up to at most max W²/2b, where W = ∫ (u − U_b) dr from any radius out to b.
    """
    if problem.open:
        return 0.0
    if t < problem.inflow_ends:
        return problem.radius / 2
    inflow = problem.boundary_u()
    level = inflow(t) if callable(inflow) else inflow
    r = np.minimum(inner + (problem.radius - inner) * np.linspace(0.02, 1, 25) ** 2, problem.radius)
    mismatch = np.abs(state.fields(r).u_tilde - level) * r
    return float(2 * mismatch.max() ** 2 / problem.radius * (1 - inner / problem.radius) ** 2)


def estimate_final_mass(
    problem: Problem, state: State, t: float, trapped: float, total: float, blur: float
) -> MassEstimate:
    """It keeps what is `trapped`, and can gain the rest of the `total` and what is yet to come in.

    The two close on the answer, and the total is much the nearer. `blur` is the mesh's error in either.
    """
    margin = _GAUGE_MARGIN * blur + _MESH_FLOOR * total
    most = total + _energy_to_come(problem, state, t, 2 * trapped)
    most = most if problem.open else min(most, problem.radius / 2)
    return MassEstimate(min(total, _FARTHEST_GUESS * trapped), trapped - margin, most + margin)

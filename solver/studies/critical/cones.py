"""A near-critical solution, followed on a shrinking cone from one extreme of ũ(0) to the next."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...common.chunks import run_chunk
from ...model.geometry import COLLAPSE_COMPACTNESS
from ...model.limits import MAX_ADAPTIVE_CELLS
from ...scheme.kernels import stepping
from ...scheme.kernels.methods import classical
from ...scheme.kernels.refinement import Criteria
from ...scheme.kernels.workspace import Mesh
from ...scheme.state import State
from ...scheme.stepper import Stepper
from ..centre import Centre

_STEPS_PER_LOOK = 32
# Radii, as the time that light takes from there to the centre, in units of the last half-period. The
# singular point is about a fifth of that away, and nothing outside its past light cone can affect it.
_KEPT, _REFINED = 1.5, 0.6
# A swing that takes this many times the steps of the one before is not coming. Until it is overdue in τ it
# may take far more, as it does where a kink falls in.
_PATIENCE, _PATIENCE_WHILE_DUE, _DUE_IN_HALF_PERIODS = 4, 40, 0.5


@dataclass(frozen=True, eq=False)
class Cone:
    """The state just after an extreme."""

    state: State
    direction: float  # in which the central field is moving
    half_period: float  # in τ, between the last two extremes
    steps: int  # that they were apart

    def rescaled(self, level: float) -> tuple["Cone", float]:
        """Return this cone with lengths near 1, a shallow tree and `level` subtracted, and the factor."""
        (edges, widths, branches), modes = self.state.mesh, self.state.modes.copy()
        factor = 2.0 ** -round(math.log2(self.half_period))
        depths = np.frexp(branches.astype(float))[1].astype(np.int64) - 1
        leftmost = 2 ** (depths - max(depths.min() - 2, 0))
        modes[0] -= level
        state = State(Mesh(edges * factor, widths * factor, leftmost + branches % leftmost), modes)
        return replace(self, state=state, half_period=self.half_period * factor), factor


class Look(NamedTuple):
    """A state that a flight has passed, and the centre's time there."""

    tau: float
    state: State


class Flight:
    """A run from a cone whose field is multiplied by 1 + `nudge`, through up to `extremes` more extremes."""

    def __init__(self, cone: Cone, criteria: Criteria, nudge: float, extremes: int) -> None:
        self.nudge, self.centre = nudge, Centre(cone.direction)
        self.cones, self.looks = [cone], list[Look]()
        self.collapsed = False
        degree = len(cone.state.modes) - 1
        # Longer steps would cost Δ its eighth digit.
        self._stepper = Stepper(degree, MAX_ADAPTIVE_CELLS, criteria=criteria, method=classical(degree))
        self._stepper.ledger["alarm_above"] = COLLAPSE_COMPACTNESS
        self._stepper.load(cone.state.mesh, cone.state.modes * (1 + nudge))
        while len(self.centre.turns) < extremes and run_chunk(self._swing):
            pass
        self.arrived = len(self.centre.turns) >= extremes

    def _state(self) -> State:
        return State(self._stepper.mesh(), self._stepper.modes.copy())

    def _cut(self, half_period: float) -> None:
        stepper = self._stepper
        stepper.evaluate()
        (mesh, modes, *_), g_tilde = self._state(), stepper.traces[1]
        delays = np.cumsum(4 * mesh.widths * g_tilde[0] / (g_tilde[:-1] + g_tilde[1:])) / half_period
        refined, kept = (min(int(np.searchsorted(delays, end)) + 1, len(delays)) for end in (_REFINED, _KEPT))
        stepper.load(mesh.part(0, kept), modes[:, :kept])
        stepper.criteria = stepper.criteria._replace(ignored_beyond=float(mesh.edges[refined]))
        stepper.rules = stepper.rules._replace(inflow=float(modes[:, kept - 1].sum()))

    def _swing(self) -> bool:
        """Advance to the next extreme of the central field, and return whether there was one."""
        stepper, turns, start = self._stepper, self.centre.turns, self.cones[-1]
        self._cut(start.half_period)
        first_step, first_tau, seen = int(stepper.ledger["steps"]), float(stepper.ledger["tau"]), len(turns)
        while len(turns) == seen:
            if not seen:
                self.looks.append(Look(float(stepper.ledger["tau"]), self._state()))
            code = stepper.advance(math.inf, _STEPS_PER_LOOK)
            self.centre.add(stepper.centre)
            steps = int(stepper.ledger["steps"]) - first_step
            is_due = stepper.ledger["tau"] - first_tau < _DUE_IN_HALF_PERIODS * start.half_period
            patience = _PATIENCE_WHILE_DUE if is_due else _PATIENCE
            if code != stepping.OUT_OF_STEPS or steps > patience * max(start.steps, 1000):
                self.collapsed = code == stepping.ALARM
                return False
        self.cones.append(
            Cone(self._state(), self.centre.direction, float(stepper.ledger["tau"]) - first_tau, steps)
        )
        return True

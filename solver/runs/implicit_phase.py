"""When a run that has collapsed takes implicit steps, and when explicit ones."""

import math

import numpy as np

from ..scheme.implicit_integrator import ImplicitIntegrator
from ..scheme.kernels import stepping
from ..scheme.stepper import Stepper

_RINGING = 50  # in masses after a horizon last grew: until then the hole rings, on its own time scale
_WORTHWHILE = 20  # one implicit step costs about as much as so many explicit ones
_SETTLED_GAP = 1e-6  # of 1 − 2m/r
_LOOK = 40  # explicit steps between two attempts; it doubles with each that fails
_TRIAL_STEPS = 8
_NOTABLE_GROWTH = 1e-4


class ImplicitPhase:
    """Tries implicit steps from time to time once a hole has rung down, and keeps to them while they pay."""

    def __init__(self, stepper: Stepper, tolerance: float, steady_from: float) -> None:
        self._steady_from = steady_from  # a long step could pass over a pulse that is yet to come in
        self._stepper, self._integrator = stepper, ImplicitIntegrator(stepper, tolerance)
        self._not_before, self.next_attempt, self._wait = math.inf, math.inf, _LOOK
        self._shortest = self._horizon = 0.0
        self._grace = 0
        self.is_on = False

    def watch(self) -> None:
        """Start looking for a time to try, now that there is a black hole."""
        self._wait_for_later(min(self.next_attempt - int(self._stepper.ledger["steps"]), _LOOK))

    def _has_rung_down(self) -> bool:
        stepper = self._stepper
        stepper.evaluate()
        layer = np.flatnonzero(stepper.gaps < _SETTLED_GAP)
        if not len(layer) and not stepper.ledger["inner_gap"]:
            return False
        radius = float(stepper.mesh().edges[layer.max(initial=0)])
        if radius > (1 + _NOTABLE_GROWTH) * self._horizon:
            self._horizon, self._wait = radius, _LOOK
            self._not_before = stepper.ledger["t"] + _RINGING * radius / 2
        return bool(stepper.ledger["t"] >= max(self._not_before, self._steady_from))

    def _wait_for_later(self, wait: float) -> None:
        self.is_on, self.next_attempt = False, int(self._stepper.ledger["steps"]) + wait

    def give_up(self) -> None:
        """Go back to explicit steps, and wait twice as long before the next try."""
        self._wait *= 2
        self._wait_for_later(self._wait)

    def begins(self) -> bool:
        """Start implicit steps if it is time to try them, and return whether it was."""
        ledger = self._stepper.ledger
        if self.is_on or ledger["steps"] < self.next_attempt:
            return False
        if not self._has_rung_down():
            self._wait_for_later(_LOOK)
            return False
        self._shortest = _WORTHWHILE * float(ledger["last_step"])
        self.is_on, self._integrator.dt, self._grace = True, self._shortest / 2, _TRIAL_STEPS
        return True

    def advance(self, until: float, most_steps: int) -> int:
        """Take whole implicit steps towards `until`, and return why they end, as the stepper does."""
        integrator, ledger = self._integrator, self._stepper.ledger
        for _ in range(most_steps):
            if ledger["t"] + integrator.dt >= until:
                return stepping.ARRIVED
            is_taken = integrator.step(integrator.dt)
            self._grace -= 1
            is_slow = integrator.dt < (self._shortest if self._grace <= 0 else self._shortest / 20)
            if (is_taken and not integrator.refine()) or is_slow:
                self.give_up()
                break
        return stepping.OUT_OF_STEPS

    def land(self, until: float) -> int:
        """Take the last short step to `until`. If even that fails, explicit steps take its place."""
        planned, remaining = self._integrator.dt, until - float(self._stepper.ledger["t"])
        if remaining > 0 and self._integrator.step(remaining):
            self._stepper.ledger["t"] = until
        self._integrator.dt = planned
        while (code := self._stepper.advance(until, 1000, land=True, adapting=False)) in (
            stepping.OUT_OF_STEPS,
            stepping.ALARM,
        ):
            pass
        return code

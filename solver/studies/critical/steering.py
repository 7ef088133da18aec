"""Holds a run on the critical solution for as many echoes as are wanted, and measures γ and Δ on it.

The solution has one growing mode. At each extreme of the central field the state is multiplied by 1 + ε,
with the ε that makes the fourth swing from there equal the third. An echo here is half a period: after it
the geometry has repeated, and the field has changed sign.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.display import Displayed
from ...common.text import Lines, measured, study_table
from ...model.cautioned import Cautioned
from ...model.limits import MAX_ADAPTIVE_CELLS, Limit
from ...model.problem import Problem, offers_remedies
from ...model.warnings import LabWarning
from ...runs.evolution import Evolution
from ...scheme.kernels.refinement import Criteria
from ...scheme.state import State
from ...scheme.stepper import refinement_criteria
from ..centre import Centre, swing_changes
from ..parallel import side_by_side
from ..published import DELTA, GAMMA
from ..trial import until_decided
from .cones import Cone, Flight
from .findings import Threshold
from .search import NoAnswer, check_has_threshold
from .threshold import bracket

COUNT = Limit(2, 10_000, whole=True)
DEFAULT_COUNT = 12
_START_DIGITS = 12
_EXTREMES_AHEAD = 4
_SMALL_CHANGE = 0.05  # of a swing: below it, the change is linear in the nudge
_COLLAPSE_CHANGE, _DISPERSAL_CHANGE = 0.3, -1.5  # stand-ins for a flight that did not get so far
_CLOSE_ENOUGH, _PROBE = 3e-6, 3e-4
_MOST_FLIGHTS, _STEPS_PER_LOOK = 30, 8
_MOST_AVERAGED = 12
# Errors that the scatter does not show: of rounding, and a share of the tolerance.
_GAMMA_NOISE, _DELTA_NOISE, _UNSEEN_SHARE = 2e-7, 3e-9, 0.2
_TIGHTER = 6  # steered cones are small, so they can afford a finer mesh than the search


class Moment(NamedTuple):
    """One instant. Its state is in units in which the singular point is `remaining` away in τ."""

    log_time: float  # −ln(τ* − τ), in the problem's own units
    remaining: float
    state: State


@dataclass(frozen=True, eq=False)
class Echo:
    """One echo of a steered run: the nudge that it needed, and what it gave for Δ and γ."""

    nudge: float
    delta: float
    gamma: float
    sign: float  # of the central field at its start
    views: tuple[Moment, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Steering(Displayed, Cautioned):
    """What `follow_echoes` knows so far. A number is None until it has been measured.

    Attributes:
        gamma: The exponent γ, from the rate at which a run leaves the critical solution.
        gamma_uncertainty: How far `gamma` may be off.
        delta: The period Δ of the echoes, in the logarithm of time.
        delta_uncertainty: How far `delta` may be off.
        echoes: How many echoes have been followed.
        seconds: How long the study has taken.
        failure: Why the study ended early, or None.
        nudges: The corrections that kept the run on the critical solution, as shares of the field.
    """

    gamma: float | None = None
    gamma_uncertainty: float | None = None
    delta: float | None = None
    delta_uncertainty: float | None = None
    echoes: int = 0
    seconds: float = 0.0
    failure: str | None = None
    nudges: tuple[float, ...] = field(default=(), repr=False)
    latest: tuple[Echo, ...] = field(default=(), repr=False)  # the last two, which make one period
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False, compare=False)

    def findings(self) -> Lines:
        """Return a label and a value for each thing found so far."""
        if self.gamma is None or self.delta is None:
            return []
        return [
            ("γ from growth", f"{measured(self.gamma, self.gamma_uncertainty or 0)} (published {GAMMA})"),
            ("Δ", f"{measured(self.delta, self.delta_uncertainty or 0)} (published {DELTA})"),
            ("steered", f"{self.echoes} echoes, by at most {max(map(abs, self.nudges)):.0e} of the field"),
        ]

    def __str__(self) -> str:
        return study_table(self.findings(), self.failure, self.seconds)


def _first_cone(problem: Problem) -> Cone:
    """Return a cone of a run just below the threshold, one flight's length before it leaves."""
    centre, cones = Centre(), list[Cone]()
    evolution = Evolution(problem, rays=(), watch_centre=centre.add)
    last = previous = evolution.advance(0)
    while not last.stop:
        last = until_decided(evolution, most_steps=_STEPS_PER_LOOK)
        if len(centre.turns) > len(cones):
            cones.append(
                Cone(last._state, centre.direction, last.tau - previous.tau, last.steps - previous.steps)
            )
            previous = last
    changes = np.abs(swing_changes(centre.extremes()))
    start = int(changes.argmin()) + 2 - _EXTREMES_AHEAD if len(changes) else -1
    if start < 0 or changes.min() > 4 * _SMALL_CHANGE:
        raise NoAnswer("The near-critical run shows too few echoes to be steered.")
    return cones[start]


def _change(flight: Flight) -> float:
    if not flight.arrived:
        return _COLLAPSE_CHANGE if flight.collapsed else _DISPERSAL_CHANGE
    return float(swing_changes(flight.centre.extremes())[-1])


class _Pilot:
    def __init__(self, cone: Cone, criteria: Criteria) -> None:
        self._cone, self._criteria = cone, criteria
        self._log_unit = 0.0  # ln of the present unit of length, in the problem's own
        self._slope = 0.0  # of the change of swing, against the nudge

    def _fly(self, nudge: float) -> Flight:
        return Flight(self._cone, self._criteria, nudge, _EXTREMES_AHEAD)

    def _steady_flight(self) -> Flight:
        """Find the nudge that keeps the swings equal, by Newton's method within a bracket."""
        flight, low, high = self._fly(0.0), -math.inf, math.inf
        change = _change(flight)
        self._slope = self._slope or abs(_change(self._fly(-1e-11)) - change) / 1e-11
        if not self._slope:  # both flights have ended early
            raise NoAnswer("The near-critical run shows too few echoes to be steered.")
        for attempt in range(_MOST_FLIGHTS):
            # Changes of mesh leave a little noise, which no nudge removes.
            if abs(change) < _CLOSE_ENOUGH * 2.0 ** max(attempt - 3, 0) and flight.arrived:
                return flight
            low, high = (low, flight.nudge) if change > 0 else (flight.nudge, high)
            nudge = flight.nudge - change / self._slope
            following = self._fly(nudge if low < nudge < high else (low + high) / 2)
            before, change = change, _change(following)
            if max(abs(before), abs(change)) < _SMALL_CHANGE and abs(change - before) > 10 * _CLOSE_ENOUGH:
                self._slope = abs((change - before) / (following.nudge - flight.nudge))
            flight = following
        raise NoAnswer("No nudge keeps the run on the critical solution: tighten the tolerance.")

    def _growth(self, nudge: float) -> float:
        """Return the factor by which the difference of two runs grows in one echo."""
        with side_by_side(self._fly, [nudge + side * _PROBE / self._slope for side in (1, -1)]) as pair:
            flights = list(pair)
        if not all(flight.arrived for flight in flights):
            raise NoAnswer("The steered run is too noisy to measure: tighten the tolerance.")
        above, below = (np.abs(np.diff(flight.centre.extremes())) for flight in flights)
        self._slope = abs(_change(flights[0]) - _change(flights[1])) / (flights[0].nudge - flights[1].nudge)
        return float(abs((above - below)[-1] / (above - below)[-2]))

    def next_echo(self) -> Echo:
        flight = self._steady_flight()
        level = float(flight.centre.extremes()[:2].mean())
        delta, tau_star = flight.centre.period(0, level)
        views = tuple(
            Moment(
                -math.log(tau_star - tau) - self._log_unit, tau_star - tau, state._replace(background=-level)
            )
            for tau, state in flight.looks
        )
        gamma = delta / 2 / math.log(self._growth(flight.nudge))
        echo = Echo(flight.nudge, delta, gamma, -self._cone.direction, views)
        self._cone, factor = flight.cones[1].rescaled(level)
        self._log_unit -= math.log(factor)
        return echo


def _estimate(values: Array, floor: float) -> tuple[float, float]:
    """Return a value and its uncertainty. The first echoes remember the data, and later ones only scatter."""
    changes = np.abs(np.diff(values))
    if len(values) < 6 or changes[-5:-3].max() > 8 * changes[-2:].max():
        latest = max(changes[-1] / 2, changes[-2:].max() / 10) if len(changes) else values[-1] / 20
        return float(values[-1]), math.hypot(latest, 2 * floor)
    scatter = np.median(changes[-5:])
    unsettled = np.flatnonzero(np.abs(values - np.median(values[-5:]))[:-5] > 4 * scatter)
    settled = np.sort(values[unsettled.max(initial=-1) + 1 :])[1:-1]
    # Not the error of the mean: the mesh's errors are partly the same in every echo.
    return float(settled.mean()), math.hypot(np.ptp(settled), floor)


def _results(problem: Problem, count: int, found: Threshold | None) -> Iterator[Steering]:
    """Find the threshold if need be, and then yield what is known after each steered echo."""
    began, known = time.perf_counter(), Steering()
    try:
        for step in [found] if found else bracket(problem, _START_DIGITS):
            lower = step.lower
            yield replace(known, seconds=time.perf_counter() - began)
        criteria = refinement_criteria(problem.degree, problem.tolerance / _TIGHTER, 1.0, MAX_ADAPTIVE_CELLS)
        pilot, constants = _Pilot(_first_cone(problem.varied(amplitude=lower)), criteria), []
        unseen = _UNSEEN_SHARE * problem.tolerance
        while known.echoes < count:
            echo = pilot.next_echo()
            constants.append((echo.gamma, echo.delta))
            gammas, deltas = np.array(constants[-_MOST_AVERAGED:]).T
            known = Steering(
                *_estimate(gammas, _GAMMA_NOISE + unseen),
                *_estimate(deltas, _DELTA_NOISE + unseen),
                echoes=known.echoes + 1,
                seconds=time.perf_counter() - began,
                nudges=(*known.nudges, echo.nudge),
                latest=(*known.latest[-1:], echo),
            )
            yield known
    except NoAnswer as reason:
        yield replace(known, failure=str(reason), seconds=time.perf_counter() - began)


@offers_remedies
def check_has_echoes(problem: Problem) -> None:
    """Refuse a problem that cannot be steered along the critical solution."""
    problem.matter.require("echoes")
    check_has_threshold(problem)


def follow_echoes(
    problem: Problem, *, count: int = DEFAULT_COUNT, found: Threshold | None = None
) -> Iterator[Steering]:
    """Find the threshold, unless it is `found` to 12 digits already, and yield what is known after each echo.

    Runs use the problem's own mesh and end time; `for_study` chooses good ones.
    """
    check_has_echoes(problem)
    if found and found.vary != "amplitude":
        raise ValueError(f"found must be a threshold in the amplitude, not in {found.vary}")
    return _results(problem, COUNT.checked("count", count), found)

"""The amplitude between dispersal and collapse, and the critical phenomena around it."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from solver.problem import LIMITS, Limit, Problem
from solver.snapshot import Fate
from solver.studies.echoes import Echoes, measure_echoes, record_run
from solver.studies.scaling import LOG_DISTANCES, Scaling, fit_scaling
from solver.studies.trial import Trial, run_trial

DIGITS = Limit(1, 13, whole=True)
DEFAULT_DIGITS = 8
_SMALLEST_AMPLITUDE = 1e-12
_TIGHTER = 30


@dataclass(frozen=True)
class Threshold:
    """What is known so far. `lower` disperses and `upper` collapses; either is None until one is found."""

    lower: float | None = None
    upper: float | None = None
    accuracy: float | None = None  # a tighter tolerance moves the threshold by less than this fraction
    scaling: Scaling | None = None
    echoes: Echoes | None = field(default=None, repr=False)
    failure: str | None = None  # why the study ended early
    search_trials: tuple[Trial, ...] = field(default=(), repr=False)
    accuracy_trials: tuple[Trial, ...] = field(default=(), repr=False)
    scaling_trials: tuple[Trial, ...] = field(default=(), repr=False)
    seconds: float = 0.0

    @property
    def runs(self) -> int:
        return len(self.search_trials + self.accuracy_trials + self.scaling_trials) + (
            self.echoes is not None
        )

    @property
    def amplitude(self) -> float | None:
        """The middle of the bracket."""
        return None if self.lower is None or self.upper is None else (self.lower + self.upper) / 2

    @property
    def width(self) -> float | None:
        """Of the bracket, relative to `upper`."""
        return None if self.lower is None or self.upper is None else (self.upper - self.lower) / self.upper


class _NoAnswer(Exception):
    """The study cannot go on without guessing."""


def _require_fate(trial: Trial) -> None:
    run = f"The run at amplitude {trial.problem.amplitude!r}"
    if not trial.resolved:
        raise _NoAnswer(f"{run} is unresolved (error gauge {trial.mass_error:.1e}): tighten the tolerance.")
    if trial.fate is Fate.UNDECIDED:
        raise _NoAnswer(f"{run} is still undecided at t = {trial.t:.6g}. {trial.stop and trial.stop.message}")


class _Search:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.known = Threshold()

    def attempt(self, stage: str, problem: Problem, amplitude: float) -> Trial:
        try:
            trial = run_trial(problem.replace(amplitude=amplitude))
        except ValueError as error:
            raise _NoAnswer(f"No run is possible at amplitude {amplitude:g}: {error}.") from None
        self.known = replace(self.known, **{stage: (*getattr(self.known, stage), trial)})  # type: ignore[arg-type]
        _require_fate(trial)
        return trial

    def next_amplitude(self) -> float:
        lower, upper, largest = self.known.lower, self.known.upper, LIMITS["amplitude"].high
        stride = 2.0 ** len(self.known.search_trials)
        if lower is not None and upper is not None:
            return math.sqrt(lower * upper) if upper > 2 * lower else (lower + upper) / 2
        if lower is not None:
            if lower >= largest:
                raise _NoAnswer(
                    f"No threshold in range: every amplitude tried, up to {largest:g}, disperses."
                )
            return min(lower * stride, largest)
        if upper is not None:
            if upper <= _SMALLEST_AMPLITUDE:
                raise _NoAnswer(
                    f"No threshold in range: every amplitude tried, down to {upper:g}, collapses."
                )
            return max(upper / stride, _SMALLEST_AMPLITUDE)
        return self.problem.amplitude or 1e-3

    def narrow(self, digits: int) -> Iterator[None]:
        while self.known.width is None or self.known.width > 10.0**-digits:
            amplitude = self.next_amplitude()
            if self.attempt("search_trials", self.problem, amplitude).fate is Fate.COLLAPSES:
                self.known = replace(self.known, upper=amplitude)
            else:
                self.known = replace(self.known, lower=amplitude)
            yield

    def estimate_accuracy(self, critical: float, width: float) -> Iterator[None]:
        """The smallest power of ten, no finer than the bracket, that holds a tighter mesh's threshold too."""
        tolerance = max(self.problem.tolerance / _TIGHTER, LIMITS["tolerance"].low)
        if tolerance > self.problem.tolerance / 2:
            return
        tighter = self.problem.replace(tolerance=tolerance)
        side = -1 if self.attempt("accuracy_trials", tighter, critical).fate is Fate.COLLAPSES else 1
        beyond = Fate.COLLAPSES if side > 0 else Fate.DISPERSES
        fails, holds = math.ceil(math.log10(width)) - 1, 0
        while holds - fails > 1:
            yield
            power = (fails + holds) // 2
            if self.attempt("accuracy_trials", tighter, critical * (1 + side * 10.0**power)).fate is beyond:
                holds = power
            else:
                fails = power
        self.known = replace(self.known, accuracy=10.0**holds)

    def measure_scaling(self, critical: float) -> Iterator[None]:
        for log_distance in LOG_DISTANCES:
            yield
            trial = self.attempt("scaling_trials", self.problem, critical * (1 + math.exp(log_distance)))
            if trial.fate is not Fate.COLLAPSES:
                raise _NoAnswer(
                    f"Amplitude {trial.problem.amplitude!r} disperses although it is above the bracket: "
                    "the threshold is blurred at this tolerance, so tighten it."
                )
        masses = np.array([trial.black_hole_mass for trial in self.known.scaling_trials])
        if masses[-1] > masses[0] / 10:
            raise _NoAnswer(
                "The black hole's mass does not vanish at this threshold, so there is no power law."
            )
        self.known = replace(
            self.known, scaling=fit_scaling(LOG_DISTANCES + math.log(critical), np.log(masses))
        )

    def stages(self, digits: int, scaling: bool) -> Iterator[None]:
        yield from self.narrow(int(DIGITS.high) if scaling else digits)
        critical, width = self.known.amplitude, self.known.width
        assert critical is not None and width is not None
        yield from self.estimate_accuracy(critical, width)
        if scaling:
            yield from self.measure_scaling(critical)
            yield
            echoes = measure_echoes(record_run(self.problem.replace(amplitude=self.known.lower)))
            if echoes is None:
                raise _NoAnswer("The near-critical run shows no full echo, so Δ cannot be measured.")
            self.known = replace(self.known, echoes=echoes)

    def results(self, digits: int, scaling: bool) -> Iterator[Threshold]:
        began = time.perf_counter()
        try:
            for _ in self.stages(digits, scaling):
                yield replace(self.known, seconds=time.perf_counter() - began)
        except _NoAnswer as reason:
            self.known = replace(self.known, failure=str(reason))
        yield replace(self.known, seconds=time.perf_counter() - began)


def find_threshold(
    problem: Problem, *, digits: int = DEFAULT_DIGITS, scaling: bool = False
) -> Iterator[Threshold]:
    """Bracket and bisect the amplitude, yielding what is known after each run.

    Runs use the problem's own mesh and end time; `for_study` chooses good ones. With `scaling` the bracket
    is narrowed to all 13 digits, which the measurements of γ and Δ need.
    """
    if not problem.adaptive:
        raise ValueError("adaptive must be on: no uniform mesh resolves a threshold (see for_study)")
    return _Search(problem).results(DIGITS.checked("digits", digits), scaling)

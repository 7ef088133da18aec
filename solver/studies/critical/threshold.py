"""The value of a setting at which collapse begins, and the critical phenomena around it."""

import math
import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ...model.limits import Limit
from ...model.problem import Problem
from ...model.python_warnings import show_warnings
from ...model.warnings import Concern, LabWarning
from ...runs.outcomes import Fate
from ..parallel import side_by_side
from ..trial import Checkpoint, Trial, central_history, run_to_fate, run_trial
from .echoes import measure_echoes
from .findings import Threshold
from .late_start import late_start
from .scaling import LOG_DISTANCES, LOG_DISTANCES_BELOW, fit_scaling, fit_twisted_scaling
from .search import NoAnswer, Search

DIGITS = Limit(1, 13, whole=True)
DEFAULT_DIGITS = 8
_FITS = {float: fit_scaling, complex: fit_twisted_scaling}  # by the type of the field's values
# From this distance to the eighth digit, Choptuik's law makes a hole 70 times lighter.
_DISTANCE_FOR_TYPE, _LEAST_SHARE_OF_GAP = 1e-3, 0.3
_LOG_DISTANCES_OF_LIFETIMES = np.linspace(-6.5, -15, 18)
_AFTER_LINGERING = 1.3  # times the longest lifetime, for a picture of both fates
_IN_GOOD_TIME = 0.95  # of the end time


class _Experiment(Search):
    """A search that goes on to measure the laws of its threshold."""

    def runs_around(self, values: list[float], nearest: list[float]) -> Generator[Trial, None, None]:
        """Yield the runs in order. Those of any two `nearest` come first, and let the others start late."""
        tracks: dict[float, list[Checkpoint]] = {value: [] for value in nearest}

        def tracked(value: float) -> Trial:
            return self.run(value, partial(run_to_fate, checkpoints=tracks[value]))

        with side_by_side(tracked, nearest) as pair:
            made = dict(zip(nearest, pair, strict=True))

        def start_of(problem: Problem) -> Trial:
            return run_to_fate(late_start(problem, *tracks.values()) if tracks else problem)

        with side_by_side(lambda value: made.get(value) or self.run(value, start_of), values) as trials:
            yield from trials

    def approach(self, stage: str, trials: Iterable[Trial], *, collapse: bool) -> Iterator[None]:
        for trial in trials:
            if (self.note(stage, trial).fate is Fate.COLLAPSES) != collapse:
                raise NoAnswer(self.why_on_wrong_side(trial))
            yield

    def measure_power_laws(self, critical: float) -> Iterator[None]:
        """Measure γ on both sides of a threshold of type II, and Δ."""
        above, below = (
            [self.known.moved(critical, side * math.exp(each)) for each in logarithms]
            for side, logarithms in ((1, LOG_DISTANCES), (-1, LOG_DISTANCES_BELOW))
        )
        fit, log_scale = _FITS[self.at(critical).matter.values.dtype], math.log(self.known.scale)
        # A late start takes the state to be linear in the amplitude, with all else the same.
        nearest = [above[-1], below[-1]] if self.vary == "amplitude" and not self.known.until else []
        with closing(self.runs_around(above + below, nearest)) as trials:
            yield from self.approach("scaling_trials", islice(trials, len(above)), collapse=True)
            masses = np.array([trial.first_trapped_mass for trial in self.known.scaling_trials])
            if masses[-1] > masses[0] / 10:
                raise NoAnswer(
                    "The black hole's mass does not vanish at this threshold, so there is no power law."
                )
            self.known = replace(self.known, type=2, scaling=fit(LOG_DISTANCES + log_scale, np.log(masses)))
            charges = np.abs([trial.first_trapped_charge or 0 for trial in self.known.scaling_trials])
            if charges.all():
                self.known = replace(self.known, charge=fit(LOG_DISTANCES + log_scale, np.log(charges)))
            assert self.known.lower is not None
            if (echoes := measure_echoes(self.at(self.known.lower))) is None:
                raise NoAnswer("The near-critical run shows no full echo, so Δ cannot be measured.")
            self.known = replace(self.known, echoes=echoes)
            yield from self.approach("curvature_trials", trials, collapse=False)
        curvatures = np.array([trial.peak_curvature for trial in self.known.curvature_trials])
        self.known = replace(
            self.known, curvature=fit(LOG_DISTANCES_BELOW + log_scale, -np.log(curvatures) / 2)
        )

    def has_mass_gap(self) -> bool:
        """Return whether the holes stay heavy as the threshold is approached, which makes it of type I."""
        assert self.known.upper is not None
        further = self.note("search_trials", self.run(self.known.moved(self.known.upper, _DISTANCE_FOR_TYPE)))
        lightest = min(each.first_trapped_mass or math.inf for each in self.known.search_trials)
        return lightest > _LEAST_SHARE_OF_GAP * (further.first_trapped_mass or 0)

    def measure_lingering(self, critical: float) -> Iterator[None]:
        """Measure the mass gap of a threshold of type I, and the growth rate of its unstable star."""
        values = [self.known.moved(critical, math.exp(each)) for each in _LOG_DISTANCES_OF_LIFETIMES]
        with closing(self.runs_around(values, [])) as trials:
            yield from self.approach("scaling_trials", trials, collapse=True)
        if (nearest := self.known.scaling_trials[-1]).t > _IN_GOOD_TIME * nearest.problem.t_end:
            raise NoAnswer(
                f"The runs near this threshold collapse only just by t = {nearest.problem.t_end:g}, so it is "
                "the end time that sets it. Its type can be told only with a later t_end."
            )
        self.known = replace(self.known, type=1, mass_gap=run_trial(nearest.problem).black_hole_mass)
        both = [
            self.known.moved(critical, side * math.exp(_LOG_DISTANCES_OF_LIFETIMES[-1])) for side in (1, -1)
        ]
        end = min(_AFTER_LINGERING * nearest.t, nearest.problem.t_end)
        with side_by_side(lambda value: central_history(self.at(value).varied(t_end=end)), both) as histories:
            self.known = replace(self.known, lingering=tuple(histories))
        lifetimes = np.array([trial.lifetime for trial in self.known.scaling_trials])
        law = fit_scaling(_LOG_DISTANCES_OF_LIFETIMES + math.log(self.known.scale), lifetimes)
        if law.uncertainty > -law.gamma / 4:
            raise NoAnswer(
                "The lifetime does not grow steadily towards this threshold, so it has no growth rate."
            )
        self.known = replace(self.known, lifetime=law)

    def stages(self, digits: int, scaling: bool) -> Iterator[None]:
        """Go through the search, its accuracy and any laws of the threshold."""
        lingers = False
        if scaling:
            yield from self.find_bracket()
            if self.known.until:  # a mass gap shows by the eighth digit, and further ones take ever longer
                yield from self.narrow(DEFAULT_DIGITS)
                lingers = self.has_mass_gap()
        if not lingers:
            yield from self.narrow(int(DIGITS.high) if scaling else digits)
        critical, width = self.known.value, self.known.width
        assert critical is not None and width is not None
        yield from self.estimate_accuracy(critical, width)
        if scaling:
            yield from (self.measure_lingering(critical) if lingers else self.measure_power_laws(critical))

    def results(self, digits: int, scaling: bool) -> Iterator[Threshold]:
        began = time.perf_counter()
        try:
            for _ in self.stages(digits, scaling):
                yield replace(self.known, seconds=time.perf_counter() - began)
        except NoAnswer as reason:
            self.known = replace(self.known, failure=str(reason))
        yield replace(self.known, seconds=time.perf_counter() - began)


def bracket(problem: Problem, digits: int) -> Iterator[Threshold]:
    """Yield the steps of the search alone. It raises NoAnswer where `find_threshold` reports a failure."""
    search = Search(problem)
    return (search.known for _ in search.narrow(digits))


def find_threshold(
    problem: Problem,
    *,
    digits: int = DEFAULT_DIGITS,
    scaling: bool = False,
    vary: str = "amplitude",
    between: Sequence[float] = (),
) -> Iterator[Threshold]:
    """Bracket the threshold and narrow the bracket, yielding what is known after each run.

    Runs use the problem's own mesh and end time; `for_study` chooses good ones. With `scaling` the bracket
    is narrowed as far as the laws of its type need: to 8 digits for type I, and to all 13 for type II.
    """
    if scaling and digits not in (DEFAULT_DIGITS, DIGITS.high):
        sentence = "digits has no effect with scaling, which chooses the number of digits by itself."
        show_warnings([LabWarning(Concern.IDLE_SETTING, sentence)])
    return _Experiment(problem, vary, between).results(DIGITS.checked("digits", digits), scaling)

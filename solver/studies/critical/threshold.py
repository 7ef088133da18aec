"""The value of a setting at which collapse begins, and the critical phenomena around it."""

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ...model.limits import ANY, Limit
from ...model.problem import Problem, offers_remedies
from ...model.python_warnings import show_warnings
from ...model.refusals import Refusal, TrappedData
from ...model.settings import LIMITS
from ...model.warnings import USE_OPEN_SPACE, Concern, LabWarning
from ...runs.outcomes import Fate, Stop
from ..parallel import side_by_side
from ..trial import Checkpoint, Trial, central_history, run_to_fate, run_trial
from ..variation import check_has_effect, ever_further, usual_range, value_of, variable_named
from .aim import Aim, unit_amplitude
from .echoes import measure_echoes
from .findings import Threshold
from .late_start import late_start
from .scaling import LOG_DISTANCES, LOG_DISTANCES_BELOW, fit_scaling, fit_twisted_scaling

DIGITS = Limit(1, 13, whole=True)
DEFAULT_DIGITS = 8
_WEAKEST, _STRONGEST = 1e-12, 100  # in the problem's own unit of amplitude
_TIGHTER = 30
_FITS = {float: fit_scaling, complex: fit_twisted_scaling}  # by the type of the field's values
# From this distance to the eighth digit, Choptuik's law makes a hole 70 times lighter.
_DISTANCE_FOR_TYPE, _LEAST_SHARE_OF_GAP = 1e-3, 0.3
_LOG_DISTANCES_OF_LIFETIMES = np.linspace(-6.5, -15, 18)
_AFTER_LINGERING = 1.3  # times the longest lifetime, for a picture of both fates
_IN_GOOD_TIME = 0.95  # of the end time


class NoAnswer(ValueError):
    """The study cannot go on without guessing."""


@offers_remedies
def check_has_threshold(problem: Problem) -> None:
    """Refuse a problem whose family has no one threshold."""
    if problem.boundary.closing_time:
        sentence = "In a mirror every field collapses in the end, so there is no threshold."
        raise Refusal(Concern.BOUNDARY, sentence, USE_OPEN_SPACE)
    problem.check_boundary_for_matter()


def _can_stay(problem: Problem) -> bool:
    return not problem.matter.potential.always_settles


def checked_bracket(name: str, ends: Sequence[float]) -> tuple[float, ...]:
    """Return the two ends of a first bracket, or none."""
    if len(ends) not in (0, 2) or len({*ends}) < len(ends):
        raise ValueError(f"{name} must be two different numbers")
    return tuple(ANY.checked(name, end) for end in ends)


class _Search:
    """Finds one threshold. What it knows so far is in `known`, and its methods pause after each run."""

    def __init__(self, problem: Problem, vary: str = "amplitude", between: Sequence[float] = ()) -> None:
        self.vary, self.between = variable_named("vary", vary), checked_bracket("between", between)
        check_has_threshold(problem)
        for end in self.between:
            check_has_threshold(problem.varied(**{self.vary: end}))
        if self.vary != "amplitude":
            check_has_effect(
                problem, self.vary, max(self.between or usual_range(problem, self.vary), key=abs)
            )
        self.problem, self.known = problem, Threshold(vary=self.vary)
        self._trapped_at = math.nan

    def at(self, value: float) -> Problem:
        return self.problem.varied(**{self.vary: value})

    def run(self, value: float, run: Callable[[Problem], Trial] = run_to_fate) -> Trial:
        try:
            return run(self.at(value))
        except TrappedData:
            raise  # which is above any threshold
        except ValueError as error:
            reason = error.args[0].rstrip(".")
            raise NoAnswer(f"No run is possible at {self.vary} {value:g}: {reason}.") from None

    def note(self, stage: str, trial: Trial) -> Trial:
        """Add a run to those of a stage, and end the study unless it says whether the field collapses."""
        self.known = replace(self.known, **{stage: (*getattr(self.known, stage), trial)})  # type: ignore[arg-type]
        if _can_stay(trial.problem):
            self.known = replace(self.known, until=trial.problem.t_end)
        run = f"The run at {self.vary} {self.known.value_in(trial)!r}"
        if not trial.resolved:
            raise NoAnswer(f"{run} is unresolved (mass error {trial.mass_error:.1e}): tighten the tolerance.")
        if not (trial.fate.is_final or (_can_stay(trial.problem) and trial.stop is Stop.FINISHED)):
            raise NoAnswer(
                f"{run} is still undecided at t = {trial.t:.6g}. {trial.stop and trial.stop.message}"
            )
        return trial

    def place(self, value: float) -> None:
        """Run at a value, and make that the bracket's end on its own side."""
        try:
            collapses = self.note("search_trials", self.run(value)).fate is Fate.COLLAPSES
        except TrappedData:
            collapses, self._trapped_at = True, value
        self.known = replace(self.known, upper=value) if collapses else replace(self.known, lower=value)

    def bracketing_amplitudes(self) -> Iterator[float]:
        """Yield ever stronger amplitudes while the field does not collapse, or else ever weaker ones."""
        unit = unit_amplitude(self.problem)
        yield self.problem.amplitude or 1e-3 * unit
        while True:
            lower, upper = self.known.lower, self.known.upper
            stride = 2.0 ** max(len(self.known.search_trials), 1)
            if lower is not None:
                if lower / unit >= _STRONGEST:
                    raise NoAnswer(
                        f"No threshold in range: every amplitude tried, up to {lower:g}, disperses."
                    )
                yield unit * min(lower / unit * stride, _STRONGEST * (1 + 1e-13))
            elif upper is not None:
                if upper / unit <= _WEAKEST:
                    raise NoAnswer(
                        f"No threshold in range: every amplitude tried, down to {upper:g}, collapses."
                    )
                yield upper / stride

    def possible_values(self) -> Iterator[float]:
        """Yield values ever further from the problem's own, without those that make no problem."""
        for value in ever_further(self.problem, self.vary):
            try:
                self.at(value).check_can_run()
            except TrappedData:
                pass  # which counts as a collapse
            except ValueError:
                if value != value_of(self.problem, self.vary):  # for the problem itself, its run says why
                    continue
            yield value

    def find_bracket(self) -> Iterator[None]:
        """Find a value on each side of the threshold."""
        # A star's amplitude has narrow limits, and chooses another star instead of scaling one.
        is_strength = self.vary == "amplitude" and self.problem.profile != "star"
        tried = []
        for value in self.between or (
            self.bracketing_amplitudes() if is_strength else self.possible_values()
        ):
            self.place(value)
            tried.append(value)
            lower, upper = self.known.lower, self.known.upper
            if lower is not None and upper is not None and lower * upper <= 0:
                self.known = replace(self.known, _first_width=abs(upper - lower))
            yield
            if lower is not None and upper is not None:
                return
        fate = "collapses" if self.known.lower is None else "does not collapse"
        raise NoAnswer(
            f"No threshold in range: the field {fate} at any {self.vary} tried, from {min(tried):g} to "
            f"{max(tried):g}. Give another first bracket."
        )

    def narrow(self, digits: int) -> Iterator[None]:
        """Bracket the threshold, and narrow the bracket to so many digits."""
        if self.known.width is None:
            yield from self.find_bracket()
        aim = Aim(10.0**-digits)
        while (self.known.width or 0) > 10.0**-digits:
            self.place(aim.next_value(self.known))
            yield
        if self.known.upper == self._trapped_at and digits > 1:
            raise NoAnswer(
                f"No threshold: the data disperse until, at {self._trapped_at:g}, they are trapped from the "
                "start."
            )

    def _likely_shift(self, tighter: Trial, critical: float, width: float) -> float:
        """Return the logarithm of the distance at which the search's runs went as deep as this one did."""
        distances = (
            abs(self.known.value_in(each) - critical) / self.known.scale for each in self.known.search_trials
        )
        depths = [
            (trial.peak_curvature or 0, math.log10(max(distance, width / 2)))
            for trial, distance in zip(self.known.search_trials, distances, strict=True)
        ]
        curvatures, logarithms = np.array(sorted(depths)).T + np.array([[1e-300], [0]])
        return float(np.interp(math.log(tighter.peak_curvature or 1e-300), np.log(curvatures), logarithms))

    def estimate_accuracy(self, critical: float, width: float) -> Iterator[None]:
        """Find a power of ten, no finer than the bracket, that holds a tighter mesh's threshold too."""
        tolerance = max(self.problem.tolerance / _TIGHTER, LIMITS["tolerance"].low)
        if tolerance > self.problem.tolerance / 2:
            return

        def tighter(value: float) -> Trial:
            return self.run(value, lambda problem: run_to_fate(problem.varied(tolerance=tolerance)))

        # A lingering field has no depth that tells how far off it is, so both sides are tried at once.
        sides, likely = [-1, 1], math.log10(self.problem.tolerance)
        if not self.known.until:
            first = self.note("accuracy_trials", tighter(critical))
            sides, likely = (
                [-1 if first.fate is Fate.COLLAPSES else 1],
                self._likely_shift(first, critical, width),
            )
        for power in range(min(math.ceil(max(likely, math.log10(width))), 0), 1):
            yield
            values = [self.known.moved(critical, side * 10.0**power) for side in sides if power]
            with side_by_side(tighter, values) as trials:
                fates = [self.note("accuracy_trials", trial).fate for trial in trials]
            sides = [
                side
                for side, fate in zip(sides, fates, strict=False)
                if (fate is Fate.COLLAPSES) != (side > 0)
            ]
            if not sides:
                self.known = replace(self.known, accuracy=10.0**power)
                return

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
                raise NoAnswer(
                    f"{self.vary.capitalize()} {self.known.value_in(trial)!r} "
                    f"{'does not collapse' if collapse else 'collapses'} although it is on the other side of "
                    "the bracket: the threshold is blurred at this tolerance, so tighten it."
                )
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
    search = _Search(problem)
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
        sentence = f"digits has no effect with scaling, which takes all {DIGITS.high}."
        show_warnings([LabWarning(Concern.IDLE_SETTING, sentence)])
    return _Search(problem, vary, between).results(DIGITS.checked("digits", digits), scaling)

"""The search for a threshold: a first bracket, its narrowing, and how far it can be trusted."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...model.limits import ANY
from ...model.problem import Problem, offers_remedies
from ...model.refusals import Refusal, TrappedData
from ...model.settings import LIMITS
from ...model.warnings import USE_OPEN_SPACE, Concern
from ...runs.outcomes import Fate, Stop
from ..parallel import side_by_side
from ..trial import Trial, run_to_fate
from ..variation import check_has_effect, ever_further, usual_range, value_of, variable_named
from .aim import Aim, unit_amplitude
from .findings import Threshold

_WEAKEST, _STRONGEST = 1e-12, 100  # in the problem's own unit of amplitude
_TIGHTER = 30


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


class Search:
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
        """Return the problem with the varied setting at a value."""
        return self.problem.varied(**{self.vary: value})

    def run(self, value: float, run: Callable[[Problem], Trial] = run_to_fate) -> Trial:
        """Run at a value. A problem that cannot be run there ends the study, unless it is trapped."""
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

    @property
    def _tighter_tolerance(self) -> float:
        return max(self.problem.tolerance / _TIGHTER, LIMITS["tolerance"].low)

    def _run_tighter(self, value: float) -> Trial:
        return self.run(value, lambda problem: run_to_fate(problem.varied(tolerance=self._tighter_tolerance)))

    def why_on_wrong_side(self, trial: Trial) -> str:
        """Explain a run that lies on one side of the bracket, but has the fate of the other."""
        known, collapses = self.known, trial.fate is Fate.COLLAPSES
        assert known.value is not None
        value = known.value_in(trial)
        surprise = (
            f"{self.vary.capitalize()} {value!r} {'collapses' if collapses else 'does not collapse'} "
            "although it is on the other side of the bracket"
        )
        # Nearer to the threshold than its accuracy, the mesh alone can decide the fate.
        is_beyond_accuracy = abs(value - known.value) > (known.accuracy or math.inf) * known.scale
        if is_beyond_accuracy and (self._run_tighter(value).fate is Fate.COLLAPSES) == collapses:
            return (
                f"{surprise}, and a tighter tolerance agrees. So the fate changes more than once here. The "
                "bracket holds one of several thresholds, which lie too close together to show their laws."
            )
        return f"{surprise}: the threshold is blurred at this tolerance, so tighten it."

    def estimate_accuracy(self, critical: float, width: float) -> Iterator[None]:
        """Find a power of ten, no finer than the bracket, that holds a tighter mesh's threshold too."""
        if self._tighter_tolerance > self.problem.tolerance / 2:
            return
        # A lingering field has no depth that tells how far off it is, so both sides are tried at once.
        sides, likely = [-1, 1], math.log10(self.problem.tolerance)
        if not self.known.until:
            first = self.note("accuracy_trials", self._run_tighter(critical))
            sides, likely = (
                [-1 if first.fate is Fate.COLLAPSES else 1],
                self._likely_shift(first, critical, width),
            )
        for power in range(min(math.ceil(max(likely, math.log10(width))), 0), 1):
            yield
            values = [self.known.moved(critical, side * 10.0**power) for side in sides if power]
            with side_by_side(self._run_tighter, values) as trials:
                fates = [self.note("accuracy_trials", trial).fate for trial in trials]
            sides = [
                side
                for side, fate in zip(sides, fates, strict=False)
                if (fate is Fate.COLLAPSES) != (side > 0)
            ]
            if not sides:
                self.known = replace(self.known, accuracy=10.0**power)
                return

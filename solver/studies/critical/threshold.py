"""The amplitude between dispersal and collapse, and the critical phenomena around it."""

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np

from ...common.display import Displayed
from ...common.documented import public
from ...common.text import Lines, number, study_table
from ...model.cautioned import Cautioned
from ...model.limits import Limit
from ...model.problem import Problem, offers_remedies
from ...model.python_warnings import show_warnings
from ...model.refusals import Refusal, TrappedData
from ...model.settings import LIMITS
from ...model.warnings import USE_OPEN_SPACE, Concern, LabWarning
from ...runs.outcomes import Fate
from ..parallel import side_by_side
from ..published import CHARGE_EXPONENT, DELTA, GAMMA
from ..trial import Checkpoint, Trial, run_to_fate
from .aim import Aim, unit_amplitude
from .echoes import Echoes, measure_echoes
from .late_start import late_start
from .scaling import (
    LOG_DISTANCES,
    LOG_DISTANCES_BELOW,
    Scaling,
    fit_scaling,
    fit_twisted_scaling,
)

DIGITS = Limit(1, 13, whole=True)
DEFAULT_DIGITS = 8
_WEAKEST, _STRONGEST = 1e-12, 100  # in the problem's own unit of amplitude
_TIGHTER = 30
_FITS = {float: fit_scaling, complex: fit_twisted_scaling}  # by the type of the field's values


@dataclass(frozen=True)
class Threshold(Displayed, Cautioned):
    """What `find_threshold` knows so far. A result is None until it has been found.

    Attributes:
        lower: An amplitude at which the field disperses. For negative amplitudes, it is the smaller in size.
        upper: An amplitude at which the field collapses.
        accuracy: A tighter tolerance moves the threshold by less than this share of it.
        scaling: The power law of the black holes' masses above the threshold.
        curvature: The power law of 1/√R below the threshold, where R is the peak curvature at the centre.
        charge: The power law of the black holes' charges, if they have any.
        echoes: The echoes of the run nearest to the threshold.
        failure: Why the study ended early, or None.
        search_trials: The runs that narrowed the bracket from `lower` to `upper`.
        accuracy_trials: The runs that measured `accuracy`.
        scaling_trials: The runs that `scaling` was fitted to.
        curvature_trials: The runs that `curvature` was fitted to.
        seconds: How long the study has taken.
    """

    lower: float | None = None
    upper: float | None = None
    accuracy: float | None = None
    scaling: Scaling | None = None
    echoes: Echoes | None = field(default=None, repr=False)
    failure: str | None = None
    search_trials: tuple[Trial, ...] = field(default=(), repr=False)
    accuracy_trials: tuple[Trial, ...] = field(default=(), repr=False)
    scaling_trials: tuple[Trial, ...] = field(default=(), repr=False)
    seconds: float = 0.0
    curvature: Scaling | None = None
    curvature_trials: tuple[Trial, ...] = field(default=(), repr=False)
    charge: Scaling | None = None
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False, compare=False)

    @property
    @public
    def runs(self) -> int:
        """How many runs the study has made."""
        return len(
            self.search_trials + self.accuracy_trials + self.scaling_trials + self.curvature_trials
        ) + (self.echoes is not None)

    @property
    @public
    def amplitude(self) -> float | None:
        """The best estimate of the threshold, which is halfway between `lower` and `upper`."""
        return None if self.lower is None or self.upper is None else (self.lower + self.upper) / 2

    @property
    @public
    def width(self) -> float | None:
        """The distance from `lower` to `upper`, as a share of `upper`."""
        return None if self.lower is None or self.upper is None else (self.upper - self.lower) / self.upper

    def findings(self) -> Lines:
        """Return a label and a value for each thing found so far."""
        ends = (("disperses at A", self.lower), ("collapses at A", self.upper))
        found = [(label, number(value)) for label, value in ends if value is not None]
        if self.width is not None:
            found.append(("bracket's width", f"{self.width:.1e} of A*"))
        if self.accuracy is not None:
            found.append(("accuracy", f"{self.accuracy:.0e} of A* (by a tighter tolerance)"))
        if law := self.scaling:
            found.append(("γ from masses", f"{law.gamma:.4f} ± {law.uncertainty:.4f} (published {GAMMA})"))
            found.append(("wiggle's period", f"{law.period:.2f}"))
        if law := self.charge:
            found.append(
                (
                    "charge's exponent",
                    f"{law.gamma:.3f} ± {law.uncertainty:.3f} (published {CHARGE_EXPONENT})",
                )
            )
        if law := self.curvature:
            found.append(("γ from curvature", f"{law.gamma:.4f} ± {law.uncertainty:.4f}"))
        if echoes := self.echoes:
            found.append(("Δ", f"{echoes.delta:.4f} ± {echoes.uncertainty:.4f} (published {DELTA})"))
        return found

    def __str__(self) -> str:
        return study_table(self.findings(), self.failure, self.seconds, f"{self.runs} runs")


class NoAnswer(ValueError):
    """The study cannot go on without guessing."""


def _require_fate(trial: Trial) -> None:
    run = f"The run at amplitude {trial.problem.amplitude!r}"
    if not trial.resolved:
        raise NoAnswer(f"{run} is unresolved (mass error {trial.mass_error:.1e}): tighten the tolerance.")
    if trial.fate is Fate.UNDECIDED:
        raise NoAnswer(f"{run} is still undecided at t = {trial.t:.6g}. {trial.stop and trial.stop.message}")


def _run(problem: Problem, amplitude: float, run: Callable[[Problem], Trial] = run_to_fate) -> Trial:
    try:
        return run(problem.varied(amplitude=amplitude))
    except TrappedData:
        raise  # which is above any threshold
    except ValueError as error:
        raise NoAnswer(
            f"No run is possible at amplitude {amplitude:g}: {error.args[0].rstrip('.')}."
        ) from None


def _runs_around(
    problem: Problem, amplitudes: list[float], nearest: list[float]
) -> Generator[Trial, None, None]:
    """Yield the runs in order. Those of the two `nearest` come first, and give the others a late start."""
    tracks: dict[float, list[Checkpoint]] = {amplitude: [] for amplitude in nearest}

    def tracked(amplitude: float) -> Trial:
        return _run(problem, amplitude, partial(run_to_fate, checkpoints=tracks[amplitude]))

    with side_by_side(tracked, nearest) as pair:
        made = dict(zip(nearest, pair, strict=True))

    def started_late(amplitude: float) -> Trial:
        return made.get(amplitude) or _run(
            problem, amplitude, lambda each: run_to_fate(late_start(each, *tracks.values()))
        )

    with side_by_side(started_late, amplitudes) as trials:
        yield from trials


@offers_remedies
def check_has_threshold(problem: Problem) -> None:
    """Refuse a problem whose family has no one amplitude between dispersal and collapse."""
    if problem.boundary.closing_time:
        sentence = "In a mirror every field collapses in the end, so there is no threshold."
        raise Refusal(Concern.BOUNDARY, sentence, USE_OPEN_SPACE)
    problem.matter.require("threshold")
    problem.check_boundary_for_matter()


class _Search:
    def __init__(self, problem: Problem) -> None:
        check_has_threshold(problem)
        self.problem = problem
        self.known = Threshold()
        self.fit = _FITS[problem.matter.values.dtype]

    def note(self, stage: str, trial: Trial) -> Trial:
        self.known = replace(self.known, **{stage: (*getattr(self.known, stage), trial)})  # type: ignore[arg-type]
        _require_fate(trial)
        return trial

    def bracketing_amplitude(self, unit: float) -> float:
        lower, upper = self.known.lower, self.known.upper
        stride = 2.0 ** max(len(self.known.search_trials), 1)
        if lower is not None:
            if lower / unit >= _STRONGEST:
                raise NoAnswer(f"No threshold in range: every amplitude tried, up to {lower:g}, disperses.")
            return unit * min(lower / unit * stride, _STRONGEST * (1 + 1e-13))
        if upper is not None:
            if upper / unit <= _WEAKEST:
                raise NoAnswer(f"No threshold in range: every amplitude tried, down to {upper:g}, collapses.")
            return upper / stride
        return self.problem.amplitude or 1e-3 * unit

    def narrow(self, digits: int) -> Iterator[None]:
        """Bracket the threshold and narrow the bracket to so many digits, pausing after each run."""
        aim, unit, trapped = Aim(10.0**-digits), unit_amplitude(self.problem), math.nan
        while self.known.width is None or self.known.width > 10.0**-digits:
            lower, upper = self.known.lower, self.known.upper
            if lower is None or upper is None:
                amplitude = self.bracketing_amplitude(unit)
            else:
                amplitude = aim.next_amplitude(lower, upper, self.known.search_trials)
            try:
                trial = self.note("search_trials", _run(self.problem, amplitude))
            except TrappedData:
                trial, trapped = None, amplitude
            if trial is None or trial.fate is Fate.COLLAPSES:
                self.known = replace(self.known, upper=amplitude)
            else:
                self.known = replace(self.known, lower=amplitude)
            yield
        if self.known.upper == trapped and digits > 1:
            raise NoAnswer(
                f"No threshold: the data disperse until, at {trapped:g}, they are trapped from the start."
            )

    def estimate_accuracy(self, critical: float, width: float) -> Iterator[None]:
        """Find a power of ten, no finer than the bracket, that holds a tighter mesh's threshold too."""
        tolerance = max(self.problem.tolerance / _TIGHTER, LIMITS["tolerance"].low)
        if tolerance > self.problem.tolerance / 2:
            return
        tighter = self.problem.varied(tolerance=tolerance)
        first = self.note("accuracy_trials", _run(tighter, critical))
        side, beyond = (-1, Fate.DISPERSES) if first.fate is Fate.COLLAPSES else (1, Fate.COLLAPSES)
        # That run went about as deep as the search's runs did at the same distance from their threshold.
        depths = [
            (
                trial.peak_curvature or 0,
                math.log10(max(abs(trial.problem.amplitude / critical - 1), width / 2)),
            )
            for trial in self.known.search_trials
        ]
        curvatures, distances = np.array(sorted(depths)).T + np.array([[1e-300], [0]])
        likely = np.interp(math.log(first.peak_curvature or 1e-300), np.log(curvatures), distances)
        for power in range(min(math.ceil(max(likely, math.log10(width))), 0), 1):
            yield
            if (
                not power
                or self.note("accuracy_trials", _run(tighter, critical * (1 + side * 10.0**power))).fate
                is beyond
            ):
                self.known = replace(self.known, accuracy=10.0**power)
                return

    def approach(self, stage: str, trials: Iterable[Trial], fate: Fate) -> Iterator[None]:
        for trial in trials:
            if self.note(stage, trial).fate is not fate:
                raise NoAnswer(
                    f"Amplitude {trial.problem.amplitude!r} {trial.fate} although it is on the other side "
                    "of the bracket: the threshold is blurred at this tolerance, so tighten it."
                )
            yield

    def measure_scaling(self, critical: float, above: Iterable[Trial]) -> Iterator[None]:
        yield from self.approach("scaling_trials", above, Fate.COLLAPSES)
        masses = np.array([trial.first_trapped_mass for trial in self.known.scaling_trials])
        if masses[-1] > masses[0] / 10:
            raise NoAnswer(
                "The black hole's mass does not vanish at this threshold, so there is no power law."
            )
        law = self.fit(LOG_DISTANCES + math.log(abs(critical)), np.log(masses))
        self.known = replace(self.known, scaling=law)
        if (
            charges := np.abs([trial.first_trapped_charge or 0 for trial in self.known.scaling_trials])
        ).all():
            law = self.fit(LOG_DISTANCES + math.log(abs(critical)), np.log(charges))
            self.known = replace(self.known, charge=law)

    def measure_curvature(self, critical: float, below: Iterable[Trial]) -> Iterator[None]:
        yield from self.approach("curvature_trials", below, Fate.DISPERSES)
        curvatures = np.array([trial.peak_curvature for trial in self.known.curvature_trials])
        law = self.fit(LOG_DISTANCES_BELOW + math.log(abs(critical)), -np.log(curvatures) / 2)
        self.known = replace(self.known, curvature=law)

    def stages(self, digits: int, scaling: bool) -> Iterator[None]:
        """Go through the search, its accuracy and any power laws and echoes, pausing after each run."""
        yield from self.narrow(int(DIGITS.high) if scaling else digits)
        critical, width = self.known.amplitude, self.known.width
        assert critical is not None and width is not None
        yield from self.estimate_accuracy(critical, width)
        if not scaling:
            return
        above = (critical * (1 + np.exp(LOG_DISTANCES))).tolist()
        below = (critical * (1 - np.exp(LOG_DISTANCES_BELOW))).tolist()
        with closing(_runs_around(self.problem, above + below, [above[-1], below[-1]])) as trials:
            yield from self.measure_scaling(critical, islice(trials, len(LOG_DISTANCES)))
            echoes = measure_echoes(self.problem.varied(amplitude=self.known.lower))
            if echoes is None:
                raise NoAnswer("The near-critical run shows no full echo, so Δ cannot be measured.")
            self.known = replace(self.known, echoes=echoes)
            yield from self.measure_curvature(critical, trials)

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
    problem: Problem, *, digits: int = DEFAULT_DIGITS, scaling: bool = False
) -> Iterator[Threshold]:
    """Bracket the amplitude and narrow the bracket, yielding what is known after each run.

    Runs use the problem's own mesh and end time; `for_study` chooses good ones. With `scaling` the bracket
    is narrowed to all 13 digits, which the measurements of γ and Δ need.
    """
    if scaling and digits not in (DEFAULT_DIGITS, DIGITS.high):
        show_warnings(
            [
                LabWarning(
                    Concern.IDLE_SETTING, f"digits has no effect with scaling, which takes all {DIGITS.high}."
                )
            ]
        )
    return _Search(problem).results(DIGITS.checked("digits", digits), scaling)

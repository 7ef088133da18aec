"""What a distant observer receives: the burst, the ringdown and the tail."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.display import Displayed
from ...common.documented import public
from ...common.text import Lines, measured, study_table
from ...model.cautioned import Cautioned
from ...model.problem import Problem, offers_remedies
from ...model.refusals import Refusal, remedies_tried_by
from ...model.warnings import USE_OPEN_SPACE, Concern, LabWarning
from ...runs.evolution import evolve
from ...runs.outcomes import Fate
from ...runs.recording import Recording
from ...runs.snapshot import Snapshot
from ..published import RINGDOWN, TAIL_EXPONENT
from ..trial import for_open_study, run_trial
from .ringdown import (
    LATEST_START,
    WINDOW,
    Ringdown,
    Tail,
    fit_complex_ringdown,
    fit_ringdown,
    fit_tail,
)

_EARLY_SAMPLES, _LATE_SAMPLES = 500, 120
_MASSES_BEFORE_SETTLING = 70  # the last burst lies within this time before the mass has settled
_TAIL_STARTS, _TAIL_LENGTH = 3, 6  # in units of the time when all else is over; in units of its own start
_MASSES_TO_SETTLE = 50  # from its forming, unless the rest of the field takes longer to pass
_RINGING, _QUIET = 55, 1e-3  # how long a hole rings, in masses; and a share of the largest news
_SAMPLES_PER_REPORT = 150


@dataclass(frozen=True, eq=False)
class Signal(Displayed, Cautioned):
    """What `measure_signal` knows so far. A number is None until it has been measured.

    Attributes:
        recording: The run. Its history has the signal over time.
        final_mass: The black hole's mass M, or 0 if no hole forms.
        final_mass_uncertainty: How far `final_mass` may be off.
        reason: Why a frequency or the tail's exponent is missing, or None.
        failure: Why nothing could be measured, or None.
        seconds: How long the study has taken.
    """

    recording: Recording = field(default_factory=Recording, repr=False)
    final_mass: float | None = None
    final_mass_uncertainty: float | None = None
    quiet_from: float = 0.0  # when the burst and any ringing have given way to the tail
    ringdown: Ringdown | None = None
    tail: Tail | None = None
    reason: str | None = None
    failure: str | None = None
    seconds: float = 0.0
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False, compare=False)

    @property
    @public
    def omega_real(self) -> float | None:
        """The real part of Mω, where the hole rings as exp(−iωt). It has no unit."""
        return self.ringdown.omega.real if self.ringdown else None

    @property
    @public
    def omega_imag(self) -> float | None:
        """The imaginary part of Mω, which is negative because the ringing dies away."""
        return self.ringdown.omega.imag if self.ringdown else None

    @property
    @public
    def omega_real_uncertainty(self) -> float | None:
        """How far `omega_real` may be off."""
        return self.ringdown.uncertainty.real if self.ringdown else None

    @property
    @public
    def omega_imag_uncertainty(self) -> float | None:
        """How far `omega_imag` may be off."""
        return self.ringdown.uncertainty.imag if self.ringdown else None

    @property
    @public
    def tail_exponent(self) -> float | None:
        """The power of time with which the signal fades in the end."""
        return self.tail.exponent if self.tail else None

    @property
    @public
    def tail_exponent_uncertainty(self) -> float | None:
        """How far `tail_exponent` may be off."""
        return self.tail.uncertainty if self.tail else None

    @property
    @public
    def final_charge(self) -> float | None:
        """The charge that stays in the black hole."""
        return None if self.final_mass is None else self.recording.snapshots[-1].black_hole_charge or 0.0

    @property
    @public
    def charge_radiated(self) -> float | None:
        """The charge that has left for infinity, or None if the field has no charge."""
        if self.final_mass is None or "charge" not in (history := self.recording.history):
            return None
        return float(history["charge"][0] - history["charge"][-1])

    def findings(self) -> Lines:
        """Return a label and a value for each thing found so far."""
        found = []
        if self.final_mass is not None:
            mass = (
                measured(self.final_mass, self.final_mass_uncertainty or 0)
                if self.final_mass
                else "0: no black hole"
            )
            found += [
                ("final mass", mass),
                ("radiated", f"{self.recording.snapshots[-1].radiated:.3%} of the mass"),
            ]
        if self.charge_radiated is not None:
            found.append(("final charge", f"{self.final_charge:.6g}"))
            found.append(
                (
                    "charge that left",
                    f"{self.charge_radiated:.6g} of {self.recording.snapshots[0].charge:.6g}",
                )
            )
        if ring := self.ringdown:
            source = "published" if self.charge_radiated is None else "without charge"
            for label, part in (("Re Mω", "real"), ("Im Mω", "imag")):
                value = measured(getattr(ring.omega, part), getattr(ring.uncertainty, part))
                found.append((label, f"{value} ({source} {getattr(RINGDOWN, part)})"))
        if tail := self.tail:
            found.append(
                (
                    "tail's exponent",
                    f"{measured(tail.exponent, tail.uncertainty)} (Price's law: {TAIL_EXPONENT})",
                )
            )
        return found

    def __str__(self) -> str:
        note = [("note", self.reason)] if self.reason else []
        return study_table([*self.findings(), *note], self.failure, self.seconds)


def _real_ringdown(recording: Recording, ringing: Array, mass: float, burst: float) -> Ringdown | None:
    t, signal = recording.history["t"], recording.history["signal"]
    even = _evenly(t, mass)
    return fit_ringdown(t[even], signal[even], mass, burst)


def _complex_ringdown(recording: Recording, ringing: Array, mass: float, burst: float) -> Ringdown | None:
    """Fit a complex signal. The history holds only its modulus, so it is taken from the snapshots."""
    seen = [*compress(recording.snapshots, np.isin(recording.history["t"], ringing))]
    signal = np.array([each._state.w_at(each.cells) for each in seen])
    return fit_complex_ringdown(np.array([each.t for each in seen]), signal, mass, burst)


class _Analysis(NamedTuple):
    """How the late signal is sampled and fitted."""

    samples_per_mass: int  # of the ringing; charge raises its note
    fit_ringdown: Callable[[Recording, Array, float, float], Ringdown | None]
    no_tail: str | None  # why no power law is fitted to the tail


_ANALYSES = {  # by the type of the field's values
    float: _Analysis(1, _real_ringdown, None),
    complex: _Analysis(
        2, _complex_ringdown, "The tail of a twisted field need not be a plain power, and is not fitted."
    ),
}


def _analysis_for(problem: Problem) -> _Analysis:
    return _ANALYSES[problem.matter.values.dtype]


def _ringing_times(problem: Problem, decided: float, mass: float) -> Array:
    first, last = max(decided - _MASSES_BEFORE_SETTLING * mass, 0), decided + (LATEST_START + WINDOW) * mass
    return np.arange(first, last, mass / _analysis_for(problem).samples_per_mass)


def _schedule(problem: Problem, decided: float, mass: float) -> tuple[Array, float]:
    """Return the times at which to sample the signal, and the time from which only the tail is left."""
    rung_down = decided + (LATEST_START + WINDOW) * mass
    tail_start = max(rung_down, _TAIL_STARTS * 2 * max(problem.boundary.data_radius, decided if mass else 0))
    end = min(
        tail_start * (1 if _analysis_for(problem).no_tail else _TAIL_LENGTH),
        problem.limit("t_end").high,
    )
    times = [np.linspace(0, decided, _EARLY_SAMPLES), np.geomspace(min(decided, end), end, 2 * _LATE_SAMPLES)]
    if mass:
        times.append(_ringing_times(problem, decided, mass))
    return np.unique(np.minimum(np.concatenate(times), end)), tail_start


def _evenly(t: Array, spacing: float) -> Array:
    """Return the indices of samples about `spacing` apart, so that no stretch outweighs another in a fit."""
    return np.unique(np.floor(t / spacing + 1e-6), return_index=True)[1]


def _with_fits(known: Signal, last: Snapshot, decided: float, tail_start: float, ringing: Array) -> Signal:
    """Add the final mass, the ringdown and the tail to a result, or the reasons why they are missing."""
    t, signal, news = (known.recording.history[name] for name in ("t", "signal", "news"))
    mass, ringdown = last.black_hole_mass or 0.0, None
    analysis = _analysis_for(last.problem)
    reasons = [] if mass else ["No black hole forms, so nothing rings."]
    if mass:
        strength = np.abs(news) * (t >= decided - _MASSES_BEFORE_SETTLING * mass)
        ringdown = analysis.fit_ringdown(known.recording, ringing, mass, float(t[strength.argmax()]))
        reasons += (
            [] if ringdown else ["The ringing is too weak, beside the rest of the signal, to be measured."]
        )
    tail = None if analysis.no_tail else fit_tail(t, signal, news, tail_start)
    if not tail:
        reasons.append(analysis.no_tail or "No steady power law shows within the time that can be computed.")
    loud = t[np.abs(news) > _QUIET * np.abs(news).max()]
    quiet_from = ringdown.start + _RINGING * mass if ringdown else float(loud[-1]) if len(loud) else 0.0
    return replace(
        known,
        final_mass=mass,
        final_mass_uncertainty=last.black_hole_mass_error
        or last.mass + last.mass_error * last._balances.scale,
        quiet_from=quiet_from,
        ringdown=ringdown,
        tail=tail,
        reason=" ".join(reasons) or None,
    )


def _results(problem: Problem) -> Iterator[Signal]:
    """Find the fate, run again with the right samples, and yield what is known as that goes on."""
    trial = run_trial(problem)
    if trial.fate is Fate.UNDECIDED:
        remedy = "run for longer" if trial.resolved else "tighten the tolerance"
        yield Signal(failure=f"The run is {trial.outcome} at t = {trial.t:.6g}: {remedy}.")
        return
    mass = trial.black_hole_mass or 0.0
    decided = min(trial.t, (trial.formed_at or trial.t) + _MASSES_TO_SETTLE * mass)
    times, tail_start = _schedule(problem, decided, mass)
    recording = Recording()
    for count, last in enumerate(evolve(problem.varied(t_end=times[-1]), times=times), 1):
        recording.append(last)
        if count % _SAMPLES_PER_REPORT == 0:
            yield Signal(recording.copy())
    if last.fate is Fate.UNDECIDED:
        yield Signal(recording, failure="The run became unresolved: tighten the tolerance.")
    else:
        yield _with_fits(
            Signal(recording), last, decided, tail_start, _ringing_times(problem, decided, mass or 1)
        )


@offers_remedies
def check_has_signal(problem: Problem) -> None:
    """Refuse a problem from which nothing would reach a distant observer."""
    if problem.boundary.closing_time:
        raise Refusal(
            Concern.BOUNDARY, "Nothing gets out of a mirror, so there is no signal.", USE_OPEN_SPACE
        )
    problem.matter.require("signal")
    for_open_study(problem).check_can_run()


def measure_signal(problem: Problem) -> Iterator[Signal]:
    """Open the boundary, choose an end time and fitting windows, and yield what is known as the run goes.

    It uses the problem's own mesh, and its end time only to wait for a fate; `for_study` chooses good ones.
    """
    check_has_signal(problem)
    if problem.inflow is not None:
        with remedies_tried_by(lambda changes: check_has_signal(problem.varied(**changes))):
            raise Refusal(
                Concern.BOUNDARY,
                "inflow cannot be given: the signal is measured in open space.",
                USE_OPEN_SPACE,
            )
    began, results = time.perf_counter(), _results(problem.varied(open=True))
    return (replace(known, seconds=time.perf_counter() - began) for known in results)

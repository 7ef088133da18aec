"""One run, taken only as far as a study needs."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Array
from ..common.documented import public
from ..model.assumptions import problem_warnings
from ..model.cautioned import Cautioned
from ..model.geometry import COLLAPSE_COMPACTNESS
from ..model.problem import Problem, offers_remedies
from ..model.settings import values_of
from ..model.warnings import Concern, LabWarning
from ..runs.evolution import Evolution
from ..runs.final_mass import SETTLED
from ..runs.outcomes import Fate, Stop
from ..runs.snapshot import Snapshot
from ..runs.warnings import about_resolution, about_stop
from .centre import Centre

# A high degree on few base cells is the quickest way to a fate.
STUDY_MESH = {"degree": 7, "cells": 8}
NEGLIGIBLE_SHARE = 1e-3  # of the mass, that a boundary cuts off
_RADII_TO_DECIDE = 40
_MASSES_TO_WATCH = 200
_STEPS_PER_LOOK, _STEPS_PER_CHECKPOINT = 32, 48
_FORMED = 1.01
_MOST_STEPS_TO_SETTLE = 250_000  # where a kink or a driven inflow keeps the steps as short as a tiny hole


@dataclass(frozen=True)
class Trial(Cautioned):
    """The outcome of one of a study's runs. The numbers of the black hole are None if there is none.

    Attributes:
        problem: The settings of the run.
        fate: What became of the field.
        resolved: Whether the run can be trusted.
        t: The Bondi time at which the run ended.
        mass_error: The estimate of the mass's relative error at that time.
        stop: Why the run ended.
        black_hole_mass: The mass that the black hole ends with.
        black_hole_mass_error: How far that may be off.
        black_hole_charge: The black hole's charge.
        collapse_time: The Bondi time at which 2m/r reached 0.99.
        first_trapped_mass: The mass inside the peak of 2m/r at that time. Only `find_threshold` measures it.
        first_trapped_charge: The same for the charge.
        lifetime: The time on the centre's clock then. Only `find_threshold` measures it.
        peak_curvature: The largest size of the Ricci scalar at the centre. Only `find_threshold` measures it.
    """

    problem: Problem
    fate: Fate
    resolved: bool
    black_hole_mass: float | None
    t: float
    mass_error: float
    stop: Stop | None
    black_hole_mass_error: float | None = None
    first_trapped_mass: float | None = None
    peak_curvature: float | None = None
    collapse_time: float | None = None
    formed_at: float | None = None  # when the hole had all but a hundredth of its mass
    black_hole_charge: float | None = None
    first_trapped_charge: float | None = None
    lifetime: float | None = None

    @classmethod
    def ending_in(cls, last: Snapshot) -> "Trial":
        """Return the trial of a run with this last snapshot."""
        results = (last.fate, last.resolved, last.black_hole_mass, last.t, last.mass_error, last.stop)
        return cls(
            last.problem, *results, last.black_hole_mass_error, black_hole_charge=last.black_hole_charge
        )

    @classmethod
    def of_trapped_data(cls, problem: Problem) -> "Trial":
        """Return the trial of data that have no run, because they are trapped from the start."""
        return cls(problem, Fate.UNDECIDED, True, None, 0.0, 0.0, Stop.TRAPPED_DATA)

    @property
    def run_cautions(self) -> list[LabWarning]:
        """What has gone wrong in this run."""
        return about_resolution(self.problem, self.t, self.resolved, None) + about_stop(
            self.problem, self.t, self.stop
        )

    @property
    def cautions(self) -> list[LabWarning]:
        return problem_warnings(self.problem) + self.run_cautions

    @property
    def replay(self) -> Problem:
        """The same run, ending soon after its outcome is known and not at a study's generous end time."""
        extra = min(
            0.06 * self.t + self.problem.radius / 40, _MASSES_TO_WATCH * (self.first_trapped_mass or math.inf)
        )
        return self.problem.varied(
            t_end=min(round(self.t + extra, 1 - math.floor(math.log10(extra))), self.problem.t_end)
        )

    @property
    @public
    def outcome(self) -> str:
        """The fate as a string, or "unresolved" if the run cannot be trusted."""
        return self.fate.value if self.resolved else "unresolved"


class Checkpoint(NamedTuple):
    """A snapshot of a search's run, with the work that it took to get there."""

    snapshot: Snapshot
    cell_steps: int


def for_study(problem: Problem, **changes: Any) -> Problem:
    """Return the same data on the studies' adaptive mesh, with time enough to decide their fate.

    Args:
        problem: The data, the matter and the boundary.
        **changes: New values for some settings. They overrule that mesh and that end time.
    """
    t_end = _RADII_TO_DECIDE * problem.boundary.data_radius * problem.matter.charge.slowness
    return problem.varied(**{**STUDY_MESH, "adaptive": True, "t_end": t_end, **changes})


def for_open_study(problem: Problem, **changes: Any) -> Problem:
    """Prepare a problem as `for_study` does, but in open space whatever its own boundary."""
    return for_study(problem.varied(t_end=0, **STUDY_MESH).in_open_space(), **changes)


@offers_remedies
def with_meant_boundary(problem: Problem) -> Problem:
    """Prepare a problem as `for_study` does, in open space unless it has a mirror or a given inflow."""
    is_kept = problem.boundary.is_chosen
    studied = for_study(problem.varied(t_end=0, **STUDY_MESH)) if is_kept else for_open_study(problem)
    studied.check_can_run()
    return studied


def opening_warnings(problem: Problem) -> list[LabWarning]:
    """Say so if a study in open space takes in data that the problem's own boundary would cut off."""
    if problem.open or problem.boundary.is_chosen or problem.extent.share_beyond < NEGLIGIBLE_SHARE:
        return []
    sentence = f"This is in open space: the data go on beyond b = {problem.radius:g}, unlike a run's."
    return [LabWarning(Concern.BOUNDARY, sentence)]


def until_decided(
    evolution: Evolution, *, most_steps: float = math.inf, last: Snapshot | None = None
) -> Snapshot:
    """Return the first snapshot with a fate, or the last that the run reaches within `most_steps`.

    `last` is the snapshot of an alarm that has gone off already.
    """
    last = last or evolution.advance(evolution.problem.t_end, to_alarm=True, most_steps=most_steps)
    while not last.fate.is_final and last.resolved:
        if last.stop or most_steps < math.inf:
            return last
        # The alarm looks at the edges alone, and can be a little early.
        last = evolution.advance(evolution.problem.t_end, most_steps=_STEPS_PER_LOOK)
    return last if last.stop else replace(last, stop=Stop.DECIDED)


def _unsettled_mass(snapshot: Snapshot) -> float:
    """Return the part of the final mass's error that a longer run can still remove."""
    return snapshot._mass_here.error if snapshot._mass_here else 0.0


def _is_settled(snapshot: Snapshot, share: float) -> bool:
    return _unsettled_mass(snapshot) <= share * (snapshot.black_hole_mass or 0)


def _at_first_trapping(evolution: Evolution, decided: Snapshot) -> float | None:
    """Extrapolate the mass back to the first trapping, since a late alarm would hide the wiggle."""
    later = evolution.advance(evolution.problem.t_end, most_steps=2)
    if decided.trapped_mass is None or later.trapped_mass is None or later.compactness <= decided.compactness:
        return decided.trapped_mass
    start, first, second = (
        math.log(1 - value) for value in (COLLAPSE_COMPACTNESS, decided.compactness, later.compactness)
    )
    share = max((start - first) / (second - first), -4)
    return decided.trapped_mass + share * (later.trapped_mass - decided.trapped_mass)


def run_to_fate(start: Problem | Snapshot, checkpoints: list[Checkpoint] | None = None) -> Trial:
    """Run only as far as the fate, note what the critical phenomena need, and fill any `checkpoints`."""
    centre = Centre()
    evolution = Evolution(start, rays=(), watch_centre=centre.add)
    last = None
    while checkpoints is not None:
        last = evolution.advance(evolution.problem.t_end, to_alarm=True, most_steps=_STEPS_PER_CHECKPOINT)
        if last.stop or evolution.has_alarmed:
            break
        checkpoints.append(Checkpoint(last, evolution.cell_steps))
    last = until_decided(evolution, last=last)
    trial = replace(Trial.ending_in(last), peak_curvature=centre.peak_curvature)
    return (
        replace(
            trial,
            first_trapped_mass=_at_first_trapping(evolution, last),
            first_trapped_charge=last.peak_charge,
            lifetime=last.tau,
        )
        if last.trapped_mass
        else trial
    )


def central_history(problem: Problem) -> Array:
    """Run to the fate, and return τ and the field at the centre at every step, as two rows."""
    centre = Centre()
    until_decided(Evolution(problem, rays=(), watch_centre=centre.add))
    return np.array([centre.rows[:, 0].real, problem.matter.values.shown(centre.rows[:, 1])])


def run_trial(problem: Problem, most_steps: int = _MOST_STEPS_TO_SETTLE) -> Trial:
    """Run to the fate, and after a collapse on until the hole's mass has settled or cannot be told better."""
    return settle(Evolution(problem, rays=()), most_steps)


def settle(evolution: Evolution, most_steps: int = _MOST_STEPS_TO_SETTLE) -> Trial:
    """Carry an evolution on until its fate and its hole's mass are known."""
    return next(settling(evolution, [SETTLED], most_steps))


def settling(evolution: Evolution, shares: Iterable[float], most_steps: int) -> Iterator[Trial]:
    """Yield the trial as it stands when the mass is known to each of these shares in turn."""
    last = best = formed = first = until_decided(evolution)
    is_spent = False
    for share in shares:
        while not (is_spent or _is_settled(last, share)) and last.stop in (None, Stop.DECIDED):
            last = evolution.advance(evolution.problem.t_end, most_steps=_STEPS_PER_LOOK)
            is_better = _unsettled_mass(last) <= _unsettled_mass(best)
            if last.fate is Fate.COLLAPSES and is_better:
                best = last
            if (last.trapped_mass or 0) > _FORMED * (formed.trapped_mass or 0):
                formed = last
            is_spent = last.mass_error > SETTLED or last.steps > most_steps
        trial = Trial.ending_in(replace(best, stop=best.stop or Stop.DECIDED))
        yield replace(trial, collapse_time=first.t, formed_at=formed.t) if first.trapped_mass else trial


def family_of(problem: Problem) -> tuple[Any, ...]:
    """Return all that a problem's threshold depends on."""
    values = (value for name, value in values_of(problem).items() if name not in ("amplitude", "t_end"))
    return (problem.amplitude < 0, *values)

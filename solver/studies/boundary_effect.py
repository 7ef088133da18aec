"""How far a fixed inflow moves a mass or a threshold, measured against runs in open space.

No formula would do. The error is linear in the field at b, grows without bound towards the threshold,
and is there even without any field at b, since open space scatters some of the radiation back.
"""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from ..common.text import rounded_up
from ..model.assumptions import preset_with_its_boundary
from ..model.boundaries.absorbing_layer import AbsorbingLayer
from ..model.boundaries.boundary import Boundary
from ..model.problem import Problem
from ..model.settings import values_of
from ..model.warnings import USE_OPEN_SPACE, Concern, LabWarning, Remedy
from ..runs.evolution import Evolution, evolve
from ..runs.final_mass import SETTLED
from ..runs.outcomes import Fate
from ..runs.snapshot import Snapshot
from .critical.findings import Threshold
from .grid import SweepPoint
from .parallel import side_by_side
from .trial import Trial, for_open_study, for_study, run_to_fate, run_trial, settling

_NOTABLE = 1e-3
_TOUCHING_SHARE = (
    1e-7  # of the mass beyond b; the effect is linear in the field, so it goes as the root of that
)
_TOLERANCE = 1e-5  # both runs of a pair make nearly the same error
_MOST_STEPS = 15_000
_SHIFTS = _NOTABLE * 2.0 ** np.arange(10)
_COMPARED_TIMES = 40
_MAP_PROBES = 3  # along each axis


class _WithLayerFurtherOut(Problem):
    """A problem whose absorbing layer is moved outwards, which no setting does by itself."""

    @cached_property
    def boundary(self) -> Boundary:
        usual = super().boundary
        assert isinstance(usual, AbsorbingLayer)
        return usual.further_out()


def _open_twin(problem: Problem) -> Problem | None:
    if not problem.boundary.stands_for_open_space or problem.extent.obstacle:
        return None  # the user means this boundary, or has been told that the result depends on it
    return for_open_study(problem)


def _warning(problem: Problem, sentence: str, varied: Collection[str] = ()) -> list[LabWarning]:
    quiet = preset_with_its_boundary(problem, varied=varied) is not None
    return [problem.with_working_remedies(LabWarning(Concern.BOUNDARY, sentence, (USE_OPEN_SPACE,), quiet))]


def _about(share: float) -> str:
    return f"about {float(f'{100 * abs(share):.2g}'):g}%"


def _shift(closed: Trial, in_the_open: Trial) -> float:
    """Return how far the mass moves, as a share of the larger one. It is 0 if either fate is unknown."""
    if Fate.UNDECIDED in (closed.fate, in_the_open.fate):
        return 0.0
    one, other = closed.black_hole_mass or 0, in_the_open.black_hole_mass or 0
    return (one - other) / (max(one, other) or 1)


def _effect_on_massive_field(problem: Problem, known: Sequence[Snapshot] = ()) -> list[LabWarning]:
    """Compare the mass inside b all along the run, since a massive field need not settle.

    If the problem's own snapshots are `known`, only the run with more room has to be made.
    """
    is_reused = problem.adaptive and len(known) > _COMPARED_TIMES / 2
    own = problem if is_reused else for_study(problem, t_end=problem.t_end, tolerance=_TOLERANCE)
    if isinstance(layer := own.boundary, AbsorbingLayer) and own.t_end > layer.exact_until:
        twin: Problem = _WithLayerFurtherOut._of(values_of(own))
        name = f"The absorbing layer at r = {layer.layer_start:.3g}"
    elif _open_twin(problem):
        twin, name = own.in_open_space(), f"The boundary at b = {problem.radius:g}"
    else:
        return []
    if is_reused:
        chosen = known[:: -max(len(known) // _COMPARED_TIMES, 1)][::-1]
        runs = [[*chosen], [*evolve(twin, times=[each.t for each in chosen])]]
    else:
        with side_by_side(lambda each: [*evolve(each, frames=_COMPARED_TIMES)], (own, twin)) as made:
            runs = [*made]
    masses = [
        [snapshot.fields([own.radius]).mass_aspect[0] for snapshot in pair]
        for pair in zip(*runs, strict=False)
    ]
    shifts, fates = (
        np.abs(np.diff(masses)).ravel() / (runs[0][0]._balances.scale or 1),
        [run[-1].fate for run in runs],
    )
    if Fate.UNDECIDED not in fates and fates[0] is not fates[1]:
        sentence = f"{name} decides the fate: with more room it is “{fates[1]}”."
    elif shifts.max() >= _NOTABLE:
        since = runs[0][int(np.argmax(shifts >= _NOTABLE))].t
        # A layer a little further out still does some of the same harm, so the difference is a lower bound.
        amount = f"{_about(shifts.max())} of the whole{' or more' if problem.open else ''}"
        sentence = f"{name} moves the mass inside b by {amount}, from t = {since:.3g}."
    else:
        return []
    wider = (
        Remedy("radius", rounded_up(problem.radius + layer.layer_start)) if problem.open else USE_OPEN_SPACE
    )
    return [problem.with_working_remedies(LabWarning(Concern.BOUNDARY, sentence, (wider,)))]


def boundary_effect_on_mass(problem: Problem) -> list[LabWarning]:
    """Warn if the boundary moves the mass by a thousandth or more, or changes the fate."""
    if not problem.matter.potential.always_settles:
        return _effect_on_massive_field(problem)
    if not (twin := _open_twin(problem)):
        return []
    runs = [Evolution(for_study(each, tolerance=_TOLERANCE), rays=()) for each in (problem, twin)]
    # A rough look often shows that nothing is notable. Otherwise each mass is settled to a tenth of that.
    pairs = zip(*(settling(run, (0.4 * _NOTABLE, SETTLED), _MOST_STEPS) for run in runs), strict=True)
    rough = next(pairs)
    doubt = sum((each.black_hole_mass_error or 0) / (each.black_hole_mass or 1) for each in rough)
    closed, in_the_open = rough if abs(_shift(*rough)) + doubt < 0.9 * _NOTABLE else next(pairs)
    if abs(shift := _shift(closed, in_the_open)) < 0.9 * _NOTABLE:
        return []
    boundary = f"The boundary at b = {problem.radius:g}"
    if closed.fate is not in_the_open.fate:
        return _warning(problem, f"{boundary} decides the fate: in open space this field {in_the_open.fate}.")
    return _warning(
        problem,
        f"{boundary} {'raises' if shift > 0 else 'lowers'} the black hole's mass by {_about(shift)}: "
        f"in open space it is {in_the_open.black_hole_mass:#.4g}.",
    )


def boundary_effect_on_run(last: Snapshot, known: Sequence[Snapshot] = ()) -> list[LabWarning]:
    """Warn as `boundary_effect_on_mass` does, unless the run ended too early to have an outcome.

    Any `known` snapshots of the run spare a massive field's check from repeating it.
    """
    if not last.problem.matter.potential.always_settles:
        return _effect_on_massive_field(last.problem, known)
    return [] if last.fate is Fate.UNDECIDED else boundary_effect_on_mass(last.problem)


def data_touch_boundary(problem: Problem) -> bool:
    """Return whether a fixed inflow is likely to matter, because the data have not died away at b.

    A preset's own boundary does not count, since it belongs to that example.
    """
    is_users_own = problem.boundary.stands_for_open_space and not preset_with_its_boundary(problem)
    return is_users_own and problem.extent.share_beyond > _TOUCHING_SHARE


def boundary_effect_on_threshold(problem: Problem, found: Threshold) -> list[LabWarning]:
    """Warn if the threshold lies notably elsewhere in open space."""
    lower, upper = found.lower, found.upper
    if lower is None or upper is None or found.vary == "inflow" or not (twin := _open_twin(problem)):
        return []
    end = {"t_end": found.until} if found.until else {}

    def collapses(shift: float) -> bool:
        """Just outside the bracket, however wide that is."""
        value = found.moved(upper if shift > 0 else lower, shift)
        try:
            return (
                run_to_fate(twin.varied(**{found.vary: value}, tolerance=_TOLERANCE, **end)).fate
                is Fate.COLLAPSES
            )
        except ValueError:  # the setting goes no further
            return shift < 0

    side = -1 if collapses(-_NOTABLE) else 1
    passed = next((shift for shift in _SHIFTS if collapses(side * shift) == (side > 0)), None)
    if passed == _NOTABLE:
        return []
    amount = "over 50%"
    if passed:
        low, high = passed / 2, passed
        for _ in range(3):
            middle = (low + high) / 2
            low, high = (low, middle) if collapses(side * middle) == (side > 0) else (middle, high)
        amount = _about((low + high) / 2)
    verb = "lowers" if (side > 0) == (found.vary == "amplitude" or upper > lower) else "raises"
    return _warning(problem, f"The boundary at b = {problem.radius:g} {verb} the threshold by {amount}.")


def boundary_effect_on_map(points: Sequence[SweepPoint], varied: Collection[str] = ()) -> list[LabWarning]:
    """Warn if the boundary moves a map's masses, judged by a few rows' lightest and heaviest holes."""
    holes = sorted(
        (point for point in points if point.trial.black_hole_mass), key=lambda p: p.amplitude_index
    )
    rows = sorted({point.steepness_index for point in holes})
    chosen = {rows[place] for place in np.linspace(0, len(rows) - 1, min(_MAP_PROBES, len(rows)), dtype=int)}
    by_row = [[point.trial for point in holes if point.steepness_index == row] for row in chosen]
    shifts = [
        abs(_shift(trial, run_trial(twin.varied(tolerance=_TOLERANCE), most_steps=_MOST_STEPS)))
        for row in by_row
        for trial in {row[0], row[-1]}
        if (twin := _open_twin(trial.problem))
    ]
    if max(shifts, default=0) < 0.9 * _NOTABLE:
        return []
    effect = (
        "decides the fate of some"
        if max(shifts) == 1
        else f"moves, by up to {_about(max(shifts))}, the masses"
    )
    sentence = f"The boundary {effect} of {len(shifts)} runs that were repeated in open space."
    return _warning(holes[0].trial.problem, sentence, varied)

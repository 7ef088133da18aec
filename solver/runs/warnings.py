"""What a result takes for granted, and what cannot be trusted in it."""

from collections.abc import Collection, Iterator
from contextlib import suppress

import numpy as np

from ..common.text import rounded_up
from ..model.descriptions import FIELD_CONVENTIONS
from ..model.limits import LIMITS, MATTER_LIMITS, MAX_DEGREE
from ..model.presets import PRESETS
from ..model.problem import Problem
from ..model.profiles.formula import parse_formula
from ..model.spacelike.momentum import names_column
from ..model.warnings import Concern, LabWarning, Remedy, TrappedData
from .final_mass import SETTLED
from .snapshot import RESOLVED_MASS_ERROR, Snapshot, Stop

USE_OPEN_SPACE = Remedy("open", True)
_NOTABLE_SHARE = 1e-4
_FARTHEST_SUGGESTION = 100  # in b
_SHAPE = ("profile", "steepness", "center", "radius", "inflow", "open", "mirror", *MATTER_LIMITS)


def percent(fraction: float) -> str:
    return "over 99.9%" if 0.999 < fraction <= 1 else f"{100 * fraction:.3g}%"


def preset_with_its_boundary(problem: Problem, *, varied: Collection[str] = ()) -> str | None:
    """The preset with these data and this boundary, whatever the amplitude and the mesh."""
    shape = {*_SHAPE} - {*varied}
    for name, known in PRESETS.items():
        if all(getattr(problem, setting) == getattr(known, setting) for setting in shape):
            return name
    return None


def _cut_off(problem: Problem, varied: Collection[str]) -> LabWarning | None:
    boundary = f"b = {problem.radius:g}"
    if problem.open or (extent := problem.extent).share_beyond < _NOTABLE_SHARE:
        return None
    share = percent(extent.share_beyond)
    if name := preset_with_its_boundary(problem, varied=varied):
        sentence = (
            f"As in the paper, Example 2 ends at {boundary}, and leaves out {share} of its profile's mass."
        )
        if name != "example2" or varied:
            sentence = f"The preset's boundary {boundary} leaves out up to {share} of a profile's mass."
        return LabWarning(Concern.CUT_OFF, sentence, (USE_OPEN_SPACE,), quiet=True)
    if extent.obstacle:
        return LabWarning(
            Concern.CUT_OFF,
            f"The boundary {boundary} cuts the data off, and no radius holds them all: "
            f"{extent.obstacle}. The result depends on b.",
        )
    sentence = (
        f"The boundary cuts the data off: {share} of the profile's mass lies beyond {boundary}, "
        "and is left out."
    )
    if problem.table and extent.radius > problem.table.r[-1]:
        return LabWarning(
            Concern.CUT_OFF, f"{sentence} The field still varies where the table ends: extend the table."
        )
    if extent.radius > _FARTHEST_SUGGESTION * problem.radius or problem.drawing:
        return LabWarning(Concern.CUT_OFF, sentence, (USE_OPEN_SPACE,))
    wider = Remedy("radius", rounded_up(1.05 * extent.radius))
    return LabWarning(Concern.CUT_OFF, sentence, (wider, USE_OPEN_SPACE))


def _about_own_data(problem: Problem) -> Iterator[LabWarning]:
    if problem.formula is not None and parse_formula(problem.formula).takes_x_for_r:
        yield LabWarning(Concern.READING, "The formula has no r, so x is taken for the radius.", quiet=True)
    if (problem.table or problem.drawing) and problem.open and (problem.twist or problem.field_mass):
        heights = np.abs(problem.table.u_tilde if problem.table else problem.drawing or ())
        if heights[-1] > _NOTABLE_SHARE**0.5 * heights.max():
            yield LabWarning(
                Concern.READING, "The field has not died away where its data end, so it is faded out there."
            )
    if not (table := problem.table):
        return
    for index, note in enumerate(table.notes):
        choice = (Remedy("columns"),) * (index == 0 and "columns" in table.doubts)
        yield LabWarning(Concern.READING, note, choice, quiet=True)
    if "field" in table.doubts:
        sentence = f"The field is taken to be {FIELD_CONVENTIONS[problem.field]}."
        yield LabWarning(Concern.READING, sentence, (Remedy("field"),), quiet=True)
    if table.smoothed_by:
        sentence = (
            f"The table is rounded to about {table.smoothed_by:.1g}, and that rounding was smoothed out."
        )
        yield LabWarning(Concern.READING, sentence, quiet=True)


def _about_slice(problem: Problem) -> Iterator[LabWarning]:
    has_column, reading = bool(problem.table and problem.table.momentum), problem.given_momentum.reading
    if problem.slice == "cone":
        sentence = "The table has a column of momenta, but is read as a light cone, which leaves that out."
        yield from [LabWarning(Concern.READING, sentence, (Remedy("slice", "areal"),))] * has_column
        return
    is_column = has_column and (problem.momentum is None or names_column(problem.momentum))
    if has_column and not is_column:
        yield LabWarning(Concern.READING, f"The momentum {problem.momentum} takes the place of the table's.")
    cone = None
    with suppress(TrappedData):  # which a run says for itself
        cone = problem.first_cone
    if reading:
        share = (
            f", so {percent(abs(round(cone.inward_share, 4)))} of the energy is moving inwards"
            if cone
            else ""
        )
        yield LabWarning(Concern.READING, f"{reading}{share}.", (Remedy("momentum"),) * is_column, quiet=True)
    if cone and cone.slice_mass:
        kept = cone.mass_within(problem.boundary.layer_start) / cone.slice_mass
        sentence = (
            f"At A = {problem.amplitude:.6g} the slice's mass is {cone.slice_mass:.7g}, of which "
            f"{percent(max(1 - kept, 0))} had left before the first cone, t = 0."
        )
        yield LabWarning(Concern.READING, sentence, quiet=True)


def idle_warnings(problem: Problem, given: Collection[str]) -> list[LabWarning]:
    """`given` names the settings that the user chose."""
    idle = [
        f"The {name} has no effect: this {problem.profile} does not use it."
        for name in ("steepness", "center")
        if name in given and not problem.uses(name)
    ]
    if problem.field_charge and not problem.matter.is_complex:
        idle.append("The field's charge has no effect without a twist: a real field carries none.")
    if problem.perturbation and problem.profile != "star":
        idle.append("The perturbation has no effect: it belongs to the profile star.")
    if "tolerance" in given and not problem.adaptive:
        idle.append("The tolerance has no effect on a uniform mesh: it belongs to the adaptive mesh.")
    return [LabWarning(Concern.IDLE_SETTING, sentence, quiet=True) for sentence in idle]


def problem_warnings(
    problem: Problem, given: Collection[str] = (), *, varied: Collection[str] = ()
) -> list[LabWarning]:
    """`varied` names the settings that a study chooses for itself."""
    return [
        *filter(None, [_cut_off(problem, varied)]),
        *_about_own_data(problem),
        *_about_slice(problem),
        *idle_warnings(problem, given),
    ]


def _finer_meshes(problem: Problem) -> tuple[Remedy, ...]:
    if not problem.adaptive:
        return (Remedy("adaptive", True),)
    tighter = float(f"{max(problem.tolerance / 10, LIMITS['tolerance'].low):.2g}")
    finer = (Remedy("degree", min(problem.degree + 2, MAX_DEGREE)), Remedy("tolerance", tighter))
    return tuple(remedy for remedy in finer if remedy.value != getattr(problem, remedy.setting))


def run_warnings(last: Snapshot, unresolved_from: float | None) -> list[LabWarning]:
    warnings = []
    if unresolved_from is not None:
        sentence = (
            f"Unresolved from t = {unresolved_from:.4g}: the mass is off by more than "
            f"{RESOLVED_MASS_ERROR:.1%}, so do not trust what follows."
        )
        warnings.append(LabWarning(Concern.UNRESOLVED, sentence, _finer_meshes(last.problem)))
    if last.stop and last.stop not in (Stop.FINISHED, Stop.DECIDED):
        warnings.append(LabWarning(Concern.STOPPED, f"Stopped at t = {last.t:.6g}. {last.stop.message}"))
    return warnings


def unsettled_warnings(last: Snapshot) -> list[LabWarning]:
    mass, problem = last._final_mass, last.problem
    if mass is None or mass.error <= SETTLED * mass.value:
        return []
    sentence = f"The black hole's mass has not settled, and is known only to ± {mass.error:.1g}."
    if last.t < problem.boundary.steady_from:
        sentence += " The inflow may still bring more."
    elif not problem.adaptive:
        sentence += " A uniform mesh cannot follow it for much longer."
    remedies = (Remedy("t_end"),) if problem.adaptive else (Remedy("adaptive", True),)
    return [LabWarning(Concern.UNSETTLED, sentence, remedies)]

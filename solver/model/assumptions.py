"""What the lab takes for granted about a problem, and what it leaves out, before anything is run."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache

import numpy as np

from ..common.text import number, percent
from .conventions import FIELD_CONVENTIONS
from .initial_data import sliders_in
from .presets import preset_name
from .problem import Problem
from .profiles.formula import parse_formula
from .refusals import TrappedData
from .spacelike.momentum import names_column
from .warnings import USE_OPEN_SPACE, Concern, LabWarning, Remedy

_NOTABLE_SHARE = 1e-4  # of the mass


def preset_with_its_boundary(problem: Problem, *, varied: Collection[str] = ()) -> str | None:
    """Return the preset that has this profile and this boundary, however strong the field is."""
    return preset_name(problem, apart_from={"amplitude", "field", "perturbation", *varied})


def _about_cut_off(problem: Problem, varied: Collection[str]) -> Iterator[LabWarning]:
    """Warn if a notable share of the data's mass lies beyond a boundary that is not open."""
    if problem.open or (extent := problem.extent).share_beyond < _NOTABLE_SHARE:
        return
    boundary, share = f"b = {problem.radius:g}", percent(extent.share_beyond)
    sentence = (
        f"The boundary cuts the data off: {share} of the profile's mass lies beyond {boundary}, and "
        "is left out."
    )
    if name := preset_with_its_boundary(problem, varied=varied):
        sentence = (
            f"As in the paper, Example 2 ends at {boundary}, and leaves out {share} of its profile's mass."
        )
        if name != "example2" or varied:
            sentence = f"The preset's boundary {boundary} leaves out up to {share} of a profile's mass."
        yield LabWarning(Concern.CUT_OFF, sentence, (USE_OPEN_SPACE,), quiet=True)
    elif extent.obstacle:
        sentence = (
            f"The boundary {boundary} cuts the data off, and no radius holds them all: {extent.obstacle}."
        )
        yield LabWarning(Concern.CUT_OFF, f"{sentence} The result depends on b.")
    elif problem.table and extent.radius > problem.table.r[-1]:
        yield LabWarning(
            Concern.CUT_OFF, f"{sentence} The field still varies where the table ends: extend the table."
        )
    else:
        yield LabWarning(Concern.CUT_OFF, sentence, (*problem.data.wider_radius(), USE_OPEN_SPACE))


def _about_own_data(problem: Problem) -> Iterator[LabWarning]:
    """Say how a formula, a table or a drawing was read, where that could be in doubt."""
    if problem.formula is not None and parse_formula(problem.formula).takes_x_for_r:
        yield LabWarning(Concern.READING, "The formula has no r, so x is taken for the radius.", quiet=True)
    if problem.data.faded_from and problem.open:
        heights = np.abs(problem.table.u_tilde if problem.table else problem.drawing or ())
        if heights[-1] > _NOTABLE_SHARE**0.5 * heights.max():
            yield LabWarning(
                Concern.READING, "The field has not died away where its data end, so it is faded out there."
            )
    if not (table := problem.table):
        return
    for index, note in enumerate(table.notes):
        is_about_columns = index == 0 and "columns" in table.doubts
        yield LabWarning(Concern.READING, note, (Remedy("columns"),) if is_about_columns else (), quiet=True)
    if "field" in table.doubts:
        sentence = f"The field is taken to be {FIELD_CONVENTIONS[problem.field]}."
        yield LabWarning(Concern.READING, sentence, (Remedy("field"),), quiet=True)
    if table.smoothed_by:
        sentence = (
            f"The table is rounded to about {table.smoothed_by:.1g}, and that rounding was smoothed out."
        )
        yield LabWarning(Concern.READING, sentence, quiet=True)


def _about_shared_amplitude(problem: Problem) -> Iterator[LabWarning]:
    """Warn if only the momentum mentions A, since A then multiplies the field as well."""
    if not (problem.data.is_scaled_as_a_whole and "amplitude" in sliders_in(problem.momentum, "momentum")):
        return
    sentence = (
        f"Only the momentum mentions A, but A = {problem.amplitude:g} multiplies the field too, since its "
        f"{problem.profile} has no A of its own."
    )
    if problem.formula is not None:
        remedy = Remedy("formula", parse_formula(problem.formula).with_term_added("0 A"))
    elif problem.amplitude != 1:
        remedy = Remedy(
            "momentum", f"{problem.momentum}; A={number(problem.amplitude)}", (("amplitude", 1.0),)
        )
        if "amplitude" in sliders_in(remedy.value, "momentum"):  # it is spelled in another way there
            remedy = Remedy("amplitude", 1.0)
    else:
        return
    yield LabWarning(Concern.READING, f"{sentence} It can be made to scale the momentum alone.", (remedy,))


def _about_slice(problem: Problem) -> Iterator[LabWarning]:
    """Say how a momentum was read, and warn if a table's momenta are left out."""
    has_column, reading = problem.data.has_momentum_column, problem.data.given_momentum.reading
    if problem.slice == "cone":
        if has_column:
            sentence = (
                "The table has a column of momenta, but is read as a light cone, which leaves that out."
            )
            yield LabWarning(Concern.READING, sentence, (Remedy("slice", "areal"),))
        return
    uses_column = has_column and (problem.momentum is None or names_column(problem.momentum))
    if has_column and not uses_column:
        yield LabWarning(Concern.READING, f"The momentum {problem.momentum} takes the place of the table's.")
    cone = None
    with suppress(TrappedData):  # which a run says for itself
        cone = problem.first_cone
    if reading:
        if cone:
            reading += f", so {percent(abs(round(cone.inward_share, 4)))} of the energy is moving inwards"
        yield LabWarning(
            Concern.READING, f"{reading}.", (Remedy("momentum"),) if uses_column else (), quiet=True
        )
    if cone and cone.tau:
        sentence = (
            "The horizon is born before these data's slice, so the run starts from an earlier light cone, "
            f"which leaves the centre at τ = {cone.tau:.4g}. That cone is t = 0; the slice is still τ = 0."
        )
        yield LabWarning(Concern.READING, sentence, quiet=True)
    if cone and cone.slice_mass:
        kept = cone.mass_within(problem.boundary.layer_start) / cone.slice_mass
        sentence = (
            f"At A = {problem.amplitude:.6g} the slice's mass is {cone.slice_mass:.7g}, of which "
            f"{percent(max(1 - kept, 0))} had left before the first cone, t = 0."
        )
        yield LabWarning(Concern.READING, sentence, quiet=True)


@lru_cache(maxsize=32)  # the page asks again with every batch of frames
def _assumptions(problem: Problem, varied: tuple[str, ...], table_notes: object) -> tuple[LabWarning, ...]:
    """Return all of these warnings. `table_notes` is only a key for the cache, which tells readings apart."""
    found = (
        *_about_cut_off(problem, varied),
        *_about_own_data(problem),
        *_about_shared_amplitude(problem),
        *_about_slice(problem),
    )
    return tuple(map(problem.with_working_remedies, found))


def problem_warnings(
    problem: Problem, given: Collection[str] = (), *, varied: Collection[str] = ()
) -> list[LabWarning]:
    """Return all that can be said of a problem before it runs.

    `given` names the settings that the user chose, and `varied` those that a study chooses for itself.
    """
    table_notes = problem.table and (problem.table.notes, problem.table.doubts)
    return [*_assumptions(problem, tuple(varied), table_notes), *problem.idle_settings(given).values()]

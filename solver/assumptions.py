"""What a result takes for granted, and what cannot be trusted in it, as sentences for the user."""

import math
from collections.abc import Collection

from solver.final_mass import SETTLED
from solver.problem import PRESETS, Problem
from solver.snapshot import Snapshot, Stop
from solver.wording import FIELD_CONVENTIONS, describe_unresolved

_NOTABLE_SHARE = 1e-4
_FARTHEST_SUGGESTION = 100  # in b


def _share(fraction: float) -> str:
    return "over 99.9%" if fraction > 0.999 else f"{100 * fraction:.3g}%"


def is_cut_on_purpose(problem: Problem) -> bool:
    shape = ("profile", "steepness", "center", "radius")
    return all(getattr(problem, name) == getattr(PRESETS["example2"], name) for name in shape)


def _cut_off(problem: Problem) -> str | None:
    extent, boundary = problem.extent, f"b = {problem.radius:g}"
    if problem.open or extent.share_beyond < _NOTABLE_SHARE:
        return None
    if is_cut_on_purpose(problem):
        return (
            f"As in the paper, Example 2 ends at {boundary}, and leaves out {_share(extent.share_beyond)} "
            "of its profile's mass."
        )
    if extent.obstacle:
        return (
            f"The boundary {boundary} cuts the data off, and no radius holds them all: "
            f"{extent.obstacle}. The result depends on b."
        )
    unit = 10.0 ** (math.floor(math.log10(extent.radius)) - 1)
    remedy = f"Use a radius of {math.ceil(1.05 * extent.radius / unit) * unit:.3g}, or the open boundary."
    if problem.table and extent.radius > problem.table.r[-1]:
        remedy = "The field still varies where the table ends: extend the table."
    elif extent.radius > _FARTHEST_SUGGESTION * problem.radius or problem.drawing:
        remedy = "Use the open boundary."
    share = _share(extent.share_beyond)
    return (
        f"The boundary cuts the data off: {share} of the profile's mass lies beyond "
        f"{boundary}, and is left out. {remedy}"
    )


def _about_table(problem: Problem) -> list[str]:
    if not (table := problem.table):
        return []
    notes = list(table.notes)
    if any(" as the field" in note for note in notes):
        notes.append(
            f"The field is taken to be {FIELD_CONVENTIONS[problem.field]}; --field chooses the convention."
        )
    if table.smoothed_by:
        notes.append(
            f"The table is rounded to about {table.smoothed_by:.1g}, and that rounding was smoothed out."
        )
    return notes


def problem_warnings(problem: Problem, given: Collection[str] = ()) -> list[str]:
    """`given` names the settings that the user chose, so that those without effect can be pointed out."""
    idle = [
        f"The {name} has no effect: this {problem.profile} does not use it."
        for name in ("steepness", "center")
        if name in given and not problem.uses(name)
    ]
    if "tolerance" in given and not problem.adaptive:
        idle.append("The tolerance has no effect on a uniform mesh: it belongs to the adaptive mesh.")
    return [*filter(None, [_cut_off(problem)]), *_about_table(problem), *idle]


def run_warnings(last: Snapshot, unresolved_from: float | None) -> list[str]:
    warnings = [] if unresolved_from is None else [describe_unresolved(last.problem, unresolved_from)]
    if last.stop not in (None, Stop.FINISHED, Stop.DECIDED):
        warnings.append(f"Stopped at t = {last.t:.6g}. {last.stop and last.stop.message}")
    return warnings


def unsettled_warning(last: Snapshot) -> list[str]:
    mass = last._final_mass
    if mass is None or mass.error <= SETTLED * mass.value:
        return []
    remedy = "Run for longer" if last.problem.adaptive else "Run for longer with the adaptive mesh"
    if last.t < last.problem.inflow_ends:
        remedy = "The inflow may still bring more: run past its end"
    return [f"The black hole's mass has not settled, and is known only to ± {mass.error:.1g}. {remedy}."]

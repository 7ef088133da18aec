"""Any of the page's figures, for print."""

from collections.abc import Callable, Sequence
from typing import Any

from collapse_lab import solver
from collapse_lab.solver import Problem
from collapse_lab.solver.model import Concern, LabWarning
from collapse_lab.solver.runs import evolve, frames_for
from collapse_lab.solver.studies import (
    DEFAULT_GRID_SIDE,
    boundary_effect_on_mass,
    converge,
    find_threshold,
    follow_echoes,
    grid_axes,
    measure_signal,
    sweep,
)

from ..plots import errors, scaling, signal, zoom
from ..plots.filled import printed
from ..plots.notebook import choices_of, plot
from ..plots.staircase import staircase_axes
from ..plots.titles import drawn_title

_SIDE, _MAPS = DEFAULT_GRID_SIDE, ("fates", "fates_time", "fates_charge")
_MAKERS: list[tuple[Sequence[str], Callable[[Problem], Any]]] = [
    ([each.name for each in scaling.DRAWERS], lambda problem: find_threshold(problem, scaling=True)),
    ([each.name for each in signal.DRAWERS], measure_signal),
    ([each.name for each in zoom.DRAWERS], follow_echoes),
    ([each.name for each in errors.ALL_ERRORS.values()], converge),
    (_MAPS, lambda problem: sweep(problem, *grid_axes(problem, _SIDE, (), ()))),
    (["staircase"], lambda problem: sweep(problem, *staircase_axes(problem, _SIDE))),
]
STUDIES = {name: make for names, make in _MAKERS for name in names}


def sheet(problem: Problem, names: Sequence[str], kind: str, title: str) -> tuple[bytes, list[LabWarning]]:
    """Return one file with the named figures of a run or of a study, and the warnings that go with them."""
    known = [*choices_of(evolve(problem, times=[0]))[0], *STUDIES]
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"figures must be among {', '.join(known)}, not {unknown[0]!r:.40}")
    makers = {STUDIES.get(name) for name in names} or {None}
    if len(makers) > 1:
        raise ValueError(f"figures must all be a run's or all be one study's, and {', '.join(names)} are not")
    heading, make = drawn_title(title), makers.pop()
    results = [*make(problem)] if make else [*evolve(problem, frames=frames_for(problem))]
    failure = getattr(results[-1], "failure", None)
    warnings = [LabWarning(Concern.STOPPED, failure)] if failure else []
    if not make:
        warnings = results[-1].run_cautions(solver.Recording(results).unresolved_from)
        warnings += boundary_effect_on_mass(problem)
    try:
        return printed(plot(results, *names), kind, heading.text, heading.font), warnings
    except ValueError as error:
        raise ValueError(failure or str(error)) from None

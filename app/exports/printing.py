"""Any of the page's figures, for print."""

from collections.abc import Callable, Sequence
from typing import Any

import solver
from solver import Problem
from solver.model import LabWarning
from solver.runs import frames_for, run_warnings
from solver.studies import DEFAULT_GRID_SIDE, boundary_effect_on_mass, grid_axes

from ..plots import errors, scaling, signal, zoom
from ..plots.filled import printed
from ..plots.notebook import choices_of, figures_of
from ..plots.staircase import staircase_axes
from . import checked_title


def _map(problem: Problem, *, one_row: bool) -> Any:
    side = DEFAULT_GRID_SIDE
    axes = staircase_axes(problem, side) if one_row else grid_axes(problem, side, None, None)
    return solver.sweep(problem, *axes)


_MAKERS: list[tuple[Sequence[str], Callable[[Problem], Any]]] = [
    ([each.name for each in scaling.DRAWERS], lambda problem: solver.find_threshold(problem, scaling=True)),
    ([each.name for each in signal.DRAWERS], solver.measure_signal),
    ([each.name for each in zoom.DRAWERS], solver.follow_echoes),
    ([each.name for each in errors.ERRORS.values()], solver.converge),
    (["fates", "fates_time"], lambda problem: _map(problem, one_row=False)),
    (["staircase"], lambda problem: _map(problem, one_row=True)),
]
STUDIES = {name: make for names, make in _MAKERS for name in names}


def sheet(problem: Problem, names: Sequence[str], kind: str, title: str) -> tuple[bytes, list[LabWarning]]:
    """The figures of one run, or of one study, which runs on the problem's own mesh."""
    known = [*choices_of(solver.evolve(problem, times=[0]))[0], *STUDIES]
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"figures must be among {', '.join(known)}, not {unknown[0]!r:.40}")
    makers = {STUDIES.get(name) for name in names} or {None}
    if len(makers) > 1:
        raise ValueError(f"figures must all be a run's or all be one study's, and {', '.join(names)} are not")
    if make := makers.pop():
        result, warnings = make(problem), []
    else:
        result = solver.Recording(solver.evolve(problem, frames=frames_for(problem)))
        warnings = run_warnings(result.snapshots[-1], result.unresolved_from) + boundary_effect_on_mass(
            problem
        )
    return printed(figures_of(result, *names), kind, checked_title(title)), warnings

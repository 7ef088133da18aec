"""The figures of section 5 of Dwivedi and Rupp (arXiv:2604.04613), and their numbers, from our solver."""

from collections.abc import Iterator, Sequence

from collapse_lab import solver
from collapse_lab.solver.files import convergence_csv, history_csv, profiles_over_time_csv
from collapse_lab.solver.runs import evolve
from collapse_lab.solver.studies import converge

from ..plots.errors import ERRORS, draw_errors
from ..plots.figure import Drawing, Figure
from ..plots.filled import filled, printed, side_by_side
from ..plots.history import HISTORY, draw_history
from ..plots.overlay import EXAMPLE_TIMES, OVERLAYS, draw_overlay

_REFERENCE_CELLS = 6400
_FIELDS = ("u_tilde", "g_tilde", "g")


def _printed(panels: Sequence[tuple[Figure, Drawing]], kind: str) -> bytes:
    return printed(side_by_side([filled(*panel) for panel in panels], len(panels)), kind)


def paper_files(kind: str) -> Iterator[tuple[str, bytes]]:
    """Compute the paper's figures and their tables, and yield each file's name and content."""
    points = list(converge(solver.preset("example1"), reference_cells=_REFERENCE_CELLS))
    panels = [(figure, draw_errors(points, quantity)) for quantity, figure in ERRORS.items()]
    yield f"example1-convergence.{kind}", _printed(panels, kind)
    yield "example1-convergence.csv", convergence_csv(points).encode()
    for name in ("example1", "example2", "example3"):
        problem = solver.preset(name, adaptive=True, t_end=EXAMPLE_TIMES[name][-1])
        snapshots = list(evolve(problem, times=EXAMPLE_TIMES[name]))
        panels = [(OVERLAYS[quantity], draw_overlay(snapshots, quantity)) for quantity in _FIELDS]
        yield f"{name}-profiles.{kind}", _printed(panels, kind)
        yield f"{name}-profiles.csv", profiles_over_time_csv(snapshots).encode()
    run = solver.Recording(evolve(problem, frames=300))
    yield f"example3-mass.{kind}", _printed([(HISTORY, draw_history(run))], kind)
    yield "example3-mass.csv", history_csv(run).encode()

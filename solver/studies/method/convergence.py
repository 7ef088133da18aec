"""The paper's convergence figure and more: the errors of a solution against its number of cells."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from ...common.display import Displayed
from ...model.cautioned import Cautioned
from ...model.problem import Problem
from ...model.settings import LIMITS
from ...model.value_types import Choice
from ...model.warnings import LabWarning
from ...runs.evolution import Evolution
from ...runs.outcomes import Stop
from ...runs.snapshot import Snapshot
from ..parallel import side_by_side
from .causes import ORDER_SHORTFALL, Spoiler, cause_of_low_order, rounding_floor
from .errors import ORDERS, PAPERS_QUANTITIES, l2_distances, pointwise_distances

DEGREES = (1, 2, 3, 4, 5)
CELLS = (40, 80, 160, 320)
MESHES = Choice({"equal": "equal cells", "uneven": "uneven cells"})
DEFAULT_TIME = 0.5
REFERENCE_DEGREE = 7
DEFAULT_REFERENCE_CELLS = 640
_FEWEST_STEPS, _STEPS_PER_RADIUS = 50, 1000  # both give the paper's dt = 0.01 for Example 1
_UNEVEN_WIDTHS = (1.3, 0.7)  # in turn, as shares of an equal cell
_MOST_HALVINGS, _NEGLIGIBLE_CHANGE = 3, 0.5


@dataclass(frozen=True)
class ConvergencePoint(Displayed, Cautioned):
    """The errors of one run of `converge`, against the reference solution.

    An order is the power of 1/N with which an error has fallen since the previous mesh. It is None on the
    first mesh, and where an error is exactly zero.

    Attributes:
        degree: The degree k of the polynomials.
        cells: The number N of cells.
        error_u: The L² norm of the error of u.
        error_g: The same for the metric function g.
        order_u: The order of `error_u`. The paper proves that it is k + 1.
        order_g: The order of `error_g`. The paper proves k + 1, and observes k + 2.
        spoiler_u: Why `order_u` is low, or None if it is not, or if no check has shown why.
        spoiler_g: The same for `order_g`.
        error_mass: The error of the mass M_h.
        error_u_radau: The largest error of u at the Radau points inside the cells.
        error_g_trace: The largest error of g at the edges of the cells.
        order_mass: The order of `error_mass`. The paper proves k + 1, and 2k + 1 is observed.
        order_u_radau: The order of `error_u_radau`, which is observed to be k + 2.
        order_g_trace: The order of `error_g_trace`, which is observed to be 2k + 1.
        unknowns: How many numbers describe the solution, which is k + 1 in each cell.
        steps: How many time steps the run took.
    """

    degree: int
    cells: int
    error_u: float
    error_g: float
    order_u: float | None
    order_g: float | None
    spoiler_u: Spoiler | None
    spoiler_g: Spoiler | None
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False, compare=False)
    error_mass: float = math.nan
    error_u_radau: float = math.nan
    error_g_trace: float = math.nan
    order_mass: float | None = None
    order_u_radau: float | None = None
    order_g_trace: float | None = None
    unknowns: int = 0
    steps: int = 0
    at_rounding: tuple[str, ...] = field(default=(), repr=False)  # the quantities whose error is only that

    def is_low(self, quantity: str) -> bool:
        """Return whether a quantity's order is lower than expected."""
        order = getattr(self, f"order_{quantity}")
        return order is not None and order < ORDERS[quantity].at(self.degree) - ORDER_SHORTFALL

    def __str__(self) -> str:
        def column(name: str) -> str:
            error, order = getattr(self, f"error_{name}"), getattr(self, f"order_{name}")
            cause = f"{getattr(self, f'spoiler_{name}') or '':<11}" if name in PAPERS_QUANTITIES else ""
            return f"{name}: {error:<10.3e}{'' if order is None else f'{order:.2f}':<6}{cause}"

        return f"k = {self.degree}, N = {self.cells:<4} {''.join(map(column, ORDERS))}".rstrip()


def spoilers_in(points: Sequence[ConvergencePoint]) -> list[Spoiler]:
    """Return the causes of low orders that occur among these points, each once."""
    return [s for s in Spoiler if any(s in (point.spoiler_u, point.spoiler_g) for point in points)]


def notes_on(points: Sequence[ConvergencePoint]) -> list[str]:
    """Return a sentence for each cause of a low order, and one for those that have no known cause."""
    notes = [spoiler.message for spoiler in spoilers_in(points)]
    if any(
        p.is_low(name) and not getattr(p, f"spoiler_{name}") for p in points for name in PAPERS_QUANTITIES
    ):
        notes.append("Some orders are low, and none of the lab's checks has shown why.")
    return notes


def finished(evolution: Evolution) -> Snapshot:
    """Take an evolution to its end time, and refuse one that stops before that."""
    problem = evolution.problem
    snapshot = evolution.advance(problem.t_end)
    if snapshot.stop and snapshot.stop is not Stop.FINISHED:
        raise ValueError(
            f"degree {problem.degree} on {problem.cells} cells did not finish. {snapshot.stop.message}"
        )
    return snapshot


def _run(problem: Problem, mesh: str, degree: int, cells: int, max_step: float = math.inf) -> Snapshot:
    max_step = min(max_step, problem.t_end / _FEWEST_STEPS, problem.radius / _STEPS_PER_RADIUS)
    problem = problem.varied(degree=degree, cells=cells)
    if mesh == "uneven":
        edges = np.append(0, np.cumsum(np.resize(_UNEVEN_WIDTHS, cells)))
        problem = problem.varied(edges=edges / edges[-1] * problem.radius)
    return finished(Evolution(problem, max_step=max_step))


def on_reference_mesh(problem: Problem, t: float | None, reference_cells: int) -> Problem:
    """Return the problem of the reference solution, which ends at the time at which errors are measured."""
    t = DEFAULT_TIME * problem.length_unit if t is None else t
    if t == 0:
        raise ValueError("t_end must be above 0 for a convergence study")
    return problem.varied(t_end=t, adaptive=False, degree=REFERENCE_DEGREE, cells=reference_cells, dt=None)


@lru_cache(maxsize=4)  # the orders on both kinds of cells, and the costs, all share it
def reference_solution(problem: Problem) -> Snapshot:
    """Solve the problem that `on_reference_mesh` has given."""
    return _run(problem, "equal", problem.degree, problem.cells)


def _free_of_time_error(snapshot: Snapshot, reference: Snapshot, mesh: str) -> dict[str, float]:
    """Return the pointwise errors. They are so small that the step is halved until it no longer matters."""
    errors, problem = pointwise_distances(snapshot, reference), snapshot.problem
    floors = {name: rounding_floor(reference, name) for name in errors}
    for _ in range(_MOST_HALVINGS):
        snapshot = _run(
            reference.problem, mesh, problem.degree, problem.cells, problem.t_end / snapshot.steps / 2
        )
        before, errors = errors, pointwise_distances(snapshot, reference)
        # What is left of the step's error is a fifteenth of the change.
        if all(
            abs(before[name] - errors[name]) < max(_NEGLIGIBLE_CHANGE * errors[name], floors[name])
            for name in errors
        ):
            break
    return errors


def _points_of_degree(
    reference: Snapshot, mesh: str, cell_counts: Sequence[int], degree: int
) -> list[ConvergencePoint]:
    """Run one degree on each mesh, and return its errors, its orders and the causes of any low ones."""
    points, run = list[ConvergencePoint](), partial(_run, reference.problem, mesh, degree)
    for cells in cell_counts:
        errors = l2_distances(snapshot := run(cells), reference)
        errors |= _free_of_time_error(snapshot, reference, mesh)
        found: dict[str, Any] = {"spoiler_u": None, "spoiler_g": None}
        for name, error in errors.items():
            before = getattr(points[-1], f"error_{name}") if points else None
            order = math.log(before / error, cells / points[-1].cells) if before and error else None
            found |= {f"error_{name}": error, f"order_{name}": order}
            if name not in PAPERS_QUANTITIES or not points:
                continue
            if order is None:
                found[f"spoiler_{name}"] = Spoiler.ROUND_OFF
            elif order < ORDERS[name].at(degree) - ORDER_SHORTFALL:
                found[f"spoiler_{name}"] = cause_of_low_order(snapshot, reference, name, order, run)
        rounded = tuple(name for name, error in errors.items() if error <= rounding_floor(reference, name))
        found |= {"unknowns": snapshot.coefficients.size, "steps": snapshot.steps}
        points.append(ConvergencePoint(degree, cells, **found, at_rounding=rounded))
    return points


def converge(
    problem: Problem,
    *,
    t: float | None = None,
    reference_cells: int = DEFAULT_REFERENCE_CELLS,
    degrees: Sequence[int] = DEGREES,
    cells: Sequence[int] = CELLS,
    mesh: str = "equal",
) -> Iterator[ConvergencePoint]:
    """Measure how the error falls as the mesh is refined.

    Args:
        problem: The data and the boundary. Its own mesh is not used.
        t: The Bondi time at which errors are measured. The default is 0.5.
        reference_cells: The cells of the reference solution, which has degree 7. They must be at least twice
            as many as those of the finest mesh.
        degrees: The polynomial degrees to try.
        cells: The numbers of cells to try, in increasing order.
        mesh: "equal", or "uneven" for cells that are 1.3 and 0.7 times as wide as equal ones, in turn.

    Yields:
        A point for each degree and each number of cells.

    Example:
        >>> import collapse_lab as cl
        >>> *_, finest = cl.converge(cl.preset("example1"), degrees=[2])
        >>> round(finest.order_u)
        3
    """
    reference_cells, mesh = (
        LIMITS["cells"].checked("reference_cells", reference_cells),
        MESHES.checked("mesh", mesh),
    )
    if not cells or any(fewer >= more for fewer, more in pairwise(cells)):
        raise ValueError("cells must increase")
    if reference_cells < 2 * cells[-1]:
        raise ValueError(
            f"reference_cells must be at least {2 * cells[-1]}, twice the finest mesh that is measured"
        )
    problem = on_reference_mesh(problem, t, reference_cells)

    def points() -> Iterator[ConvergencePoint]:
        of_degree = partial(_points_of_degree, reference_solution(problem), mesh, cells)
        with side_by_side(of_degree, degrees) as by_degree:
            for found in by_degree:
                yield from found

    return points()

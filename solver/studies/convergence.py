"""The paper's convergence figure: L² errors of u_h and g_h against the number of cells."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..common.display import Displayed
from ..model.cautioned import Cautioned
from ..model.problem import Problem
from ..model.settings import LIMITS
from ..model.warnings import LabWarning
from ..runs.evolution import Evolution
from ..runs.outcomes import Stop
from ..runs.snapshot import Snapshot
from .parallel import side_by_side

DEGREES = (1, 2, 3, 4, 5)
CELLS = (40, 80, 160, 320)
DEFAULT_TIME = 0.5
REFERENCE_DEGREE = 7
DEFAULT_REFERENCE_CELLS = 640
_FEWEST_STEPS, _STEPS_PER_RADIUS = 50, 1000  # both give the paper's dt = 0.01 for Example 1
_ORDER_SHORTFALL = 0.3
_ROUND_OFF = 2e-13  # relative to the solution's norm: what thousands of roundings add up to

Errors = tuple[float, float]  # of u and of g


class Spoiler(StrEnum):
    """Why an observed order of convergence is lower than expected. Each member is also a string.

    Attributes:
        ROUND_OFF: The error is as small as floating-point numbers allow.
        TIME_STEP: The error of the time steps outweighs that of the mesh.
        KINK: The solution has a kink, which comes in from the boundary.
        COARSE: The cells are still too large for the solution's sharpest feature.
        TABLE: The curve through a table's rows is not smooth enough.
    """

    ROUND_OFF = "round_off"
    TIME_STEP = "time_step"
    KINK = "kink"
    COARSE = "coarse"
    TABLE = "table"

    @property
    def message(self) -> str:
        """The explanation, in a sentence or two."""
        return {
            Spoiler.ROUND_OFF: "Round-off: the error has reached the floor of floating-point numbers.",
            Spoiler.TIME_STEP: "Time step: the Runge–Kutta error, of order 4, outweighs the error in space.",
            Spoiler.KINK: "Kink: the constant inflow does not match the initial data at r = b, so a kink "
            "travels in, and its error shrinks slowly whatever the degree.",
            Spoiler.TABLE: "Table: the curve through its rows is only so smooth, which limits the order. "
            "Give more rows, with more digits, or a formula.",
            Spoiler.COARSE: "Coarse mesh: these cells do not resolve the solution's sharpest feature yet.",
        }[self]


@dataclass(frozen=True)
class ConvergencePoint(Displayed, Cautioned):
    """The errors of one run of `converge`.

    Attributes:
        degree: The degree k of the polynomials.
        cells: The number N of cells.
        error_u: The L² norm of the difference between this run's u and the reference's.
        error_g: The same for the metric function g.
        order_u: The power of 1/N with which `error_u` fell since the previous mesh, or None on the first.
        order_g: The same for `error_g`.
        spoiler_u: Why `order_u` is lower than expected, or None if it is not.
        spoiler_g: The same for `order_g`.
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

    def __str__(self) -> str:
        def column(error: float, order: float | None, spoiler: str | None) -> str:
            return f"{error:<11.3e}{'' if order is None else f'{order:.2f}':<6}{spoiler or '':<12}"

        u, g = (
            column(self.error_u, self.order_u, self.spoiler_u),
            column(self.error_g, self.order_g, self.spoiler_g),
        )
        return f"k = {self.degree}, N = {self.cells:<5} u: {u}g: {g}".rstrip()


def spoilers_in(points: Sequence[ConvergencePoint]) -> list[Spoiler]:
    """Return the causes of low orders that occur among these points, each once."""
    return [s for s in Spoiler if any(s in (point.spoiler_u, point.spoiler_g) for point in points)]


def _run(problem: Problem, degree: int, cells: int, max_step: float = math.inf) -> Snapshot:
    max_step = min(max_step, problem.t_end / _FEWEST_STEPS, problem.radius / _STEPS_PER_RADIUS)
    uniform = problem.varied(degree=degree, cells=cells)
    snapshot = Evolution(uniform, max_step=max_step).advance(problem.t_end)
    if snapshot.stop and snapshot.stop is not Stop.FINISHED:
        raise ValueError(f"degree {degree} on {cells} cells did not finish. {snapshot.stop.message}")
    return snapshot


def l2_distances(first: Snapshot, second: Snapshot, span: tuple[float, float] = (0, math.inf)) -> Errors:
    """Return the L² distances in u and g, integrated over cells in which both solutions are smooth."""
    edges = np.unique(
        np.clip(np.append(first.edges, second.edges), span[0], min(span[1], first.problem.radius))
    )
    nodes, weights = leggauss(REFERENCE_DEGREE + 3)
    halves = np.diff(edges)[:, None] / 2
    r, weight = (edges[:-1, None] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()
    one, other = first.fields(r), second.fields(r)
    return math.sqrt(np.sum(weight * np.abs(one.u - other.u) ** 2)), math.sqrt(
        np.sum(weight * (one.g - other.g) ** 2)
    )


def _follows_kink(snapshot: Snapshot, reference: Snapshot) -> bool:
    """Return whether the error of u gathers on the ray that left b at t = 0, with no horizon to blame."""
    ray, reach = reference.rays[0], 3 * snapshot.problem.radius / snapshot.cells
    if (
        ray == 0
        or snapshot.problem.boundary.at_infinity
        or (reference.compactness > 0.9 and abs(ray - reference.peak_radius) < reach)
    ):
        return False
    near = l2_distances(snapshot, reference, (ray - reach, ray + reach))[0]
    return near > l2_distances(snapshot, reference)[0] / 2.5


def _follows_joints(snapshot: Snapshot, error: float) -> bool:
    """Return whether a table's spline could cause this error, as a smoother one would differ so much."""
    problem, table = snapshot.problem, snapshot.problem.table
    if table is None or len(table.r) < 8:
        return table is not None
    from scipy.interpolate import make_interp_spline  # slow to import

    r = np.linspace(table.r[0], min(problem.radius, table.r[-1]), 20_001)
    smoother = make_interp_spline(table.r, problem.data.given_field(np.array(table.r))[0], k=7)
    value, slope = problem.data.given_field(r)
    difference = value - smoother(r) + r * (slope - smoother(r, 1))
    return math.sqrt(np.mean(difference**2) * problem.radius) > error / 3


class _Study:
    def __init__(self, problem: Problem, reference_cells: int) -> None:
        self.problem = problem
        self.reference = _run(problem, REFERENCE_DEGREE, reference_cells)
        size = math.sqrt(problem.radius)
        self.floors = (_ROUND_OFF * size * np.abs(self.reference.fields().u).max(), _ROUND_OFF * size)

    def spoiler(self, snapshot: Snapshot, quantity: int, errors: Errors) -> Spoiler:
        error = errors[quantity]
        if error <= self.floors[quantity]:
            return Spoiler.ROUND_OFF
        half_step = self.problem.t_end / max(snapshot.steps, 1) / 2
        finer_in_time = _run(self.problem, snapshot.problem.degree, snapshot.cells, half_step)
        if l2_distances(snapshot, finer_in_time)[quantity] > error / 2:
            return Spoiler.TIME_STEP
        if _follows_joints(snapshot, errors[0]):
            return Spoiler.TABLE
        return Spoiler.KINK if _follows_kink(snapshot, self.reference) else Spoiler.COARSE

    def points(self, degree: int, cell_counts: Sequence[int]) -> Iterator[ConvergencePoint]:
        """Run one degree on each mesh, and yield its errors, its orders and the causes of any low ones."""
        previous: tuple[int, Errors] | None = None
        for cells in cell_counts:
            snapshot = _run(self.problem, degree, cells)
            errors = l2_distances(snapshot, self.reference)
            orders: list[float | None] = [None, None]
            spoilers: list[Spoiler | None] = [None, None]
            for quantity, error in enumerate(errors):
                if previous and error > 0 and previous[1][quantity] > 0:
                    order = orders[quantity] = math.log(previous[1][quantity] / error, cells / previous[0])
                    if order < degree + 1 + quantity - _ORDER_SHORTFALL:
                        spoilers[quantity] = self.spoiler(snapshot, quantity, errors)
                elif previous:
                    spoilers[quantity] = Spoiler.ROUND_OFF
            yield ConvergencePoint(degree, cells, *errors, orders[0], orders[1], spoilers[0], spoilers[1])
            previous = cells, errors


def converge(
    problem: Problem,
    *,
    t: float | None = None,
    reference_cells: int = DEFAULT_REFERENCE_CELLS,
    degrees: Sequence[int] = DEGREES,
    cells: Sequence[int] = CELLS,
) -> Iterator[ConvergencePoint]:
    """Measure how the error falls as a mesh of equal cells is refined.

    Args:
        problem: The data and the boundary. Its own mesh is not used.
        t: The Bondi time at which errors are measured. The default is 0.5.
        reference_cells: The cells of the reference solution, which has degree 7. They must be at least twice
            as many as those of the finest mesh.
        degrees: The polynomial degrees to try.
        cells: The numbers of cells to try, in increasing order.

    Yields:
        A point for each degree and each number of cells.

    Example:
        >>> import collapse_lab as cl
        >>> *_, finest = cl.converge(cl.preset("example1"), degrees=[2])
        >>> round(finest.order_u)
        3
    """
    reference_cells = LIMITS["cells"].checked("reference_cells", reference_cells)
    if not cells or any(fewer >= more for fewer, more in pairwise(cells)):
        raise ValueError("cells must increase")
    if reference_cells < 2 * cells[-1]:
        raise ValueError(
            f"reference_cells must be at least {2 * cells[-1]}, twice the finest mesh that is measured"
        )
    t = DEFAULT_TIME * problem.length_unit if t is None else t
    if t == 0:
        raise ValueError("t_end must be above 0 for a convergence study")
    problem = problem.varied(t_end=t, adaptive=False, degree=REFERENCE_DEGREE, cells=reference_cells)

    def points() -> Iterator[ConvergencePoint]:
        study = _Study(problem, reference_cells)
        with side_by_side(lambda degree: list(study.points(degree, cells)), degrees) as by_degree:
            for found in by_degree:
                yield from found

    return points()

"""What accuracy costs: the error against the degree, the unknowns and the work, on both kinds of mesh."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from ...model.limits import MAX_DEGREE
from ...model.problem import Problem
from ...runs.evolution import Evolution
from ...runs.snapshot import Snapshot
from ..parallel import side_by_side
from .convergence import DEFAULT_REFERENCE_CELLS, finished, on_reference_mesh, reference_solution
from .errors import l2_distances

UNIFORM_CELLS = (10, 20, 40, 80, 160)
ADAPTIVE_DEGREES = (3, 7)
_TOLERANCES = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8)


class Cost(NamedTuple):
    """One run with the solver's own time steps, and its L² error in u."""

    degree: int
    cells: int  # that it starts from
    tolerance: float | None  # of an adaptive mesh
    unknowns: int  # at the end
    work: int  # the unknowns of every Runge–Kutta stage, added up
    error_u: float


def _cost(reference: Snapshot, mesh: dict[str, Any]) -> Cost:
    problem = reference.problem.varied(**mesh)
    snapshot = finished(evolution := Evolution(problem, rays=()))
    error = l2_distances(snapshot, reference)["u"]
    size = snapshot.coefficients.size
    # The evolution has taken its last, shorter step back.
    work = (evolution.cell_steps * (problem.degree + 1) + size) * evolution.stages
    return Cost(problem.degree, problem.cells, mesh.get("tolerance"), size, work, error)


def measure_costs(
    problem: Problem, t: float | None = None, reference_cells: int = DEFAULT_REFERENCE_CELLS
) -> Iterator[Cost]:
    """Yield the cost and the error of every degree on a few uniform meshes, and of some adaptive ones."""
    reference = reference_solution(on_reference_mesh(problem, t, reference_cells))
    meshes: list[dict[str, Any]] = [
        {"degree": degree, "cells": cells} for degree in range(MAX_DEGREE + 1) for cells in UNIFORM_CELLS
    ]
    meshes += [
        {"degree": degree, "cells": UNIFORM_CELLS[0], "adaptive": True, "tolerance": tolerance}
        for degree in ADAPTIVE_DEGREES
        for tolerance in _TOLERANCES
    ]
    with side_by_side(partial(_cost, reference), meshes) as costs:
        yield from costs

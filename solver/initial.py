"""The state at t = 0: its mesh, its projection, and the exact mass that the error gauge starts from."""

import math

import numpy as np

from solver.basis import MAX_DEGREE, Array, radau_projection, sampling_basis
from solver.kernels.refinement import MAX_DEPTH, Criteria
from solver.kernels.sampling import summarise
from solver.kernels.workspace import Mesh
from solver.problem import MAX_ADAPTIVE_CELLS, Problem
from solver.slices import run_slice
from solver.stepper import Stepper, refinement_criteria

_EXACT_TOLERANCE = 1e-8
_FEWEST_SURVEY_CELLS = 128


def _equal_cells(radius: float, cells: int) -> Mesh:
    return Mesh(np.linspace(0, radius, cells + 1), np.full(cells, radius / cells), np.ones(cells, np.int64))


def base_mesh(problem: Problem) -> Mesh:
    if problem.edges is None:
        return _equal_cells(problem.radius, problem.cells)
    edges = np.array(problem.edges)
    return Mesh(edges, np.diff(edges), np.ones(problem.cells, np.int64))


def _halved(mesh: Mesh) -> Mesh:
    starts = np.column_stack([mesh.edges[:-1], mesh.edges[:-1] + mesh.widths / 2])
    branches = np.column_stack([2 * mesh.branches, 2 * mesh.branches + 1])
    return Mesh(np.append(starts, mesh.edges[-1]), np.repeat(mesh.widths / 2, 2), branches.ravel())


def _survey_cells(problem: Problem) -> int:
    """Enough cells that no feature of the data hides between their Gauss points."""
    if problem.profile in ("formula", "table"):
        return MAX_ADAPTIVE_CELLS // 4
    return int(np.clip(problem.steepness * problem.radius / 4, _FEWEST_SURVEY_CELLS, 30_000))


def criteria_for(problem: Problem, degree: int, tolerance: float, most_cells: int) -> Criteria:
    """Weak data are refined relative to their own size, as the gauge is relative to their own mass."""
    r = np.linspace(0, problem.radius, 8 * _survey_cells(problem))
    size = 4 * np.abs(problem.initial_u(r) - problem.initial_u_tilde(r)).max()
    return refinement_criteria(degree, tolerance, float(np.clip(size, 1e-6, 1)), most_cells)


def fitted_mesh(problem: Problem, mesh: Mesh, degree: int, criteria: Criteria) -> tuple[Mesh, Array]:
    """Start fine, then split and merge, projecting the exact data anew each time, until nothing changes."""
    while len(mesh.widths) < _survey_cells(problem) and 2 * len(mesh.widths) <= criteria.most_cells:
        mesh = _halved(mesh)
    stepper = Stepper(degree, criteria.most_cells, criteria=criteria)

    def project() -> Array:
        return radau_projection(problem.initial_u, mesh.edges, degree)

    modes = run_slice(project)
    for _ in range(MAX_DEPTH):
        stepper.load(mesh, modes)
        if stepper.adapt() < 0 or np.array_equal(stepper.mesh().edges, mesh.edges):
            break
        mesh = stepper.mesh()
        modes = run_slice(project)
    return mesh, modes


def exact_mass(problem: Problem) -> float:
    """M(0), on a mesh of the highest degree that is fitted to the data."""
    cells = _survey_cells(problem)
    criteria = criteria_for(problem, MAX_DEGREE, _EXACT_TOLERANCE, cells + MAX_ADAPTIVE_CELLS)
    mesh, modes = fitted_mesh(problem, _equal_cells(problem.radius, cells), MAX_DEGREE, criteria)
    mass = summarise(sampling_basis(MAX_DEGREE), mesh.edges, mesh.widths, modes)[0]
    if not math.isfinite(mass):
        raise ValueError(
            f"{problem.profile}: ũ₀ or its slope is not finite somewhere on [0, {problem.radius:g}]"
        )
    return mass

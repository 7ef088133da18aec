"""The state at t = 0: its mesh, its projection, and the exact mass that the mass error starts from."""

import math

import numpy as np

from ..common.arrays import Array
from ..common.chunks import run_chunk
from ..model.boundaries.boundary import Boundary
from ..model.extent import FAR_RADII
from ..model.limits import MAX_ADAPTIVE_CELLS, MAX_DEGREE
from ..model.problem import Problem
from ..scheme.basis import radau_projection
from ..scheme.kernels.refinement import MAX_DEPTH, Criteria
from ..scheme.kernels.workspace import Mesh
from ..scheme.state import State
from ..scheme.stepper import Stepper, refinement_criteria

_EXACT_TOLERANCE = 1e-8
_FEWEST_SURVEY_CELLS = 128
_MOST_RADII_OF_EQUAL_CELLS = 2


def _equal_cells(radius: float, cells: int) -> Mesh:
    return Mesh(np.linspace(0, radius, cells + 1), np.full(cells, radius / cells), np.ones(cells, np.int64))


def _to_infinity(mesh: Mesh, problem: Problem, degree: int) -> Mesh:
    """Extend a mesh with equal cells while there are data, and then with ever larger ones."""
    radius, width = problem.radius, mesh.widths[-1]
    reach = min(
        problem.boundary.data_radius, (1 if problem.adaptive else _MOST_RADII_OF_EQUAL_CELLS) * radius
    )
    widths = [width] * min(math.ceil((reach - radius) / width), len(mesh.widths))
    r, growth = radius + sum(widths), min(0.5, 0.04 * 1.45**degree)
    while r < FAR_RADII * radius:
        widths.append(width := min(1.5 * width, growth * r))
        r += width
    edges = np.append(mesh.edges, radius + np.cumsum(widths))
    return Mesh(edges, np.append(mesh.widths, widths), np.ones(len(edges) - 1, np.int64))


def _to_layer(mesh: Mesh, boundary: Boundary) -> Mesh:
    """Extend a mesh with cells as large as the field's wavelength allows, through the absorbing layer."""
    widths, span = [min(1.5 * mesh.widths[-1], boundary.widest_cell)], boundary.layer_start - mesh.edges[-1]
    while sum(widths) < span:
        widths.append(min(1.5 * widths[-1], boundary.widest_cell))
    margin = mesh.edges[-1] + np.cumsum(widths[:-1]) * span / sum(widths)
    count = math.ceil(boundary.layer_thickness / boundary.widest_cell)
    outer = np.append(margin, boundary.layer_start + np.linspace(0, boundary.layer_thickness, count + 1))
    widths = np.append(mesh.widths, np.diff(outer, prepend=mesh.edges[-1]))  # type: ignore[assignment]
    return Mesh(np.append(mesh.edges, outer), np.array(widths), np.ones(len(widths), np.int64))


def _continued(mesh: Mesh, problem: Problem, degree: int) -> Mesh:
    if problem.boundary.at_infinity:
        return _to_infinity(mesh, problem, degree)
    return _to_layer(mesh, problem.boundary) if problem.boundary.is_open else mesh


def base_mesh(problem: Problem) -> Mesh:
    """Return the cells that a run starts with, and those by which an open boundary continues them."""
    mesh = Mesh(problem.mesh.edges, problem.mesh.widths, np.ones(problem.cells, np.int64))
    return _continued(mesh, problem, problem.degree)


def _halved(mesh: Mesh, chosen: Array) -> Mesh:
    parents = np.repeat(np.arange(len(chosen)), 1 + chosen)
    second = np.append(False, np.diff(parents) == 0)
    widths = (mesh.widths / (1 + chosen))[parents]
    edges = np.append(mesh.edges[parents] + second * widths, mesh.edges[-1])
    return Mesh(edges, widths, (mesh.branches * (1 + chosen))[parents] + second)


def _survey_cells(problem: Problem) -> int:
    """Return so many cells that no feature of the data can hide between their Gauss points."""
    if problem.profile in ("formula", "table"):
        return MAX_ADAPTIVE_CELLS // 4
    steepness = problem.steepness * problem.uses("steepness") + problem.matter.values.wave_number
    return int(np.clip(steepness * problem.boundary.data_radius / 4, _FEWEST_SURVEY_CELLS, 30_000))


def criteria_for(problem: Problem, degree: int, tolerance: float, most_cells: int) -> Criteria:
    """Return when to split a cell. Weak data are refined relative to their own size."""
    r = np.linspace(0, problem.boundary.data_radius, 8 * _survey_cells(problem))
    size = 4 * np.abs(problem.initial_u(r) - problem.initial_u_tilde(r)).max()
    if problem.inflow is not None:  # which may be all the data there is
        inflow = problem.boundary.inflow
        values = [inflow(t) for t in np.linspace(0, problem.t_end, 257)] if callable(inflow) else [inflow]
        size = np.nanmax([size, *4 * np.abs(values - problem.initial_u_tilde(problem.radius))])
    criteria = refinement_criteria(degree, tolerance, float(np.clip(size, 1e-6, 1)), most_cells)
    return criteria._replace(ignored_beyond=problem.boundary.layer_start * (1 + 1e-9))


def projected(problem: Problem, mesh: Mesh, degree: int) -> State:
    """Return the initial data as polynomials on a mesh."""
    level = problem.boundary.background
    modes = run_chunk(
        lambda: radau_projection(lambda r: problem.data.u_on_cone(r) - level, mesh.edges, degree)
    )
    return State(mesh, modes, background=level, couplings=problem.matter.kernel_couplings(problem.boundary))


def fitted(problem: Problem, mesh: Mesh, degree: int, criteria: Criteria) -> State:
    """Start fine, then split and merge, projecting the exact data anew each time, until nothing changes."""
    reach = problem.boundary.data_radius
    widest = 1.001 * reach / _survey_cells(problem)
    while (coarse := (mesh.widths > widest) & (mesh.edges[:-1] < reach)).any():
        if len(coarse) + coarse.sum() > criteria.most_cells:
            break
        mesh = _halved(mesh, coarse)
    state = projected(problem, mesh, degree)
    stepper = Stepper(
        degree, criteria.most_cells, matter=problem.matter, couplings=state.couplings, criteria=criteria
    )
    for _ in range(MAX_DEPTH):
        stepper.load(state.mesh, state.modes)
        if not stepper.adapt() or np.array_equal(stepper.mesh().edges, state.mesh.edges):
            break
        state = projected(problem, stepper.mesh(), degree)
    return state


def exact_mass(problem: Problem) -> float:
    """Return the initial mass M(0), from a mesh of the highest degree that is fitted to the data."""
    cells = _survey_cells(problem)
    mesh = _equal_cells(problem.radius, cells)
    mesh = _continued(mesh, problem, MAX_DEGREE)
    criteria = criteria_for(problem, MAX_DEGREE, _EXACT_TOLERANCE, 2 * cells + MAX_ADAPTIVE_CELLS)
    mass = fitted(problem, mesh, MAX_DEGREE, criteria).summary().mass
    if not math.isfinite(mass):
        raise ValueError(
            f"{problem.profile}: ũ₀ or its slope is not finite somewhere on [0, {problem.radius:g}]"
        )
    return mass

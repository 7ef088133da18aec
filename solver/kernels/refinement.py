"""Splitting and merging cells. Halving a cell is exact; merging two siblings is an L² projection."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.basis import Array, Basis
from solver.kernels.jit import kernel, stage
from solver.kernels.workspace import Workspace, measure_cells

MAX_DEPTH = 48
# Below this fraction of its radius, a cell's Gauss points are no longer distinct numbers.
SMALLEST_RELATIVE_WIDTH = 2.0**-45
# Where g is below e to this power nothing moves, and its shape does not matter to the rest.
FROZEN_LOG_G = -80.0
# A parent must be this far below the tolerance, or it would split again at once.
MERGE_MARGIN = 0.25
# A cell that light crosses in this fraction of the local time scale r/g stays whole: only a kink or a
# jump would ask for less, without end, and the time step would shrink with it.
SHORTEST_CROSSING = 2e-4

# What `adapt` returns in place of a number of cells.
TOO_MANY_CELLS, TOO_DEEP, TOO_NARROW = -1, -2, -3
_MERGE, _KEEP, _SPLIT = -1, 0, 1


class Criteria(NamedTuple):
    mode_limits: Array  # for the top two modes, relative to the larger of the mean and `field_scale`
    field_scale: float
    log_g_jump_limit: float
    most_cells: int


@stage
def _roughness(criteria: Criteria, mean: float, second: float, top: float) -> float:
    """Above 1 where a cell with this mean and these top two modes should split."""
    scale = max(criteria.field_scale, abs(mean))
    return max(abs(second) / criteria.mode_limits[0], abs(top) / criteria.mode_limits[1]) / scale


@stage
def _merged_mode(modes: Array, merge: Array, mode: int, left: int) -> float:
    merged = 0.0
    for child in range(mode + 1):
        merged += merge[0, mode, child] * modes[child, left] + merge[1, mode, child] * modes[child, left + 1]
    return merged


@stage
def _mark(work: Workspace, merge: Array, criteria: Criteria, cells: int, marks: NDArray[np.int8]) -> None:
    modes, scratch, mesh, top = work.modes, work.scratch, work.mesh, len(work.modes) - 1
    previous_steepness = 0.0
    for cell in range(cells):
        log_g = scratch.log_g_trace[cell + 1]
        steepness = scratch.log_g_jump[cell] / criteria.log_g_jump_limit if log_g > FROZEN_LOG_G else 0.0
        roughness = _roughness(criteria, modes[0, cell], modes[top - 1, cell], modes[top, cell])
        marks[cell] = _KEEP
        if max(roughness, steepness) > 1:
            shortest = SHORTEST_CROSSING * mesh.edges[cell + 1] * scratch.g_tilde_trace[cell + 1]
            if mesh.widths[cell] * np.exp(max(log_g, FROZEN_LOG_G)) > shortest:
                marks[cell] = _SPLIT
        elif (
            mesh.branches[cell] % 2 == 1
            and mesh.branches[cell] > 1
            and mesh.branches[cell - 1] == mesh.branches[cell] - 1
            and marks[cell - 1] == _KEEP
            and previous_steepness + steepness < 0.75
        ):
            mean = 0.5 * (modes[0, cell - 1] + modes[0, cell])
            second = _merged_mode(modes, merge, top - 1, cell - 1)
            if _roughness(criteria, mean, second, _merged_mode(modes, merge, top, cell - 1)) < MERGE_MARGIN:
                marks[cell - 1] = marks[cell] = _MERGE
        previous_steepness = steepness


@stage
def _balance(branches: NDArray[np.int64], cells: int, marks: NDArray[np.int8]) -> None:
    """Change marks until neighbours will differ by one level at most."""
    settled = False
    while not settled:
        settled = True
        for edge in range(1, cells):
            gap = _depth(branches[edge]) + marks[edge] - _depth(branches[edge - 1]) - marks[edge - 1]
            if abs(gap) > 1:
                coarse = edge - 1 if gap > 0 else edge
                if marks[coarse] == _MERGE:
                    marks[coarse + 1 - 2 * (branches[coarse] % 2)] = _KEEP  # its sibling
                if marks[coarse] != _SPLIT:
                    marks[coarse] += 1
                    settled = False


@stage
def _depth(branch: int) -> int:
    return int(np.float64(branch).view(np.int64) >> 52) - 1023  # the exponent, that is floor(log2)


@stage
def _rebuild(work: Workspace, tables: Basis, cells: int, marks: NDArray[np.int8]) -> int:
    old_modes, modes, mesh = work.stage_modes, work.modes, work.mesh
    for mode in range(len(modes)):
        for cell in range(cells):
            old_modes[mode, cell] = modes[mode, cell]
    edges, widths, branches = (
        mesh.edges[: cells + 1].copy(),
        mesh.widths[:cells].copy(),
        mesh.branches[:cells].copy(),
    )

    new = 0
    for old in range(cells):
        if marks[old] == _KEEP:
            mesh.edges[new], mesh.widths[new], mesh.branches[new] = edges[old], widths[old], branches[old]
            for mode in range(len(modes)):
                modes[mode, new] = old_modes[mode, old]
            new += 1
        elif marks[old] == _SPLIT:
            for half in range(2):
                mesh.edges[new] = edges[old] + half * widths[old] / 2
                mesh.widths[new], mesh.branches[new] = widths[old] / 2, 2 * branches[old] + half
                for mode in range(len(modes)):
                    modes[mode, new] = 0.0
                    for parent in range(mode, len(modes)):
                        modes[mode, new] += tables.split[half, mode, parent] * old_modes[parent, old]
                new += 1
        elif branches[old] % 2 == 0:
            mesh.edges[new], mesh.widths[new], mesh.branches[new] = (
                edges[old],
                2 * widths[old],
                branches[old] // 2,
            )
            for mode in range(len(modes)):
                modes[mode, new] = _merged_mode(old_modes, tables.merge, mode, old)
            new += 1
    mesh.edges[new] = edges[cells]
    measure_cells(work, tables.nodes, new)
    return new


@kernel
def adapt(work: Workspace, tables: Basis, criteria: Criteria, cells: int) -> int:
    """One round of splits and merges, judged by the last right-hand side's metric.

    Returns the new number of cells, or one of the negative codes above with the mesh untouched.
    """
    mesh, marks = work.mesh, np.empty(cells, np.int8)
    _mark(work, tables.merge, criteria, cells, marks)
    _balance(mesh.branches, cells, marks)
    splits = merges = 0
    for cell in range(cells):
        if marks[cell] == _SPLIT:
            if _depth(mesh.branches[cell]) >= MAX_DEPTH:
                return TOO_DEEP
            if mesh.widths[cell] < 2 * SMALLEST_RELATIVE_WIDTH * mesh.edges[cell]:
                return TOO_NARROW
            splits += 1
        elif marks[cell] == _MERGE:
            merges += 1
    if cells + splits - merges // 2 > criteria.most_cells:
        return TOO_MANY_CELLS
    return _rebuild(work, tables, cells, marks) if splits + merges else cells

"""Splitting and merging cells. Halving a cell is exact; merging two siblings is an L² projection."""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.jit import stage
from .tiles import LANES, load, store
from .workspace import (
    BLOCK,
    EDGES,
    G_TILDE_TRACE,
    LOG_G_JUMP,
    LOG_G_TRACE,
    MODES,
    NEXT_MODES,
    RATES,
    STAGE_MODES,
    WIDTHS,
)

MAX_DEPTH = 52
# Below this fraction of its radius, a cell's Gauss points are no longer distinct numbers.
SMALLEST_RELATIVE_WIDTH = 2.0**-45
# Where g is below e to this power nothing moves, and its shape does not matter to the rest.
FROZEN_LOG_G = -80.0
# A parent must be this far below the tolerance, or it would split again at once.
MERGE_MARGIN = 0.25
# A cell that light crosses in this fraction of the local time scale r/g stays whole: only a kink or a
# jump would ask for less, without end, and the time step would shrink with it.
SHORTEST_CROSSING = 2e-4
# An edge where 1 − 2m/r is smaller than this is taken for the horizon.
HORIZON_GAP = 1e-9
# Below this 1 − 2m/r an error reaches the outside only in proportion, so the tolerance widens.
NEAR_HORIZON = 0.2

# What `adapt` returns in place of a number of cells.
UNCHANGED, TOO_MANY_CELLS, TOO_DEEP, TOO_NARROW = 0, -1, -2, -3
_MERGE, _KEEP, _SPLIT = -1, 0, 1
# Between steps these rows are free.
_MARKS, _OLD_MODES, _OLD_EDGES, _OLD_WIDTHS = RATES, STAGE_MODES, NEXT_MODES, NEXT_MODES + 1


class Transfer(NamedTuple):
    """The tables of `Basis` that a change of mesh needs."""

    nodes: Array
    split: Array
    merge: Array


class Criteria(NamedTuple):
    """The limits beyond which a cell is split."""

    second_limit: float  # for the top two modes, relative to the larger of the mean and `field_scale`
    top_limit: float
    field_scale: float
    log_g_jump_limit: float
    least_weight: float  # of the limits near a horizon
    ignored_beyond: float  # a radius outside which no cell is split
    most_cells: int


@stage
def _roughness(criteria: Criteria, mean: float, second: float, top: float) -> float:
    """Return a number that is above 1 if a cell with this mean and these top two modes should split."""
    scale = max(criteria.field_scale, abs(mean))
    return max(abs(second) / criteria.second_limit, abs(top) / criteria.top_limit) / scale


@stage
def _merged_mode(work: Array, modes: int, merge: Array, mode: int, left: int) -> float:
    merged = 0.0
    for child in range(mode + 1):
        row = modes + child
        merged += merge[0, mode, child] * work[row, left] + merge[1, mode, child] * work[row, left + 1]
    return merged


@stage
def _mark(work: Array, branches: Array, merge: Array, criteria: Criteria, cells: int) -> None:
    """Mark each cell to be split, kept or merged, by its top modes and by the jump of log g across it."""
    top, previous_steepness = merge.shape[1] - 1, 0.0
    for cell in range(cells):
        log_g, r, width = work[LOG_G_TRACE, cell + 1], work[EDGES, cell + 1], work[WIDTHS, cell]
        gap = work[G_TILDE_TRACE, cell + 1] * math.exp(-max(log_g, FROZEN_LOG_G))  # 1 − 2m/r
        weight = min(max(gap / NEAR_HORIZON, criteria.least_weight), 1.0)
        steepness = work[LOG_G_JUMP, cell] / criteria.log_g_jump_limit if log_g > FROZEN_LOG_G else 0.0
        roughness = 0.0
        for modes in range(MODES, len(work), BLOCK):
            own = _roughness(
                criteria, work[modes, cell], work[modes + top - 1, cell], work[modes + top, cell]
            )
            roughness = max(roughness, weight * own)
        work[_MARKS, cell] = _KEEP
        if max(roughness, steepness) > 1:
            # The field piles up at a horizon for ever. Only where it bends the metric is it followed.
            matters = r < criteria.ignored_beyond and (steepness > 1 or width > 16 * HORIZON_GAP * r)
            if matters and width > SHORTEST_CROSSING * r * gap:
                work[_MARKS, cell] = _SPLIT
        elif (
            cell > 0
            and branches[cell] % 2 == 1
            and branches[cell - 1] == branches[cell] - 1
            and work[_MARKS, cell - 1] == _KEEP
            and previous_steepness + steepness < 0.75
        ):
            roughness = 0.0
            for modes in range(MODES, len(work), BLOCK):
                mean = (work[modes, cell - 1] + work[modes, cell]) / 2
                second = _merged_mode(work, modes, merge, top - 1, cell - 1)
                highest = _merged_mode(work, modes, merge, top, cell - 1)
                roughness = max(roughness, weight * _roughness(criteria, mean, second, highest))
            if roughness < MERGE_MARGIN:
                work[_MARKS, cell - 1] = work[_MARKS, cell] = _MERGE
        previous_steepness = steepness


@stage
def _depth(branch: int) -> int:
    return int(np.float64(branch).view(np.int64) >> 52) - 1023  # the exponent, that is floor(log2)


@stage
def _balance(work: Array, branches: Array, cells: int) -> None:
    """Change marks until neighbours will differ by one level at most."""
    settled = False
    while not settled:
        settled = True
        for edge in range(1, cells):
            gap = (
                _depth(branches[edge])
                - _depth(branches[edge - 1])
                + work[_MARKS, edge]
                - work[_MARKS, edge - 1]
            )
            if abs(gap) > 1:
                coarse = edge - 1 if gap > 0 else edge
                if work[_MARKS, coarse] == _MERGE:
                    work[_MARKS, coarse + 1 - 2 * (branches[coarse] % 2)] = _KEEP  # its sibling
                if work[_MARKS, coarse] != _SPLIT:
                    work[_MARKS, coarse] += 1
                    settled = False


@stage
def _transfer_modes(work: Array, block: int, transfer: Transfer, branches: Array, cells: int) -> None:
    """Carry one component's modes over to the mesh that the marks ask for."""
    modes, old_modes, new_modes = transfer.merge.shape[1], block + _OLD_MODES, block + MODES
    for mode in range(modes):
        for cell in range(0, cells, LANES):
            store(work, old_modes + mode, cell, load(work, new_modes + mode, cell))

    new = 0
    for old in range(cells):
        if work[_MARKS, old] == _KEEP:
            if new != old:
                for mode in range(modes):
                    work[new_modes + mode, new] = work[old_modes + mode, old]
            new += 1
        elif work[_MARKS, old] == _SPLIT:
            for half in range(2):
                for mode in range(modes):
                    value = 0.0
                    for parent in range(mode, modes):
                        value += transfer.split[half, mode, parent] * work[old_modes + parent, old]
                    work[new_modes + mode, new] = value
                new += 1
        elif branches[old] % 2 == 0:
            for mode in range(modes):
                work[new_modes + mode, new] = _merged_mode(work, old_modes, transfer.merge, mode, old)
            new += 1


@stage
def _rebuild(work: Array, branches: Array, transfer: Transfer, cells: int) -> int:
    """Split and merge the marked cells, and return how many there are now."""
    for block in range(0, len(work), BLOCK):
        _transfer_modes(work, block, transfer, branches, cells)
    old_branches, boundary = branches[:cells].copy(), work[EDGES, cells]
    for cell in range(cells):
        work[_OLD_EDGES, cell], work[_OLD_WIDTHS, cell] = work[EDGES, cell], work[WIDTHS, cell]

    new = 0
    for old in range(cells):
        edge, width, branch = work[_OLD_EDGES, old], work[_OLD_WIDTHS, old], old_branches[old]
        if work[_MARKS, old] == _KEEP:
            work[EDGES, new], work[WIDTHS, new], branches[new] = edge, width, branch
            new += 1
        elif work[_MARKS, old] == _SPLIT:
            for half in range(2):
                work[EDGES, new], work[WIDTHS, new] = edge + half * width / 2, width / 2
                branches[new] = 2 * branch + half
                new += 1
        elif branch % 2 == 0:
            work[EDGES, new], work[WIDTHS, new], branches[new] = edge, 2 * width, branch // 2
            new += 1
    work[EDGES, new] = boundary
    return new


@stage
def adapt(work: Array, branches: Array, transfer: Transfer, criteria: Criteria, cells: int) -> int:
    """Do one round of splits and merges, judged by the metric of the last right-hand side.

    Return the new number of cells, or one of the codes above with the mesh untouched.
    """
    _mark(work, branches, transfer.merge, criteria, cells)
    _balance(work, branches, cells)
    splits = merges = 0
    for cell in range(cells):
        if work[_MARKS, cell] == _SPLIT:
            if _depth(branches[cell]) >= MAX_DEPTH:
                return TOO_DEEP
            if work[WIDTHS, cell] < 2 * SMALLEST_RELATIVE_WIDTH * work[EDGES, cell]:
                return TOO_NARROW
            splits += 1
        elif work[_MARKS, cell] == _MERGE:
            merges += 1
    if cells + splits - merges // 2 > criteria.most_cells:
        return TOO_MANY_CELLS
    return _rebuild(work, branches, transfer, cells) if splits + merges else UNCHANGED

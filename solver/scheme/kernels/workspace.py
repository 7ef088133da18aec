"""The memory that a run computes in: one array [row, cell], padded with empty cells to whole tiles.

Each real component of the field has a block of rows. The first block also holds the mesh and the metric.
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Array
from ...common.jit import pointer_to, stage
from ...model.limits import MAX_DEGREE
from ...model.matter.equations import TABLE_ROWS, Couplings
from .tiles import LANES

_PER_CELL, _PER_NODE, _PER_MODE = [1], [MAX_DEGREE + 2], [MAX_DEGREE + 1]

# The first row of each quantity.
(
    EDGES,
    WIDTHS,
    INVERSE_WIDTHS,
    INVERSE_RIGHT_EDGES,
    LOG_G_JUMP,  # across the whole cell
    U_TRACE,  # at the edges, like the next two
    LOG_G_TRACE,
    G_TILDE_TRACE,
    SCALARS,  # see below
    INVERSE_R,  # at the nodes, like the next three
    U,
    U_TILDE,
    LOG_G_RISE,  # from the cell's left end
    MODES,  # the state; then the Runge–Kutta stage, the step's result, and du/dt
    STAGE_MODES,
    NEXT_MODES,
    RATES,
    POTENTIAL,  # U and U′ at the nodes, for matter that has them
    POTENTIAL_SLOPE,
    WEIGHTED_WIDTHS,  # the cells' widths, but 0 in an absorbing layer
    BLOCK,  # the number of rows
) = accumulate(9 * _PER_CELL + 4 * _PER_NODE + 3 * _PER_MODE + 3 * _PER_NODE + _PER_CELL, initial=0)
# Each replaces what it is made from, to stay in the cache. The last two are g̃ u and g̃_r ũ.
G, FLUX, SOURCE = LOG_G_RISE, U, U_TILDE
# The places in the row of scalars, by which the time loop and any matter's sweeps talk.
(
    INNER_W,  # given: r ũ and r − 2m at the first edge, and how far the potential there has turned the phase
    INNER_GAP,
    TURN,
    INNER_W_IMAG,
    INNER_CHARGE,
    INFLOW_IMAG,
    INNER_W_RATE,  # found: the rates of the first three
    INNER_GAP_RATE,
    TURN_RATE,
    MASS,  # at the last edge
    CHARGE,
    CHARGE_RATE,
    NEWS,
    SURFACE_GRAVITY,  # if the first edge is a horizon
    FREQUENCY,  # that the matter's own terms ask the time step to follow
    PEAK_SQUARED,  # the largest |ũ|², if the field interacts with itself
    MOST_SQUARED,  # given: how large that may become
    COUPLINGS,  # and the matter's three numbers, followed by the address and the length of its table
) = range(18)
SCALAR_COUNT = COUPLINGS + 5


def write_couplings(scalars: Array, couplings: Couplings) -> None:
    """Put the couplings among the scalars. The caller must keep their table alive."""
    *numbers, table = couplings
    scalars[COUPLINGS:SCALAR_COUNT] = *numbers, 0.0, table.shape[1]
    scalars.view(np.int64)[COUPLINGS + 3] = table.ctypes.data


@stage
def read_couplings(scalars: Array) -> Couplings:
    """Return the couplings that `write_couplings` has put among the scalars."""
    address, pieces = np.float64(scalars[COUPLINGS + 3]).view(np.int64), int(scalars[COUPLINGS + 4])
    table = numba.carray(pointer_to(address), (TABLE_ROWS, pieces), np.float64)
    return Couplings(scalars[COUPLINGS], scalars[COUPLINGS + 1], scalars[COUPLINGS + 2], table)


class Mesh(NamedTuple):
    """The cells of one cone."""

    edges: Array
    # Kept apart from the edges, whose differences lose their digits in the smallest cells.
    widths: Array
    # Each cell's place in a binary tree: the root is 1, and n splits into 2n, 2n + 1.
    branches: NDArray[np.int64]

    def part(self, first: int, end: int) -> "Mesh":
        """Return the cells from `first` up to, but without, `end`."""
        return Mesh(self.edges[first : end + 1], self.widths[first:end], self.branches[first:end])


def allocate(most_cells: int, components: int) -> Array:
    """Return an empty workspace.

    Its rows start on a cache line, and an odd number of lines keeps them from competing for the cache's sets.
    """
    line, rows = 8, BLOCK * components
    length = line * (max(most_cells // line + 2, math.ceil(SCALAR_COUNT / line)) | 1)
    memory = np.zeros(rows * length + line)
    start = -(memory.ctypes.data // 8) % line
    return memory[start : start + rows * length].reshape(rows, length)


@stage
def measure_cells(work: Array, nodes: Array, cells: int) -> None:
    """Store the reciprocals that a new mesh needs, and empty the padding behind it."""
    for cell in range(cells):
        work[INVERSE_WIDTHS, cell] = 1 / work[WIDTHS, cell]
        work[INVERSE_RIGHT_EDGES, cell] = 1 / work[EDGES, cell + 1]
    for node in range(len(nodes)):
        fraction = 0.5 * (nodes[node] + 1)
        for cell in range(cells):
            work[INVERSE_R + node, cell] = 1 / (work[EDGES, cell] + fraction * work[WIDTHS, cell])
    for cell in range(cells, cells + LANES):
        work[WIDTHS, cell] = work[INVERSE_WIDTHS, cell] = work[INVERSE_RIGHT_EDGES, cell] = 0.0
        for block in range(0, len(work), BLOCK):
            for mode in range(len(nodes) - 1):
                work[block + MODES + mode, cell] = 0.0

"""The memory that a run computes in. Arrays are [row, cell], padded with empty cells to whole tiles."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.basis import Array
from solver.kernels.jit import stage
from solver.kernels.tiles import LANES


class Mesh(NamedTuple):
    edges: Array
    # Kept apart from the edges, whose differences lose their digits in the smallest cells.
    widths: Array
    # Each cell's place in its base cell's binary tree: the base cell is 1, and n splits into 2n, 2n + 1.
    branches: NDArray[np.int64]


class Scratch(NamedTuple):
    """What the right-hand side reads and writes, besides the state."""

    widths: Array
    inverse_widths: Array
    inverse_right_edges: Array
    inverse_r: Array  # at the nodes, like the next three
    u: Array
    u_tilde: Array
    log_g_rise: Array  # from the cell's left end
    log_g_jump: Array  # across the whole cell
    u_trace: Array  # at the edges, like the next two
    log_g_trace: Array
    g_tilde_trace: Array


class Workspace(NamedTuple):
    mesh: Mesh
    scratch: Scratch
    modes: Array
    stage_modes: Array
    next_modes: Array
    rates: Array


def _aligned_zeros(*shape: int) -> Array:
    """Zeros that start on a cache line, so that no tile straddles two."""
    size = int(np.prod(shape))
    memory = np.zeros(size + LANES)
    start = -(memory.ctypes.data // 8) % LANES
    return memory[start : start + size].reshape(shape)


def allocate(degree: int, most_cells: int) -> Workspace:
    # An odd number of tiles keeps the rows from competing for the same cache sets.
    length = LANES * ((most_cells // LANES + 2) | 1)
    rows = [(length,)] * 3 + [(degree + 2, length)] * 4 + [(length,)] * 4
    scratch = Scratch(*(_aligned_zeros(*shape) for shape in rows))
    mesh = Mesh(np.zeros(length), scratch.widths, np.zeros(length, np.int64))
    return Workspace(mesh, scratch, *(_aligned_zeros(degree + 1, length) for _ in range(4)))


@stage
def measure_cells(work: Workspace, nodes: Array, cells: int) -> None:
    """Store the reciprocals that a new mesh needs, and empty the padding behind it."""
    edges, scratch = work.mesh.edges, work.scratch
    for cell in range(cells):
        scratch.inverse_widths[cell] = 1 / scratch.widths[cell]
        scratch.inverse_right_edges[cell] = 1 / edges[cell + 1]
    for node in range(len(nodes)):
        fraction = 0.5 * (nodes[node] + 1)
        for cell in range(cells):
            scratch.inverse_r[node, cell] = 1 / (edges[cell] + fraction * scratch.widths[cell])
    for cell in range(cells, cells + LANES):
        scratch.widths[cell] = scratch.inverse_widths[cell] = scratch.inverse_right_edges[cell] = 0.0
        for mode in range(len(work.modes)):
            work.modes[mode, cell] = 0.0

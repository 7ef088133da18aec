"""What an adaptive run sheds once its fate is known, so that it can go on for ever."""

from collections.abc import Callable

import numpy as np

from ..scheme.kernels.refinement import HORIZON_GAP
from ..scheme.kernels.workspace import Mesh
from ..scheme.state import State

_FEWEST_ROOTS = 8
_LAYER_GAP = 3e-5


def with_base_released(mesh: Mesh, base_cells: int, equal_cells: int) -> Mesh:
    """Hang the first `equal_cells` base cells from common roots, so that they too may merge."""
    levels = max(equal_cells // _FEWEST_ROOTS, 1).bit_length() - 1
    leftmost = 2 ** (np.frexp(mesh.branches.astype(float))[1].astype(np.int64) - 1)
    base = np.cumsum(mesh.branches == leftmost) - 1
    if base[-1] + 1 != base_cells:  # released before
        return mesh
    place = 2**levels + np.where(base < equal_cells, base % 2**levels, 0)
    return mesh._replace(branches=(place - 1) * leftmost + mesh.branches)


def with_horizon_moved(state: State, gaps: np.ndarray, charge_at: Callable[[int], float]) -> State:
    """Freeze all inside the outermost edge whose 1 − 2m/r, given from the present horizon on, is negligible.

    Nothing there can act on the outside any more. Matter that falls in later makes a new front, which is
    followed and frozen in its turn.
    """
    trapped = np.flatnonzero(gaps[:-1] <= 1.001 * HORIZON_GAP)
    if not len(trapped):
        return state
    return state._replace(
        frozen=state.frozen + int(trapped[-1]), inner_gap=0.0, inner_charge=charge_at(trapped[-1])
    )


def with_layer_frozen(state: State, gaps: np.ndarray) -> State:
    """Freeze the thin cells next to a settled horizon too, so that it can grow without passing any.

    What little they would still have sent back out is lost, which is a share of about 1 − 2m/r of what falls
    in.
    """
    edge = int(np.flatnonzero(gaps[:-1] < _LAYER_GAP).max(initial=0))  # one cell must be left to solve in
    gap = float(gaps[edge] * state.mesh.edges[state.frozen + edge])
    return state._replace(frozen=state.frozen + edge, inner_gap=gap) if edge else state

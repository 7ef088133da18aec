"""The time loop, with a look at given times on its way: a short step to each, which is then taken back."""

from typing import Any, NamedTuple

from ...common.arrays import Array
from ...common.jit import kernel, stage
from .methods import Method
from .refinement import Criteria, Transfer
from .stepping import ARRIVED, NOT_FINITE, OUT_OF_STEPS, Rules, take_steps
from .workspace import BLOCK, EDGES, MODES, WIDTHS

# The rows of a frame's cells.
FRAME_EDGES, FRAME_WIDTHS, FRAME_BRANCHES, FRAME_MODES = range(4)


class Frames(NamedTuple):
    """Room for the states at some times. The last frame holds the state that a side step starts from."""

    times: Array
    ledgers: Any
    rays: Array  # [frame, row, ray]
    cells: Array  # [frame, row, cell]


@stage
def _row_of(work: Array, cells: Array, mode: int) -> int:
    """Return the row of the workspace for a frame's mode. A frame holds one component after the other."""
    count = (len(cells) - FRAME_MODES) // (len(work) // BLOCK)
    return mode // count * BLOCK + MODES + mode % count


@stage
def _keep(work: Array, branches: Array, ledgers: Any, rays: Array, frames: Frames, frame: int) -> None:
    frames.ledgers[frame], cells = ledgers[0], frames.cells[frame]
    for cell in range(ledgers[0].cells + 1):
        cells[FRAME_EDGES, cell], cells[FRAME_WIDTHS, cell] = work[EDGES, cell], work[WIDTHS, cell]
        cells[FRAME_BRANCHES, cell] = branches[cell]  # which has 53 bits at most
    for mode in range(len(cells) - FRAME_MODES):
        row = _row_of(work, cells, mode)
        for cell in range(ledgers[0].cells):
            cells[FRAME_MODES + mode, cell] = work[row, cell]
    for row in range(rays.shape[0]):
        for ray in range(rays.shape[1]):
            frames.rays[frame, row, ray] = rays[row, ray]


@stage
def _take_back(work: Array, ledgers: Any, rays: Array, frames: Frames) -> None:
    ledgers[0], cells = frames.ledgers[-1], frames.cells[-1]
    for mode in range(len(cells) - FRAME_MODES):
        row = _row_of(work, cells, mode)
        for cell in range(ledgers[0].cells):
            work[row, cell] = cells[FRAME_MODES + mode, cell]
    for row in range(rays.shape[0]):
        for ray in range(rays.shape[1]):
            rays[row, ray] = frames.rays[-1, row, ray]


@kernel
def advance(
    work: Array,
    branches: Array,
    transfer: Transfer,
    criteria: Criteria,
    rules: Rules,
    method: Method,
    ledgers: Any,
    rays: Array,
    centre: Array,
    frames: Frames,
    until: float,
    land: bool,
    adapt_first: bool,
) -> tuple[int, int]:
    """Take steps as `take_steps` does, by way of the frames' times. Also return how many were passed."""
    first_step, filled, is_aside = ledgers[0].steps, 0, False
    while True:
        is_last = filled == len(frames.times)
        time, lands = (until, land) if is_last else (frames.times[filled], is_aside)
        rows = centre[ledgers[0].steps - first_step :]
        code = take_steps(
            work, branches, transfer, criteria, rules, method, ledgers, rays, rows, time, lands, adapt_first
        )
        if is_last or not (is_aside or code == ARRIVED):
            return code, filled
        has_room = ledgers[0].steps - first_step < len(centre) and ledgers[0].cells < frames.cells.shape[2]
        if not (is_aside or has_room):
            return OUT_OF_STEPS, filled
        _keep(work, branches, ledgers, rays, frames, filled if is_aside else len(frames.times))
        if is_aside:
            _take_back(work, ledgers, rays, frames)
            if code == NOT_FINITE:
                return code, filled
            filled += 1
        is_aside = not is_aside

"""The time loop: classical Runge–Kutta steps, the mass balance, light rays and the mesh's adaptation."""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solver.basis import Array, Basis
from solver.kernels.jit import kernel, stage
from solver.kernels.refinement import Criteria, adapt
from solver.kernels.scheme import right_hand_side
from solver.kernels.tiles import LANES, exp, filled, largest, load, maximum, store, total
from solver.kernels.workspace import Workspace, measure_cells

COLLAPSE_COMPACTNESS = 0.99
DISPERSAL_COMPACTNESS = 0.02
STEPS_PER_ADAPTATION = 8
# RK4 is stable up to dt (g̃/2)/h = 2.78/((k + 1)(k + 2)); steps take nine tenths of that.
COURANT = 0.9 * 2.78

# Why `advance` returned. The negative codes of `adapt` pass through too.
ARRIVED, OUT_OF_STEPS, LOOKS_DECIDED, NOT_FINITE = range(4)

LEDGER = np.dtype(
    [
        ("t", "f8"),
        ("tau", "f8"),  # the centre's proper time
        ("balance", "f8"),  # M_h(0) plus the integral of dM/dt
        ("defect", "f8"),  # the largest |M_h − balance| so far
        ("last_step", "f8"),
        ("steps", "i8"),
        ("cells", "i8"),
    ]
)

_STAGE_TIMES = (0.0, 0.5, 0.5, 1.0, 0.0)
_STAGE_WEIGHTS = (1 / 6, 1 / 3, 1 / 3, 1 / 6)


class Rules(NamedTuple):
    inflow: float
    inflow_address: int  # of a C function of t that replaces the constant, or 0
    max_step: float
    adaptive: bool
    watch_fate: bool
    criteria: Criteria


@intrinsic
def _call(context: Any, address: Any, t: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        function = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()])
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), [values[1]])

    return types.float64(types.int64, types.float64), lower


@stage
def _inflow(rules: Rules, t: float) -> float:
    return _call(rules.inflow_address, t) if rules.inflow_address else rules.inflow


@stage
def _stable_step(work: Workspace, cells: int) -> float:
    """The minimum over cells, each with its own g̃: the small cells at a horizon are slow, so cheap."""
    scratch, modes = work.scratch, len(work.modes)
    fastest = filled(0.0)
    for cell in range(0, cells, LANES):
        transport = load(scratch.g_tilde_trace, cell + 1) * load(scratch.inverse_widths, cell)
        # The source term acts on the time scale r/g even where g̃ is too small to carry anything.
        source = exp(load(scratch.log_g_trace, cell + 1)) * load(scratch.inverse_right_edges, cell)
        fastest = maximum(fastest, maximum(transport * (modes * (modes + 1) / (2 * COURANT)), source * 4.0))
    return 1 / largest(fastest)


@stage
def _add_stage(work: Workspace, cells: int, index: int, dt: float) -> float:
    """Take one stage's rates into the next stage and the next state. Returns the size of the latter."""
    so_far = work.modes if index == 0 else work.next_modes
    weight, offset = dt * _STAGE_WEIGHTS[index], dt * _STAGE_TIMES[index + 1]
    row_length, size = work.modes.shape[1], filled(0.0)
    for row in range(0, work.modes.size, row_length):
        for at in range(row, row + cells, LANES):
            rates = load(work.rates, at)
            summed = load(so_far, at) + rates * weight
            store(work.next_modes, at, summed)
            store(work.stage_modes, at, load(work.modes, at) + rates * offset)
            size += summed * summed
    return total(size)


@stage
def _accept_step(work: Workspace, cells: int) -> None:
    for row in range(0, work.modes.size, work.modes.shape[1]):
        for at in range(row, row + cells, LANES):
            store(work.modes, at, load(work.next_modes, at))


@stage
def _move_rays(work: Workspace, cells: int, rays: Array, last_step: float, dt: float) -> None:
    """Heun's method for dr/dt = −g̃/2; `rays` holds radii and speeds. Beyond b a ray waits its turn."""
    edges, g_tilde = work.mesh.edges, work.scratch.g_tilde_trace
    for ray in range(rays.shape[1]):
        r = rays[0, ray]
        if r >= edges[cells] + dt / 2:
            rays[0, ray], rays[1, ray] = r - dt / 2, 0.5
        elif r > 0:
            cell, above = 0, cells
            while above - cell > 1:
                middle = (cell + above) // 2
                cell, above = (middle, above) if edges[middle] <= r else (cell, middle)
            fraction = min((r - edges[cell]) * work.scratch.inverse_widths[cell], 1.0)
            speed = 0.5 * (g_tilde[cell] + fraction * (g_tilde[cell + 1] - g_tilde[cell]))
            if r >= edges[cells]:
                rays[0, ray] = edges[cells] - (dt - 2 * (r - edges[cells])) * speed
            else:
                rays[0, ray] = max(r - 0.5 * last_step * (speed - rays[1, ray]) - dt * speed, 0.0)
            rays[1, ray] = speed


@stage
def _looks_decided(work: Workspace, cells: int, boundary_ray: float) -> bool:
    """The test of a fate, on the traces alone."""
    ratio = 1.0
    for edge in range(1, cells + 1):
        ratio = min(ratio, work.scratch.g_tilde_trace[edge] / math.exp(work.scratch.log_g_trace[edge]))
    return 1 - ratio >= COLLAPSE_COMPACTNESS or (boundary_ray == 0 and 1 - ratio < DISPERSAL_COMPACTNESS)


@kernel
def prepare(work: Workspace, tables: Basis, cells: int) -> None:
    measure_cells(work, tables.nodes, cells)


@kernel
def advance(
    work: Workspace,
    tables: Basis,
    rules: Rules,
    ledgers: Any,
    rays: Array,
    until: float,
    land: bool,
    most_steps: int,
) -> int:
    """Take whole steps while they end before `until`; with `land`, finish with a shorter one.

    The scratch arrays are left holding the right-hand side of the state reached.
    """
    ledger, scratch = ledgers[0], work.scratch
    first_step = ledger.steps
    while True:
        cells = ledger.cells
        mass_rate = right_hand_side(scratch, work.modes, work.rates, cells, _inflow(rules, ledger.t))
        mass = 0.5 * work.mesh.edges[cells] * (1 - scratch.g_tilde_trace[cells])
        if ledger.steps > 0:
            ledger.defect = max(ledger.defect, abs(mass - ledger.balance))

        checking = rules.watch_fate and ledger.steps > first_step and ledger.steps % STEPS_PER_ADAPTATION == 0
        if checking and _looks_decided(work, cells, rays[0, 0]):
            return LOOKS_DECIDED
        dt = min(_stable_step(work, cells), rules.max_step)
        shortened = ledger.t + dt >= until
        if ledger.t >= until or (shortened and not land):
            return ARRIVED
        if ledger.steps - first_step >= most_steps:
            return OUT_OF_STEPS
        if shortened:
            dt = until - ledger.t

        mass_change = clock_change = size = 0.0
        for index in range(4):
            if index > 0:
                inflow = _inflow(rules, ledger.t + dt * _STAGE_TIMES[index])
                mass_rate = right_hand_side(scratch, work.stage_modes, work.rates, cells, inflow)
            else:
                _move_rays(work, cells, rays, ledger.last_step, dt)
            mass_change += dt * _STAGE_WEIGHTS[index] * mass_rate
            clock_change += dt * _STAGE_WEIGHTS[index] * scratch.g_tilde_trace[0]
            size = _add_stage(work, cells, index, dt)
        if not size + abs(mass_change) < 1e100:
            return NOT_FINITE

        _accept_step(work, cells)
        ledger.t = until if shortened else ledger.t + dt
        ledger.tau += clock_change
        ledger.balance += mass_change
        ledger.last_step = dt
        ledger.steps += 1
        if rules.adaptive and not shortened and ledger.steps % STEPS_PER_ADAPTATION == 0:
            cells = adapt(work, tables, rules.criteria, cells)
            if cells < 0:
                return cells
            ledger.cells = cells

"""The time loop: classical Runge–Kutta steps, the mass balance, light rays and the mesh's adaptation.

Whatever else happens in a run is decided outside it, when it returns with `ALARM`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.common.arrays import Array
from solver.scheme.kernels.jit import call_address, kernel, stage
from solver.scheme.kernels.refinement import Criteria, Transfer, adapt
from solver.scheme.kernels.tiles import LANES, exp, filled, largest, load, maximum, store, total
from solver.scheme.kernels.workspace import (
    EDGES,
    G_TILDE_TRACE,
    INVERSE_RIGHT_EDGES,
    INVERSE_WIDTHS,
    LOG_G_TRACE,
    MODES,
    NEXT_MODES,
    RATES,
    STAGE_MODES,
    U_TRACE,
    WIDTHS,
    measure_cells,
)

STEPS_PER_ADAPTATION = 8
# RK4 is stable up to dt (g̃/2)/h = 2.78/((k + 1)(k + 2)); steps take nine tenths of that.
COURANT = 0.9 * 2.78
_MASS_ROUNDING = 2e-15  # of b: with a far boundary, b (1 − g̃)/2 has no more digits than this

# Why `advance` returned. The negative codes of `adapt` pass through too.
ARRIVED, OUT_OF_STEPS, ALARM, NOT_FINITE = range(4)

LEDGER = np.dtype(
    [
        ("t", "f8"),
        ("tau", "f8"),  # the centre's proper time
        ("log_g_center", "f8"),
        ("inner_w", "f8"),  # r ũ at the first edge
        ("news", "f8"),  # the rate of r ũ at the last edge
        ("balance", "f8"),  # M_h(0) plus the integral of dM/dt
        ("defect", "f8"),  # the largest |M_h − balance| so far
        ("last_step", "f8"),
        ("alarm_above", "f8"),  # a value of max 2m/r
        ("alarm_below", "f8"),  # another, which counts once the first ray has reached the centre
        ("steps", "i8"),
        ("cells", "i8"),
        ("measured", "?"),  # whether the reciprocals in the workspace are those of its mesh
    ],
    align=True,
)

_STAGE_TIMES = (0.0, 0.5, 0.5, 1.0, 0.0)
_STAGE_WEIGHTS = (1 / 6, 1 / 3, 1 / 3, 1 / 6)


class Rules(NamedTuple):
    degree: int
    scheme_address: int  # of `right_hand_side(degree)`
    inflow: float
    inflow_address: int  # of a C function of t that replaces the constant, or 0
    max_step: float
    adaptive: bool


@stage
def _evaluate(work: Array, rules: Rules, ledger: Any, modes: int, t: float) -> tuple[float, float]:
    """The right-hand side of the state in the rows `modes`. Returns the exact dM/dt and dw(b)/dt."""
    cells, w = ledger.cells, filled(0.0)
    inflow = call_address(rules.inflow_address, (t,)) if rules.inflow_address else rules.inflow
    arguments = (work.ctypes.data, work.shape[1], modes, cells, ledger.inner_w, inflow)
    outgoing = call_address(rules.scheme_address, arguments)
    for cell in range(0, cells, LANES):
        w += load(work, WIDTHS, cell) * load(work, modes, cell)
    u_tilde = (ledger.inner_w + total(w)) * work[INVERSE_RIGHT_EDGES, cells - 1]
    incoming = work[G_TILDE_TRACE, cells] * (inflow - u_tilde)
    return (incoming * incoming - outgoing * outgoing) / 4, (incoming + outgoing) / 2


@stage
def _stable_step(work: Array, cells: int, degree: int) -> float:
    """The minimum over cells, each with its own g̃: the small cells at a horizon are slow, so cheap."""
    fastest, stiffness = filled(0.0), (degree + 1) * (degree + 2) / (2 * COURANT)
    for cell in range(0, cells, LANES):
        transport = load(work, G_TILDE_TRACE, cell + 1) * load(work, INVERSE_WIDTHS, cell)
        # The source term acts on the time scale r/g even where g̃ is too small to carry anything.
        source = exp(load(work, LOG_G_TRACE, cell + 1)) * load(work, INVERSE_RIGHT_EDGES, cell)
        fastest = maximum(fastest, maximum(transport * stiffness, source * 4.0))
    return 1 / largest(fastest)


@stage
def _add_stage(work: Array, cells: int, degree: int, index: int, dt: float) -> None:
    """Take one stage's rates into the step's result, and into the next stage."""
    so_far = MODES if index == 0 else NEXT_MODES
    weight, offset = dt * _STAGE_WEIGHTS[index], dt * _STAGE_TIMES[index + 1]
    for mode in range(degree + 1):
        for cell in range(0, cells, LANES):
            rates, start = load(work, RATES + mode, cell), load(work, MODES + mode, cell)
            store(work, NEXT_MODES + mode, cell, load(work, so_far + mode, cell) + rates * weight)
            store(work, STAGE_MODES + mode, cell, start + rates * offset)


@stage
def _finish_step(work: Array, cells: int, degree: int, dt: float) -> None:
    for mode in range(degree + 1):
        for cell in range(0, cells, LANES):
            last_share = load(work, RATES + mode, cell) * (dt * _STAGE_WEIGHTS[3])
            store(work, MODES + mode, cell, load(work, NEXT_MODES + mode, cell) + last_share)


@stage
def _move_rays(work: Array, cells: int, rays: Array, last_step: float, dt: float) -> None:
    """Heun's method for dr/dt = −g̃/2, on rows of radii, speeds and cells. Beyond b a ray waits its turn."""
    boundary = work[EDGES, cells]
    for ray in range(rays.shape[1]):
        r = rays[0, ray]
        if r >= boundary + dt / 2:
            rays[0, ray], rays[1, ray] = r - dt / 2, 0.5
        elif r > work[EDGES, 0]:
            cell = min(int(rays[2, ray]), cells - 1)
            while work[EDGES, cell] > r:
                cell -= 1
            while cell + 1 < cells and work[EDGES, cell + 1] <= r:
                cell += 1
            fraction = min((r - work[EDGES, cell]) * work[INVERSE_WIDTHS, cell], 1.0)
            speed = (
                (1 - fraction) * work[G_TILDE_TRACE, cell] + fraction * work[G_TILDE_TRACE, cell + 1]
            ) / 2
            if r >= boundary:
                rays[0, ray] = boundary - (dt - 2 * (r - boundary)) * speed
            else:
                rays[0, ray] = max(r - 0.5 * last_step * (speed - rays[1, ray]) - dt * speed, 0.0)
            rays[1, ray], rays[2, ray] = speed, cell


@stage
def _alarming(work: Array, ledger: Any, first_ray: float) -> bool:
    ratio = 1.0  # g̃/g = 1 − 2m/r
    for edge in range(1, ledger.cells + 1):
        ratio = min(ratio, work[G_TILDE_TRACE, edge] / math.exp(work[LOG_G_TRACE, edge]))
    return 1 - ratio >= ledger.alarm_above or (first_ray == 0 and 1 - ratio < ledger.alarm_below)


@stage
def _note_centre(work: Array, degree: int, tau: float, centre: Array, row: int) -> None:
    """τ, ũ and dũ/dτ at r = 0."""
    rate = 0.0
    for mode in range(degree, -1, -1):
        rate = work[RATES + mode, 0] - rate
    centre[row, 0], centre[row, 1], centre[row, 2] = tau, work[U_TRACE, 0], rate / work[G_TILDE_TRACE, 0]


@kernel
def advance(
    work: Array,
    branches: Array,
    transfer: Transfer,
    criteria: Criteria,
    rules: Rules,
    ledgers: Any,
    rays: Array,
    centre: Array,
    until: float,
    land: bool,
    adapt_first: bool,
) -> int:
    """Take whole steps while they end before `until`; with `land`, finish with a shorter one.

    Each step fills a row of `centre`, so its length limits their number. The workspace is left holding
    the right-hand side of the state reached.
    """
    ledger, degree = ledgers[0], rules.degree
    first_step, due = ledger.steps, adapt_first
    while True:
        if due:
            cells = adapt(work, branches, transfer, criteria, ledger.cells)
            if cells < 0:
                return cells
            if cells > 0:
                ledger.cells, ledger.measured = cells, False
        cells = ledger.cells
        if not ledger.measured:
            measure_cells(work, transfer.nodes, cells)
            ledger.measured = True

        mass_rate, ledger.news = _evaluate(work, rules, ledger, MODES, ledger.t)
        mass = 0.5 * work[EDGES, cells] * (1 - work[G_TILDE_TRACE, cells])
        if ledger.steps > 0:
            rounding = _MASS_ROUNDING * work[EDGES, cells]
            ledger.defect = max(ledger.defect, abs(mass - ledger.balance) - rounding)
        if work[EDGES, 0] == 0:
            ledger.log_g_center = work[LOG_G_TRACE, 0]

        checking = ledger.steps > first_step and ledger.steps % STEPS_PER_ADAPTATION == 0
        if checking and _alarming(work, ledger, rays[0, 0]):
            return ALARM
        dt = min(_stable_step(work, cells, degree), rules.max_step)
        shortened = ledger.t + dt >= until
        if ledger.t >= until or (shortened and not land):
            return ARRIVED
        if ledger.steps - first_step >= len(centre):
            return OUT_OF_STEPS
        if shortened:
            dt = until - ledger.t

        _note_centre(work, degree, ledger.tau, centre, ledger.steps - first_step)
        _move_rays(work, cells, rays, ledger.last_step, dt)
        mass_change = clock_change = 0.0
        for index in range(4):
            if index > 0:
                _add_stage(work, cells, degree, index - 1, dt)
                t = ledger.t + dt * _STAGE_TIMES[index]
                mass_rate, _ = _evaluate(work, rules, ledger, STAGE_MODES, t)
            mass_change += dt * _STAGE_WEIGHTS[index] * mass_rate
            clock_change += dt * _STAGE_WEIGHTS[index] * work[G_TILDE_TRACE, 0]
        if not abs(mass_change / dt) - work[LOG_G_TRACE, 0] < 1e100:  # every mode has entered these two
            return NOT_FINITE

        _finish_step(work, cells, degree, dt)
        ledger.t = until if shortened else ledger.t + dt
        ledger.tau += clock_change
        ledger.log_g_center -= dt / (4 * mass)  # behind a horizon; otherwise the next sweep replaces it
        ledger.balance += mass_change
        ledger.last_step = dt
        ledger.steps += 1
        due = rules.adaptive and not shortened and ledger.steps % STEPS_PER_ADAPTATION == 0

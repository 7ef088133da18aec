"""The time loop: Runge–Kutta steps, the balances, light rays and the mesh's adaptation.

Whatever else happens in a run is decided outside it, when it returns with `ALARM`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.jit import call_address, stage
from . import workspace as rows
from .methods import Method
from .refinement import Criteria, Transfer, adapt
from .tiles import LANES, exp, filled, largest, load, maximum, store
from .workspace import (
    BLOCK,
    EDGES,
    G_TILDE_TRACE,
    INVERSE_RIGHT_EDGES,
    INVERSE_WIDTHS,
    LOG_G_TRACE,
    MODES,
    NEXT_MODES,
    RATES,
    SCALARS,
    STAGE_MODES,
    U_TRACE,
    measure_cells,
)

_MASS_ROUNDING = 2e-15  # of b: with a far boundary, b (1 − g̃)/2 has no more digits than this
_ROUNDING_OF_STEPS = 1e-7

# Why `take_steps` returned. The negative codes of `adapt` pass through too.
ARRIVED, OUT_OF_STEPS, ALARM, NOT_FINITE, BEYOND_POTENTIAL = range(5)

LEDGER = np.dtype(
    [
        ("t", "f8"),
        ("tau", "f8"),  # the centre's proper time
        ("log_g_center", "f8"),
        ("inner_w", "f8"),  # r ũ at the first edge
        ("turn", "f8"),  # by which the potential has turned the field's phase there
        ("inner_gap", "f8"),  # r − 2m there; 0 unless the layer next to a horizon has been cut out
        ("mass_rate", "f8"),
        ("news", "f8"),  # the rate of r ũ at the last edge; of a complex field, the modulus
        ("balance", "f8"),  # M_h(0) plus the integral of dM/dt
        ("charge_balance", "f8"),
        ("defect", "f8"),  # the largest |M_h − balance| so far, with the same for the charge
        ("last_step", "f8"),
        ("alarm_above", "f8"),  # a value of max 2m/r
        ("alarm_below", "f8"),  # another, which counts once the first ray has reached the centre
        ("steps", "i8"),
        ("cell_steps", "i8"),  # the sum of all steps' cells
        ("bounces", "i8"),  # of the first ray, at a mirror
        ("cells", "i8"),
        ("measured", "?"),  # whether the reciprocals in the workspace are those of its mesh
    ],
    align=True,
)


class Rules(NamedTuple):
    """What stays the same throughout a run's time loop."""

    degree: int
    scheme_address: int  # of the matter's `right_hand_side(degree)`
    inflow: float
    inflow_address: int  # of a C function of t that replaces the constant, or 0
    closing_time: float  # by which a mirror has closed, or 0 if there is none
    max_step: float
    fixed_step: float  # which replaces the stable one, or 0
    adaptive: bool


@stage
def _evaluate(work: Array, rules: Rules, ledger: Any, modes: int, t: float) -> None:
    """Compute the right-hand side of the state in the rows `modes` and in the row of scalars."""
    reflected = 0.0
    inflow = call_address(rules.inflow_address, (t,)) if rules.inflow_address else rules.inflow
    if rules.closing_time and t > 0:
        x = t / rules.closing_time
        reflected = 1 / (1 + math.exp(1 / x - 1 / (1 - x))) if x < 1 else 1.0
    arguments = (work.ctypes.data, work.shape[1], modes, ledger.cells, inflow, reflected)
    ledger.mass_rate = call_address(rules.scheme_address, arguments)
    ledger.news = work[SCALARS, rows.NEWS]


@stage
def _stable_step(work: Array, cells: int, method: Method) -> float:
    """Return the longest stable step. Each cell counts with its own g̃, so those at a horizon are cheap."""
    fastest = filled(0.0)
    for cell in range(0, cells, LANES):
        transport = load(work, G_TILDE_TRACE, cell + 1) * load(work, INVERSE_WIDTHS, cell)
        # The source term acts on the time scale r/g even where g̃ is too small to carry anything.
        source = exp(load(work, LOG_G_TRACE, cell + 1)) * load(work, INVERSE_RIGHT_EDGES, cell)
        fastest = maximum(fastest, maximum(transport * method.stiffness, source * method.source_stiffness))
    return 1 / max(largest(fastest), work[SCALARS, rows.FREQUENCY] * method.wave_stiffness)


@stage
def _add_stage(
    work: Array, cells: int, degree: int, is_first: bool, weight: float, kept: float, offset: float
) -> None:
    """Take one stage's rates into the step's change, and into the next stage."""
    stage_row, change_row, carried = (MODES, MODES, 0.0) if is_first else (STAGE_MODES, NEXT_MODES, 1.0)
    for block in range(0, len(work), BLOCK):
        for mode in range(block, block + degree + 1):
            for cell in range(0, cells, LANES):
                rates, start = load(work, RATES + mode, cell), load(work, MODES + mode, cell)
                change = load(work, change_row + mode, cell) * carried + rates * weight
                store(work, NEXT_MODES + mode, cell, change)
                moved = (load(work, stage_row + mode, cell) - start) * kept
                store(work, STAGE_MODES + mode, cell, start + (moved + rates * offset))


@stage
def _finish_step(work: Array, cells: int, degree: int) -> None:
    for block in range(0, len(work), BLOCK):
        for mode in range(block, block + degree + 1):
            for cell in range(0, cells, LANES):
                ahead = load(work, MODES + mode, cell) + load(work, NEXT_MODES + mode, cell)
                store(work, MODES + mode, cell, ahead)


@stage
def _move_rays(work: Array, ledger: Any, rays: Array, dt: float, reflects: bool) -> None:
    """Move the light rays at dr/dt = −g̃/2, by Heun's method.

    The rows of `rays` are their radii, their speeds and their cells. A ray beyond b is still on its way in.
    """
    cells, last_step = ledger.cells, ledger.last_step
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
            if reflects and rays[0, ray] == 0:  # going out takes no Bondi time
                rays[0, ray], rays[1, ray] = boundary, work[G_TILDE_TRACE, cells] / 2
                ledger.bounces += ray == 0


@stage
def _alarming(work: Array, ledger: Any, first_ray: float) -> bool:
    ratio = 1.0  # g̃/g = 1 − 2m/r
    for edge in range(1, ledger.cells + 1):
        ratio = min(ratio, work[G_TILDE_TRACE, edge] / math.exp(work[LOG_G_TRACE, edge]))
    return 1 - ratio >= ledger.alarm_above or (first_ray == 0 and 1 - ratio < ledger.alarm_below)


@stage
def _note_centre(work: Array, degree: int, tau: float, centre: Array, row: int) -> None:
    """Record τ, and each component's ũ and dũ/dτ at r = 0."""
    centre[row, 0] = tau
    for component in range(len(work) // BLOCK):
        rate, block = 0.0, component * BLOCK
        for mode in range(degree, -1, -1):
            rate = work[block + RATES + mode, 0] - rate
        centre[row, 1 + 2 * component] = work[block + U_TRACE, 0]
        centre[row, 2 + 2 * component] = rate / work[G_TILDE_TRACE, 0]


@stage
def _set_inner(work: Array, ledger: Any, moved: Array) -> None:
    work[SCALARS, rows.INNER_W] = ledger.inner_w + moved[0]
    work[SCALARS, rows.INNER_GAP] = ledger.inner_gap + moved[1]
    work[SCALARS, rows.TURN] = ledger.turn + moved[2]


@stage
def take_steps(
    work: Array,
    branches: Array,
    transfer: Transfer,
    criteria: Criteria,
    rules: Rules,
    method: Method,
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
    # Of the values at the first edge, in the order of their rates: within a stage, and in the whole step.
    moved, change = np.empty(3), np.empty(3)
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

        for inner in range(3):
            moved[inner] = change[inner] = 0.0
        _set_inner(work, ledger, moved)
        _evaluate(work, rules, ledger, MODES, ledger.t)
        surface_gravity = work[SCALARS, rows.SURFACE_GRAVITY]
        if ledger.steps > 0:
            rounding = _MASS_ROUNDING * work[EDGES, cells]
            defect = abs(work[SCALARS, rows.MASS] - ledger.balance)
            defect += abs(work[SCALARS, rows.CHARGE] - ledger.charge_balance)
            ledger.defect = max(ledger.defect, defect - rounding)
        if work[EDGES, 0] == 0:
            ledger.log_g_center = work[LOG_G_TRACE, 0]

        if work[SCALARS, rows.PEAK_SQUARED] > work[SCALARS, rows.MOST_SQUARED]:
            return BEYOND_POTENTIAL
        checking = ledger.steps > first_step and ledger.steps % method.steps_per_adaptation == 0
        if checking and _alarming(work, ledger, rays[0, 0]):
            return ALARM
        dt = _stable_step(work, cells, method) * (0.5 if ledger.steps < method.careful_steps else 1.0)
        dt = rules.fixed_step if rules.fixed_step else min(dt, rules.max_step)
        # Rounding must not leave a sliver of a step after a whole number of fixed ones.
        shortened = ledger.t + dt + _ROUNDING_OF_STEPS * rules.fixed_step >= until
        if ledger.t >= until or (shortened and not land):
            return ARRIVED
        if ledger.steps - first_step >= len(centre):
            return OUT_OF_STEPS
        if shortened:
            dt = until - ledger.t

        _note_centre(work, degree, ledger.tau, centre, ledger.steps - first_step)
        _move_rays(work, ledger, rays, dt, rules.closing_time > 0)
        mass_change = clock_change = charge_change = elapsed = 0.0
        for index in range(len(method.stages)):
            if index > 0:
                _set_inner(work, ledger, moved)
                _evaluate(work, rules, ledger, STAGE_MODES, ledger.t + elapsed)
            weight, kept, offset = (
                dt * method.stages[index, 0],
                method.stages[index, 1],
                dt * method.stages[index, 2],
            )
            _add_stage(work, cells, degree, index == 0, weight, kept, offset)
            elapsed = kept * elapsed + offset
            for inner in range(3):
                rate = work[SCALARS, rows.INNER_W_RATE + inner]
                moved[inner], change[inner] = (
                    kept * moved[inner] + offset * rate,
                    change[inner] + weight * rate,
                )
            charge_change += weight * work[SCALARS, rows.CHARGE_RATE]
            mass_change += weight * ledger.mass_rate
            clock_change += weight * work[G_TILDE_TRACE, 0] * (work[EDGES, 0] == 0)
        if not abs(mass_change / dt) - work[LOG_G_TRACE, 0] < 1e100:  # every mode has entered these two
            return NOT_FINITE

        _finish_step(work, cells, degree)
        ledger.inner_w += change[0]
        ledger.inner_gap += change[1]
        ledger.turn += change[2]
        ledger.t = until if shortened else ledger.t + dt
        ledger.tau += clock_change
        ledger.log_g_center -= dt * surface_gravity  # behind a horizon; otherwise the next sweep replaces it
        ledger.balance += mass_change
        ledger.charge_balance += charge_change
        ledger.last_step = dt
        ledger.steps += 1
        ledger.cell_steps += cells
        due = rules.adaptive and not shortened and ledger.steps % method.steps_per_adaptation == 0

"""The compiled loop from cone to cone: Runge–Kutta steps, and the upkeep of the panels."""

import numpy as np

from ...common.arrays import Array
from ...common.jit import kernel, stage
from ...model.matter.equations import Couplings
from .complex_equations import FREQUENCY, find_complex_rates
from .equations import LAMBDA, MASS, RADIUS, find_radii, find_rates, value_at
from .panels import LOG_FALL, LOG_G, MOST_PANELS, NODES, STRETCH, Rule

# Why `advance` returned.
GOING, ARRIVED, TOO_MANY_PANELS, NOT_FINITE, NEVER_TRAPPED = range(5)
# What it notes of each cone. The horizon is the apparent one, and its radius is 0 on a cone that has none.
TAU, CENTRE_V, CENTRE_FIELD, HORIZON_RADIUS, HORIZON_V, SINGULAR_V, PANELS = range(7)
# Also where it ends. Once the mass inflates, r² falls alike along every cone. So what was lost with the
# panels that were left out gives the r² that the cone would end with, at the Cauchy horizon.
CENTRE_IMAG, END_V, LOST, CAUCHY_SQUARE, CAUCHY_RATE, COLUMNS = range(7, 13)

END_OF_CONE = 0.3  # where r has fallen to this share of its largest value, the cone is usually cut off
INFLATED, _MOST_INFLATION = 1e3, 1e7  # of the mass, in the apparent horizon's radius; the second ends a cone
_SMALLEST_HORIZON = 1e-3  # of the largest, and of the time: from there its radius falls linearly
# Nothing beyond the apparent horizon acts on what is inside it, so there the limits are wider.
_TRAPPED_CHANGE, _TRAPPED_TOLERANCE = 0.22, 1e3
_STAGE_TIMES, _STAGE_WEIGHTS = (0.5, 0.5, 1.0, 0.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)


@stage
def _copy(source: Array, target: Array) -> None:
    for row in range(len(source)):
        for node in range(NODES):
            target[row, node] = source[row, node]


@stage
def _refit(
    rule: Rule, state: Array, widths: Array, panel: int, start: float, width: float, result: Array
) -> None:
    """Fill in a new panel, which begins `start` into an old one and may reach into the next."""
    for node in range(NODES):
        old, v = panel, start + width * rule.x[node]
        if v > widths[old]:
            old, v = old + 1, v - widths[old]
        for row in range(len(result)):
            result[row, node] = value_at(rule, state[old, row], v / widths[old])


@stage
def _roughness(rule: Rule, now: Array, width: float, radius: float) -> float:
    """Return the largest of the highest modes of φ, ln r and ln G, or 1 where G is too steep."""
    roughness = 1.0 if abs(now[LOG_G, NODES - 1] - now[LOG_G, 0]) > 2.5 else 0.0
    for row in range(min(len(now), LOG_FALL)):
        for mode in range(2):
            size = 0.0
            for node in range(NODES):
                size += rule.tail[mode, node] * now[row, node]
            roughness = max(roughness, abs(size) * (width, width / radius, 1.0, width)[row])
    return roughness


@stage
def _keep_panels(
    rule: Rule, state: Array, widths: Array, panels: int, derived: Array, tolerance: float
) -> int:
    """Halve those that have become rough, and merge the first, as it shrinks, into the second."""
    spare = state[MOST_PANELS]
    for panel in range(panels - 1, -1, -1):
        width, is_trapped = widths[panel], state[panel, STRETCH, 0] < 0
        limit = tolerance * (_TRAPPED_TOLERANCE if is_trapped else 1.0)
        if (
            panels < MOST_PANELS
            and _roughness(rule, state[panel], width, derived[panel, RADIUS, NODES // 2]) > limit
        ):
            for later in range(panels, panel + 1, -1):
                _copy(state[later - 1], state[later])
                widths[later] = widths[later - 1]
            _refit(rule, state, widths, panel, width / 2, width / 2, state[panel + 1])
            _refit(rule, state, widths, panel, 0.0, width / 2, spare)
            _copy(spare, state[panel])
            widths[panel] = widths[panel + 1] = width / 2
            panels += 1
    if panels > 1 and widths[0] < widths[1] / 3:
        _refit(rule, state, widths, 0, 0.0, widths[0] + widths[1], spare)
        _copy(spare, state[1])
        widths[1] += widths[0]
        panels -= 1
        for panel in range(panels):
            _copy(state[panel + 1], state[panel])
            widths[panel] = widths[panel + 1]
    return panels


@stage
def _crossing(rule: Rule, values: Array, level: float) -> float:
    """Find where a panel's values fall through a level. The first panel may also rise through it early on."""
    low, high = 0.0, 1.0
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if value_at(rule, values, middle) > level else (low, middle)
    return high


@stage
def _note_horizon(
    rule: Rule, state: Array, widths: Array, panels: int, derived: Array, notes: Array, share: float
) -> int:
    """Find the apparent horizon, and cut the cone off short of the singularity. Return the panels left."""
    notes[HORIZON_RADIUS], v = 0.0, notes[CENTRE_V]
    for panel in range(panels):
        stretch, r = state[panel, STRETCH], derived[panel, RADIUS]
        if notes[HORIZON_RADIUS] == 0 and value_at(rule, stretch, 1.0) < 0:
            x = _crossing(rule, stretch, 0.0)
            notes[HORIZON_RADIUS], notes[HORIZON_V] = value_at(rule, r, x), v + x * widths[panel]
        least = share * notes[HORIZON_RADIUS]
        is_cut = value_at(rule, r, 1.0) < least
        if is_cut or panel == panels - 1:
            x = _crossing(rule, r, least) if is_cut else 1.0
            # r² falls linearly in v towards the singularity.
            notes[SINGULAR_V] = (
                v + x * widths[panel] - value_at(rule, r, x) / (2 * value_at(rule, stretch, x))
            )
            notes[END_V] = v + x * widths[panel]
            if is_cut:
                notes[LOST] = np.inf
                _refit(rule, state, widths, panel, 0.0, x * widths[panel], state[MOST_PANELS])
                _copy(state[MOST_PANELS], state[panel])
                widths[panel] *= x
            return panel + 1
        v += widths[panel]
    return panels


@stage
def _note_inflation(rule: Rule, widths: Array, panels: int, derived: Array, notes: Array) -> int:
    """Leave out the panels whose mass has grown enough, and return how many are left."""
    horizon, last = notes[HORIZON_RADIUS], value_at(rule, derived[panels - 1, RADIUS], 1.0)
    if not derived[panels - 1, MASS, NODES - 1] > INFLATED * horizon > 0:
        return panels
    notes[CAUCHY_SQUARE], notes[CAUCHY_RATE] = (
        last * last - notes[LOST],
        derived[panels - 1, LAMBDA, NODES - 1],
    )
    while panels > 1 and derived[panels - 1, MASS, 0] > _MOST_INFLATION * horizon:
        panels -= 1
        notes[END_V] -= widths[panels]
    notes[LOST] += value_at(rule, derived[panels - 1, RADIUS], 1.0) ** 2 - last * last
    return panels


@stage
def _step_length(
    state: Array,
    panels: int,
    derived: Array,
    rates: Array,
    shrinking: float,
    change: float,
    couplings: Couplings | None,
) -> float:
    """Return a step in which neither the first panel nor the metric changes too much."""
    fastest = shrinking / (0.05 + 0.6 * change)  # the first panel is unstable if it loses a fifth in a step
    for panel in range(panels):
        for node in range(NODES):
            falling = derived[panel, LAMBDA, node] / (2 * derived[panel, RADIUS, node] ** 2)
            if couplings is not None:  # towards an inner horizon r hardly falls, but G does
                fastest = max(fastest, derived[panel, FREQUENCY, node] / (3 * change))
                falling = max(falling, abs(rates[panel, LOG_G, node]) * (state[panel, STRETCH, node] < 0))
            if state[panel, STRETCH, node] < 0:
                fastest = max(fastest, falling / max(_TRAPPED_CHANGE, 3 * change))
            else:
                fastest = max(
                    fastest, max(falling / 3 if panel else 0.0, abs(rates[panel, LOG_G, node])) / change
                )
    return 1 / fastest


@stage
def _rates(
    rule: Rule,
    state: Array,
    widths: Array,
    panels: int,
    rates: Array,
    derived: Array,
    scratch: Array,
    centre: complex,
    couplings: Couplings | None,
) -> tuple[float, complex]:
    if couplings is not None:
        return find_complex_rates(rule, state, widths, panels, rates, derived, scratch, centre, couplings)
    speed, field_rate = find_rates(rule, state, widths, panels, rates, derived, scratch)
    return speed, complex(field_rate)


def _advance(
    rule: Rule,
    memory: Array,
    derived: Array,
    widths: Array,
    notes: Array,
    limits: tuple[float, float, float, float],
    couplings: Couplings | None,
) -> tuple[int, int]:
    """Take a step for each row of `notes` after the first. Return why that ended, and the last row filled.

    `memory` holds the state, a stage, the step's result and the rates. `limits` are the change that a step
    may make, the panels' tolerance, the horizon's largest radius so far, and the share that ends a cone.
    """
    state, trial, result, rates = memory[0], memory[1], memory[2], memory[3]
    change, tolerance, largest, share = limits
    panels, scratch = int(notes[0, PANELS]), np.empty((5, NODES))
    for step in range(1, len(notes)):
        now, width = notes[step], widths[0]
        dt, moved, field_change = 0.0, 0.0, 0j
        centre = first = complex(notes[step - 1, CENTRE_FIELD], notes[step - 1, CENTRE_IMAG])
        for index in range(4):
            speed, field_rate = _rates(
                rule, trial if index else state, widths, panels, rates, derived, scratch, centre, couplings
            )
            if index == 0:
                dt = _step_length(state, panels, derived, rates, speed / width, change, couplings)
            weight, offset = dt * _STAGE_WEIGHTS[index], dt * _STAGE_TIMES[index]
            for panel in range(panels):
                for row in range(state.shape[1]):
                    for node in range(NODES):
                        start, rate = state[panel, row, node], rates[panel, row, node]
                        result[panel, row, node] = (
                            result[panel, row, node] if index else start
                        ) + weight * rate
                        trial[panel, row, node] = start + offset * rate
            widths[0], centre = width - offset * speed, first + offset * field_rate
            moved, field_change = moved + weight * speed, field_change + weight * field_rate
        if not abs(moved + field_change + result[panels - 1, LOG_G, NODES - 1]) < 1e100:
            return NOT_FINITE, step - 1
        for panel in range(panels):
            _copy(result[panel], state[panel])
        widths[0] = width - moved
        now[TAU], now[CENTRE_V] = notes[step - 1, TAU] + dt, notes[step - 1, CENTRE_V] + moved
        now[CENTRE_FIELD], now[CENTRE_IMAG] = first.real + field_change.real, first.imag + field_change.imag
        now[LOST], now[CAUCHY_SQUARE] = notes[step - 1, LOST], np.nan

        find_radii(rule, state, widths, panels, derived)
        panels = _note_horizon(rule, state, widths, panels, derived, now, share)
        if couplings is not None:
            panels = _note_inflation(rule, widths, panels, derived, now)
        now[PANELS] = panels = _keep_panels(rule, state, widths, panels, derived, tolerance)
        largest = max(largest, now[HORIZON_RADIUS])
        if 0 < now[HORIZON_RADIUS] < _SMALLEST_HORIZON * min(largest, now[TAU]):
            return ARRIVED, step
        if panels >= MOST_PANELS:
            return TOO_MANY_PANELS, step
        if panels == 1 and largest == 0 and widths[0] < 1e-3 * now[CENTRE_V]:
            return NEVER_TRAPPED, step
    centre = complex(notes[-1, CENTRE_FIELD], notes[-1, CENTRE_IMAG])
    _rates(rule, state, widths, panels, rates, derived, scratch, centre, couplings)
    return GOING, len(notes) - 1


ADVANCE = {components: kernel(_advance) for components in (1, 2)}

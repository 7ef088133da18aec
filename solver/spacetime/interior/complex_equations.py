"""The equations of equations.py beside this file, for any matter but the paper's.

The matter's charge density, deficit V and force F come from model/matter/equations.py. With Φ the electric
potential and D = φ_τ + ieΦφ,

    Φ_v = −GQ/r²,    λ_v = G (1 − V),    m_v = λ r |φ_v|² / 2G + r_v V / 2,    (rD)_v = λ φ_v / 2r − G F / 2,

    ((ln G)_τ)_v = 2Gm/r³ − 2GQ²/r⁴ − 2 Re(φ_v D*),    (r_v)_τ = G (V/2r − m/r²),

    (ln(λ/2rG))_τ = 2 r² |D|² / λ.

The last is Raychaudhuri's equation. It gives λ where that has fallen far below its largest value.
"""

import math

from ...common.arrays import Array
from ...common.jit import stage
from ...model.matter import equations as matter
from ...model.matter.equations import Couplings
from .equations import (
    FIELD_RATE,
    LAMBDA,
    MASS,
    RADIUS,
    follow_centre,
    integrate,
    integrate_from_centre,
    value_at,
)
from .panels import LOG_FALL, LOG_G, NODES, SLOPE, SLOPE_IMAG, STRETCH, Rule

# Further rows of what follows from a state. FIELD_RATE and the first hold D, and a step must follow the last.
FIELD_RATE_IMAG, FIELD, FIELD_IMAG, CHARGE, FREQUENCY = range(4, 9)
_FALLEN = 0.03
_MASS_FREQUENCY = 0.05


@stage
def find_complex_rates(
    rule: Rule,
    state: Array,
    widths: Array,
    panels: int,
    rates: Array,
    derived: Array,
    scratch: Array,
    centre: complex,
    couplings: Couplings,
) -> tuple[float, complex]:
    """Fill `rates` and `derived`, as `find_rates` does. Return dv/dτ and dφ/dτ of the centre."""
    g, source, other, deficit, turn = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    real_left, imag_left = centre.real, centre.imag
    r_left = charge_left = turn_left = lambda_left = m_left = flux_left = flux_imag_left = lapse_left = 0.0
    largest_lambda = total_stiffness = 0.0
    for panel in range(panels):
        width, now, known, rate = widths[panel], state[panel], derived[panel], rates[panel]
        r, real, imag, charge = known[RADIUS], known[FIELD], known[FIELD_IMAG], known[CHARGE]
        r_left = integrate(rule, now[STRETCH], width, r_left, r)
        real_left = integrate(rule, now[SLOPE], width, real_left, real)
        imag_left = integrate(rule, now[SLOPE_IMAG], width, imag_left, imag)
        for node in range(NODES):
            g[node] = math.exp(now[LOG_G, node])
            real_excess, imag_excess = r[node] * now[SLOPE, node], r[node] * now[SLOPE_IMAG, node]
            particles = matter.particle_density(r[node], real[node], imag[node], real_excess, imag_excess)
            source[node] = matter.charge_of(couplings, particles)
        charge_left = integrate(rule, source, width, charge_left, charge)
        if panel == 0:
            integrate_from_centre(rule, source, width, charge)

        for node in range(NODES):
            coulomb, squared = charge[node] / r[node], real[node] ** 2 + imag[node] ** 2
            deficit[node] = matter.deficit(couplings, r[node], squared, coulomb)
            source[node] = -matter.phase_rate(couplings, g[node] * coulomb / r[node])
            other[node] = g[node] * (1 - deficit[node])
            stiffness = matter.stiffness(couplings, squared)
            total_stiffness += width * rule.weights[node] * g[node] * stiffness
            known[FREQUENCY, node] = math.sqrt(stiffness)
        turn_left = integrate(rule, source, width, turn_left, turn)
        lambda_left = integrate(rule, other, width, lambda_left, known[LAMBDA])
        for node in range(NODES):
            largest_lambda = max(largest_lambda, known[LAMBDA, node])
            if now[STRETCH, node] < 0 or known[LAMBDA, node] < _FALLEN * largest_lambda:
                evolved = 2 * r[node] * math.exp(now[LOG_G, node] + now[LOG_FALL, node])
                known[LAMBDA, node] += (evolved - known[LAMBDA, node]) / (
                    1 + (evolved / (_FALLEN * largest_lambda)) ** 4
                )
            kinetic = (
                known[LAMBDA, node] / g[node] * r[node] * (now[SLOPE, node] ** 2 + now[SLOPE_IMAG, node] ** 2)
            )
            source[node] = (kinetic + now[STRETCH, node] * deficit[node]) / 2
        m_left = integrate(rule, source, width, m_left, known[MASS])
        if panel == 0:
            integrate_from_centre(rule, source, width, known[MASS])

        for node in range(NODES):
            force = matter.force(couplings, r[node], complex(real[node], imag[node]), charge[node] / r[node])
            fall = known[LAMBDA, node] / (2 * r[node])
            source[node] = fall * now[SLOPE, node] - g[node] / 2 * force.real
            other[node] = fall * now[SLOPE_IMAG, node] - g[node] / 2 * force.imag
        flux_left = integrate(rule, source, width, flux_left, known[FIELD_RATE])
        flux_imag_left = integrate(rule, other, width, flux_imag_left, known[FIELD_RATE_IMAG])
        for node in range(NODES):
            inverse_r, slope = 1 / r[node], complex(now[SLOPE, node], now[SLOPE_IMAG, node])
            field_rate = complex(known[FIELD_RATE, node], known[FIELD_RATE_IMAG, node]) * inverse_r
            known[FIELD_RATE, node], known[FIELD_RATE_IMAG, node] = field_rate.real, field_rate.imag
            gravity, electric = g[node] * known[MASS, node] * inverse_r**2, charge[node] * inverse_r**2
            change = (complex(source[node], other[node]) - now[STRETCH, node] * field_rate) * inverse_r
            turning = matter.phase_rate(couplings, g[node] * electric)
            change += 1j * (turning * complex(real[node], imag[node]) - turn[node] * slope)
            rate[SLOPE, node], rate[SLOPE_IMAG, node] = change.real, change.imag
            rate[STRETCH, node] = g[node] * deficit[node] * inverse_r / 2 - gravity
            rate[LOG_FALL, node] = (
                2 * r[node] ** 2 * (field_rate.real**2 + field_rate.imag**2) / known[LAMBDA, node]
            )
            known[FREQUENCY, node] += abs(turn[node]) + _MASS_FREQUENCY * total_stiffness
            source[node] = 2 * (
                gravity * inverse_r - g[node] * electric**2 - (slope * field_rate.conjugate()).real
            )
        lapse_left = integrate(rule, source, width, lapse_left, rate[LOG_G])

    speed = follow_centre(rule, state, widths, rates)
    return speed, 2 * speed * complex(
        value_at(rule, state[0, SLOPE], 0.0), value_at(rule, state[0, SLOPE_IMAG], 0.0)
    )

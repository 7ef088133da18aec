"""The Einstein–scalar system for ds² = −2G dτ dv + r² dΩ², where τ is the centre's clock and φ is ũ.

Along a cone, outwards from the centre:

    λ_v = G,    m_v = λ r φ_v² / 2G,    (r φ_τ)_v = λ φ_v / 2r,    ((ln G)_τ)_v = 2Gm/r³ − 2 φ_τ φ_v.

At fixed v nothing is advected: r_τ = −λ/2r, and (r_v)_τ = −Gm/r². Only the centre moves, at dv/dτ = 1/2G.
"""

import math

from ...common.arrays import Array
from ...common.jit import stage
from .panels import LOG_G, NODES, SLOPE, STRETCH, Rule

# The rows of what follows from a state.
RADIUS, LAMBDA, MASS, FIELD_RATE = range(4)


@stage
def value_at(rule: Rule, values: Array, x: float) -> float:
    """Interpolate a panel's values to a place x between 0 and 1."""
    above = below = 0.0
    for node in range(NODES):
        if x == rule.x[node]:
            return values[node]
        weight = rule.barycentric[node] / (x - rule.x[node])
        above, below = above + weight * values[node], below + weight
    return above / below


@stage
def integrate(rule: Rule, values: Array, width: float, start: float, result: Array) -> float:
    """Fill `result` with the integral up to each node, and return that up to the panel's end."""
    whole = 0.0
    for node in range(NODES):
        partial = 0.0
        for other in range(NODES):
            partial += rule.partial[node, other] * values[other]
        result[node] = start + width * partial
        whole += rule.weights[node] * values[node]
    return start + width * whole


@stage
def integrate_from_centre(rule: Rule, values: Array, width: float, result: Array) -> None:
    """Integrate values that start as r² over the first panel, in a way that keeps their digits."""
    for node in range(NODES):
        mean = 0.0
        for other in range(NODES):
            mean += rule.third_moment[node, other] * values[other] / rule.x[other] ** 2
        result[node] = width * rule.x[node] ** 3 * mean


@stage
def follow_centre(rule: Rule, state: Array, widths: Array, rates: Array) -> float:
    """Add the motion of the first panel's nodes, as it shrinks with the centre. Return dv/dτ there."""
    speed = math.exp(-value_at(rule, state[0, LOG_G], 0.0)) / 2
    for row in range(state.shape[1]):
        for node in range(NODES):
            slope = 0.0
            for other in range(NODES):
                slope += rule.derivative[node, other] * state[0, row, other]
            rates[0, row, node] += speed * (1 - rule.x[node]) * slope / widths[0]
    return speed


@stage
def find_rates(
    rule: Rule, state: Array, widths: Array, panels: int, rates: Array, derived: Array, scratch: Array
) -> tuple[float, float]:
    """Fill `rates` and `derived`, both [panel, row, node]. Return the centre's dv/dτ and dφ/dτ."""
    g, source = scratch[0], scratch[1]
    r_left = lambda_left = m_left = flux_left = lapse_left = 0.0
    for panel in range(panels):
        width, now, known, rate = widths[panel], state[panel], derived[panel], rates[panel]
        for node in range(NODES):
            g[node] = math.exp(now[LOG_G, node])
        r_left = integrate(rule, now[STRETCH], width, r_left, known[RADIUS])
        lambda_left = integrate(rule, g, width, lambda_left, known[LAMBDA])

        for node in range(NODES):
            source[node] = known[LAMBDA, node] / (2 * g[node]) * known[RADIUS, node] * now[SLOPE, node] ** 2
        m_left = integrate(rule, source, width, m_left, known[MASS])
        if panel == 0:
            integrate_from_centre(rule, source, width, known[MASS])

        for node in range(NODES):
            source[node] = known[LAMBDA, node] * now[SLOPE, node] / (2 * known[RADIUS, node])
        flux_left = integrate(rule, source, width, flux_left, known[FIELD_RATE])
        for node in range(NODES):
            inverse_r = 1 / known[RADIUS, node]
            field_rate = known[FIELD_RATE, node] = known[FIELD_RATE, node] * inverse_r
            gravity = g[node] * known[MASS, node] * inverse_r * inverse_r
            rate[SLOPE, node] = (source[node] - now[STRETCH, node] * field_rate) * inverse_r
            rate[STRETCH, node] = -gravity
            source[node] = 2 * gravity * inverse_r - 2 * field_rate * now[SLOPE, node]
        lapse_left = integrate(rule, source, width, lapse_left, rate[LOG_G])

    speed = follow_centre(rule, state, widths, rates)
    return speed, 2 * speed * value_at(rule, state[0, SLOPE], 0.0)


@stage
def find_radii(rule: Rule, state: Array, widths: Array, panels: int, derived: Array) -> None:
    """Fill in the radius at each node, and nothing else."""
    r_left = 0.0
    for panel in range(panels):
        r_left = integrate(rule, state[panel, STRETCH], widths[panel], r_left, derived[panel, RADIUS])

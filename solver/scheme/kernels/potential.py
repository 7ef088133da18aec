"""What the kernels for a real and a complex field share: the potential, and the absorbing layer.

In that layer the field has no charge and no weight, and u is damped. So the balances of mass and charge are
kept at the layer's first edge.
"""

from typing import Any

from ...common.arrays import Array
from ...common.jit import pointwise, stage
from ...model.matter import equations
from ...model.matter.equations import CURVATURE, LEFT_EDGE, SLOPE, TERMS, VALUE, Couplings
from ..basis import basis
from . import workspace as rows
from .scheme import cell_mean
from .tiles import (
    LANES,
    constant_column,
    filled,
    largest,
    largest_row,
    load,
    load_nodes,
    maximum,
    store,
    total,
)
from .workspace import BLOCK, EDGES, POTENTIAL, POTENTIAL_SLOPE, SCALARS, U_TILDE, WEIGHTED_WIDTHS, WIDTHS

_DAMPING = 1.0  # at the layer's far end, in units of the field's rest frequency
# The fastest wave is the longest, and its frequency is ∫ g V″ dr / π. For a mass alone, V″ is μ².
_POTENTIAL_FREQUENCY = 0.4

_fractions = constant_column(lambda nodes: (basis(nodes - 2).nodes + 1) / 2)


@pointwise
def radii_at_nodes(work: Array, cell: int, like: Any) -> Any:
    """Return r at the nodes of some cells. `like` is any tile of values at nodes."""
    return load(work, EDGES, cell) + load(work, WIDTHS, cell) * _fractions(like)


@pointwise
def damping_at(couplings: Couplings, r: Any, strength: float) -> Any:
    """Return the rate at which the layer damps u. It grows from 0 as the square of the depth."""
    depth = maximum(r - couplings.layer_start, 0.0)
    return depth * depth * strength


@stage
def weigh_cells(work: Array, cells: int, couplings: Couplings) -> tuple[int, float]:
    """Give the cells of a layer no weight. Return how many lie before it, and its damping's strength."""
    inner = cells
    while work[EDGES, inner - 1] >= couplings.layer_start:
        inner -= 1
    for cell in range(cells + LANES):
        work[WEIGHTED_WIDTHS, cell] = work[WIDTHS, cell] * (cell < inner)
    if inner == cells:
        return inner, 0.0
    thickness = work[EDGES, cells] - work[EDGES, inner]
    return inner, 2 * _DAMPING * equations.rest_frequency(couplings) / thickness**2


@stage
def _look_up_each(work: Array, first: int, couplings: Couplings, is_state: bool, degree: int) -> float:
    """Replace the values of s in one tile of POTENTIAL by U, point by point. Return its ∫ g |V″| dr."""
    stiffness, piece, edges = 0.0, 0, couplings.table[LEFT_EDGE]
    for cell in range(first, first + LANES):
        for node in range(degree + 2):
            squared = work[POTENTIAL + node, cell]
            place = equations.place_in_table(couplings, squared)
            if piece + 1 == len(edges) or not edges[piece] <= place < edges[piece + 1]:
                piece = equations.piece_of(couplings, place)
            terms = int(couplings.table[TERMS, piece])
            value = equations.tabulated(couplings, VALUE, piece, terms, place)
            slope = equations.tabulated(couplings, SLOPE, piece, terms, place)
            work[POTENTIAL + node, cell] = equations.mass_term(couplings, squared) + value
            work[POTENTIAL_SLOPE + node, cell] = equations.mass_term_slope(couplings) + slope
            if is_state:
                curvature = equations.tabulated(couplings, CURVATURE, piece, terms, place)
                stiffness += abs(curvature) * work[rows.G + node, cell] * work[WIDTHS, cell] / (degree + 2)
    return stiffness


@stage
def evaluate_potential(work: Array, cells: int, couplings: Couplings, is_state: bool, degree: int) -> float:
    """Store U and U′ at the nodes, once ũ and g are known. Return the frequency that a step must follow.

    That frequency is right only if `is_state`, since the later stages of a step have no use for it.
    """
    peak, stiffness, elsewhere = 0.0, filled(0.0), 0.0
    for cell in range(0, cells, LANES):
        real = load_nodes(work, U_TILDE, cell, degree)
        squared = real * real
        if len(work) > BLOCK:
            imag = load_nodes(work, BLOCK + U_TILDE, cell, degree)
            squared += imag * imag
        value, slope = (
            equations.mass_term(couplings, squared),
            squared * 0.0 + equations.mass_term_slope(couplings),
        )
        if equations.has_self_interaction(couplings):
            # The padding behind the last cell holds no field, whatever was left in its rows.
            squared = squared * (load(work, WIDTHS, cell) * load(work, rows.INVERSE_WIDTHS, cell))
            highest = largest(largest_row(squared))
            peak = max(peak, highest)
            if not equations.place_in_table(couplings, highest) < couplings.table[LEFT_EDGE, 1]:
                store(work, POTENTIAL, cell, squared)
                elsewhere += _look_up_each(work, cell, couplings, is_state, degree)
                continue
            place, terms = equations.place_in_table(couplings, squared), int(couplings.table[TERMS, 0])
            value += equations.tabulated(couplings, VALUE, 0, terms, place)
            slope += equations.tabulated(couplings, SLOPE, 0, terms, place)
            if is_state:
                curvature = equations.tabulated(couplings, CURVATURE, 0, terms, place)
                size = maximum(curvature, curvature * -1.0) * load_nodes(work, rows.G, cell, degree)
                stiffness += load(work, WIDTHS, cell) * cell_mean(size)
        store(work, POTENTIAL, cell, value)
        store(work, POTENTIAL_SLOPE, cell, slope)
    work[SCALARS, rows.PEAK_SQUARED] = peak
    of_mass = equations.mass_term_slope(couplings) * work[EDGES, cells]
    return _POTENTIAL_FREQUENCY * (of_mass + total(stiffness) + elsewhere)

"""A cone as panels along the ingoing rays' label v, each a polynomial through its Gauss points."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...common.arrays import Array

NODES = 12
MOST_PANELS = 1500
# The rows of a cone's state: φ_v, r_v and ln G. With r_v evolved, and not found from its constraint, r keeps
# its digits far along the horizon, where G is huge.
SLOPE, STRETCH, LOG_G = range(3)
# A complex field has two more. The last is ln(−r_τ/G): at a Cauchy horizon the integral for r_τ cancels.
SLOPE_IMAG, LOG_FALL = 3, 4


class Rule(NamedTuple):
    """The Gauss points of a panel of unit width, and the matrices that work on values there."""

    x: Array
    weights: Array
    partial: Array  # [node, node] the integral from 0 to each node
    third_moment: Array  # the same for ∫ θ² f(θx) dθ over [0, 1], which keeps its digits at the centre
    derivative: Array
    barycentric: Array
    tail: Array  # [2, node] the two highest Legendre modes


def _rule() -> Rule:
    nodes, weights = legendre.leggauss(NODES)
    x, to_modes = (nodes + 1) / 2, np.linalg.inv(legendre.legvander(nodes, NODES - 1))
    inner = legendre.legvander(2 * np.outer(x, x) - 1, NODES - 1) @ to_modes  # [node, θ, node]
    tables = (
        x,
        weights / 2,
        x[:, None] * np.einsum("t,ntk->nk", weights / 2, inner),
        np.einsum("t,ntk->nk", weights / 2 * x**2, inner),
        2 * legendre.legval(nodes, legendre.legder(to_modes)).T,
        (-1.0) ** np.arange(NODES) * np.sqrt(x * (1 - x) * weights),
        to_modes[-2:],
    )
    return Rule(*map(np.ascontiguousarray, tables))


RULE = _rule()


def nodes_of(edges: Array) -> Array:
    """Return the Gauss points of the panels between these edges, as [panel, node]."""
    return edges[:-1, None] + np.diff(edges)[:, None] * RULE.x


def integral(values: Array, widths: Array) -> Array:
    """Return the integral from the centre to each node, as [panel, node]."""
    wholes = widths * (values @ RULE.weights)
    return (np.cumsum(wholes) - wholes)[:, None] + widths[:, None] * (values @ RULE.partial.T)

"""Legendre tables on the reference cell [-1, 1], and the left Gauss–Radau projection."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..common.arrays import Array

_PROJECTION_POINTS = 16


class Basis(NamedTuple):
    """The modes P_0 … P_k and a set of Gauss points: k + 2 of them where the scheme integrates."""

    nodes: Array
    weights: Array
    values: Array  # [node, mode] P_m(x_q)
    slopes: Array  # [node, mode] P_m'(x_q)
    integrals: Array  # [node, mode] the integral of P_m from -1 to x_q
    interpolate: Array  # [as many modes as nodes, node] the polynomial through values at the nodes
    partial_sums: Array  # [node, node] the integral of that polynomial from -1 to x_q
    split: Array  # [half, child mode, parent mode] exact
    merge: Array  # [half, parent mode, child mode] an L² projection


def _tabulate(x: Array, series: Array) -> Array:
    """Return the values, as [point, column], of the Legendre series in the columns of `series`."""
    return np.ascontiguousarray(legendre.legval(x, series).T)


def _moments(nodes: Array, weights: Array, degree: int) -> Array:
    """Return the matrix [mode, node] that takes values at Gauss points to their L² projection."""
    norms = np.arange(degree + 1) + 0.5
    return np.ascontiguousarray(norms[:, None] * legendre.legvander(nodes, degree).T * weights)


@cache
def basis(degree: int, extra_points: int = 2) -> Basis:
    """Return the tables for one degree, with `extra_points` more Gauss points than the degree."""
    nodes, weights = legendre.leggauss(degree + extra_points)
    modes = np.eye(degree + 1)
    interpolate = _moments(nodes, weights, len(nodes) - 1)
    halves = [_tabulate((nodes + side) / 2, modes) for side in (-1, 1)]
    split = np.array([np.triu(interpolate[: degree + 1] @ half) for half in halves])
    norms = np.arange(degree + 1) + 0.5
    return Basis(
        nodes=nodes,
        weights=weights,
        values=_tabulate(nodes, modes),
        slopes=_tabulate(nodes, legendre.legder(modes)),
        integrals=_tabulate(nodes, legendre.legint(modes, lbnd=-1)),
        interpolate=interpolate,
        partial_sums=_tabulate(nodes, legendre.legint(interpolate, lbnd=-1)),
        split=split,
        merge=np.ascontiguousarray(0.5 * norms[:, None] * split.transpose(0, 2, 1) / norms),
    )


def sampling_basis(degree: int) -> Basis:
    """Return tables with more points. The scheme's own would add up to 50% to the L² error of g_h."""
    return basis(degree, 4)


@cache
def _projection_rule(degree: int) -> tuple[Array, Array]:
    nodes, weights = legendre.leggauss(_PROJECTION_POINTS)
    return (nodes + 1) / 2, _moments(nodes, weights, degree)


def radau_projection(u: Callable[[Array], Array], edges: Array, degree: int) -> Array:
    """Return the coefficients [mode, cell] that share u's first k moments and its value at each left edge."""
    fractions, moments = _projection_rule(degree)
    modes = moments @ u(edges[:-1] + fractions[:, None] * np.diff(edges))
    left_signs = (-1.0) ** np.arange(degree + 1)
    modes[-1] = left_signs[-1] * (u(edges[:-1]) - left_signs[:-1] @ modes[:-1])
    return modes

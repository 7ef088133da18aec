"""How far one solution is from a finer one, in each of the ways that have an order of their own."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...model.limits import MAX_DEGREE
from ...runs.snapshot import Snapshot
from .cells import cells_of, radau_points

_GAUSS_POINTS = MAX_DEGREE + 2


class Order(NamedTuple):
    """The order of convergence of one quantity, which is `factor` times the degree plus `excess`."""

    label: str
    factor: int
    excess: int

    def at(self, degree: int) -> int:
        """Return the order that is seen at a degree. Finite volumes, of degree 0, have order 1 throughout."""
        return self.factor * degree + self.excess if degree else 1

    def __str__(self) -> str:
        return f"{self.factor if self.factor > 1 else ''}k + {self.excess}"


# The paper proves the order k + 1 for u_h, g_h and the mass, from degree 1 on. The rest is only observed.
ORDERS = {
    "u": Order("uₕ", 1, 1),
    "g": Order("gₕ", 1, 2),
    "mass": Order("the mass", 2, 1),
    "u_radau": Order("uₕ at the Radau points", 1, 2),
    "g_trace": Order("gₕ at the edges", 2, 1),
}
PAPERS_QUANTITIES = ("u", "g")


def standing_of(quantity: str) -> str:
    """Say whether a quantity's order is proved, or has only been observed."""
    if quantity == "u":
        return "proved"
    return "observed; k + 1 is proved" if quantity in ("g", "mass") else "only observed"


def l2_distances(
    first: Snapshot, second: Snapshot, span: tuple[float, float] = (0, math.inf)
) -> dict[str, float]:
    """Return the L² distances in u and g, integrated over cells in which both solutions are smooth."""
    edges = np.unique(
        np.clip(np.append(first.edges, second.edges), span[0], min(span[1], first.problem.radius))
    )
    nodes, weights = leggauss(_GAUSS_POINTS)
    halves = np.diff(edges)[:, None] / 2
    r, weight = (edges[:-1, None] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()
    one, other = first.fields(r), second.fields(r)
    return {
        name: math.sqrt(np.sum(weight * np.abs(getattr(one, name) - getattr(other, name)) ** 2))
        for name in PAPERS_QUANTITIES
    }


def pointwise_distances(coarse: Snapshot, fine: Snapshot) -> dict[str, float]:
    """Return the distance of the masses, and the largest ones at the coarse mesh's Radau points and edges."""
    cells = cells_of(coarse)
    # Degree 0 has no Radau point inside its cell, so it is measured at the one on its left edge.
    points = radau_points(coarse.problem.degree) if coarse.problem.degree else np.array([-1.0])
    at_points = cells.values(points).ravel() - fine.fields(cells.radii(points).ravel()).u
    at_edges = coarse.fields(cells.edges).g - fine.fields(cells.edges).g
    return {
        "mass": abs(coarse.mass - fine.mass),
        "u_radau": float(np.abs(at_points).max()),
        "g_trace": float(np.abs(at_edges).max()),
    }

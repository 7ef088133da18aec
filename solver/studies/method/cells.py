"""The polynomials of a snapshot, cell by cell, with the jumps between them."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...common.arrays import Array
from ...runs.snapshot import Snapshot


@cache
def radau_points(degree: int) -> Array:
    """Return the left Radau points inside the cell from −1 to 1, which are the roots of P_(k+1) + P_k."""
    return legendre.legroots([*[0] * degree, 1, 1])[1:]  # the first is the cell's left end


class Cells(NamedTuple):
    """The cells from 0 to b, and the Legendre modes [mode, cell] of u_h in them."""

    edges: Array
    modes: Array
    inflow: complex  # the value of u that comes in at b

    def radii(self, x: Array) -> Array:
        """Return the radii, as [cell, point], of points between −1 and 1 in every cell."""
        return self.edges[:-1, None] + np.diff(self.edges)[:, None] * (x + 1) / 2

    def values(self, x: Array) -> Array:
        """Return u_h at those points. At an edge, each of the two cells gives its own value."""
        return self.modes.T @ legendre.legvander(x, len(self.modes) - 1).T

    @property
    def traces(self) -> Array:
        """The value û that each edge uses, which is that of the cell outside it."""
        return np.append(self.modes[::2].sum(axis=0) - self.modes[1::2].sum(axis=0), self.inflow)

    @property
    def right_ends(self) -> Array:
        """The value of each cell at its own outer edge."""
        return self.modes.sum(axis=0)


def cells_of(snapshot: Snapshot) -> Cells:
    """Return a snapshot's cells up to b. An open boundary has more beyond that, which are left out."""
    problem, state = snapshot.problem, snapshot._state
    count = int(np.searchsorted(snapshot.edges, problem.radius * (1 - 1e-12)))
    modes = state.modes[:, : count + 1].copy()
    modes[0] += state.background
    if problem.open:
        inflow = modes[::2, count].sum() - modes[1::2, count].sum()
    elif problem.mirror:  # whose value follows from the whole cone, and is known only to the kernel
        inflow = np.nan
    else:
        inflow = given(snapshot.t) if callable(given := problem.boundary.inflow) else given
    return Cells(snapshot.edges[: count + 1], modes[:, :count], inflow)

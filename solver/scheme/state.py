"""The solution on one light cone, and the fields that follow from it."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Array
from ..common.jit import interpreted
from ..model.matter.equations import Couplings
from .basis import sampling_basis
from .fields import Fields
from .kernels.sampling import SURVEYED, SURVEYS
from .kernels.workspace import Mesh

_NO_RADII = np.empty(0)
_AT_CENTRE = 1e-7  # a radius below this share of the first cell's width has the centre's slope


class Summary(NamedTuple):
    """The few numbers that describe a whole state."""

    mass: float
    log_g_center: float
    compactness: float
    peak_radius: float
    charge: float
    peak_charge: float  # inside that radius


class State(NamedTuple):
    """The first `frozen` cells lie behind the horizon, and no longer evolve."""

    mesh: Mesh
    modes: Array  # [Legendre mode, cell] of u_h − background
    frozen: int = 0
    log_g_center: float = 0.0  # kept only behind a horizon, where it goes on falling
    background: float = 0.0  # ũ(∞) with an open boundary: a constant changes nothing, and would cost digits
    # Once the layer next to the horizon is frozen too: r − 2m at its outer edge, and the w that has gone in
    # since.
    inner_gap: float = 0.0
    absorbed: Any = 0.0
    compiled: bool = True  # whether a kernel samples it
    inner_charge: float = 0.0  # of the frozen cells
    couplings: Couplings | None = None

    def w_at(self, edge: int) -> Any:
        """Return w = r (ũ − background) at the edge with this number."""
        return (self.mesh.widths[:edge] @ self.modes[0, :edge]).item() + self.absorbed * (edge >= self.frozen)

    def summary(self) -> Summary:
        """Compute the mass, the peak of 2m/r and the other numbers of this state."""
        return summaries_of([self])[0]

    def fields(self, r: Array) -> Fields:
        """Return the profiles at radii that may come in any order."""
        order = np.argsort(r, kind="stable")
        return _as_fields([self], [r], [column[order.argsort()] for column in _sampled([self], [r[order]])])


def _survey(states: Sequence[State], radii: Sequence[Array]) -> tuple[Array, Array, Array]:
    """Sample all the states in one compiled call, during which other threads can use the interpreter."""
    rows = [
        (len(s.mesh.widths), len(r), s.frozen, s.log_g_center, s.background, s.inner_gap, s.inner_charge)
        for s, r in zip(states, radii, strict=True)
    ]
    table, is_compiled = np.array(rows, SURVEYED), states[0].compiled
    couplings = states[0].couplings
    survey, kind = (SURVEYS[2], complex) if couplings else (SURVEYS[1], float)
    return (survey if is_compiled else interpreted(survey))(
        sampling_basis(len(states[0].modes) - 1),
        table if is_compiled else table.view(np.recarray),
        np.concatenate([state.mesh.edges for state in states]),
        np.concatenate([state.mesh.widths for state in states]),
        np.ascontiguousarray(np.concatenate([state.modes for state in states], axis=1), kind),
        np.array([state.absorbed for state in states], kind),
        np.concatenate(radii),
        couplings,
    )


def _sampled(states: Sequence[State], radii: Sequence[Array]) -> list[Array]:
    """Return u, ũ, ln g, g̃/g and Q."""
    field, rest, _ = _survey(states, radii)
    return [*(field if np.iscomplexobj(states[0].modes) else field.real), *rest]


def _central_slopes(r: Array, counts: list[int], widths: Array, modes: Array) -> tuple[Array, Array]:
    """Return the places in `r` that lie at a centre, and ũ_r = u_r / 2 there.

    `r` holds `counts` radii of each state. `widths` and `modes` are those of each state's first cell.
    """
    owners = np.repeat(np.arange(len(counts)), counts)
    places, degrees = np.flatnonzero(r < _AT_CENTRE * widths[owners]), np.arange(modes.shape[1])
    legendre_slopes = -((-1.0) ** degrees) * degrees * (degrees + 1) / 2  # at the cell's left end
    return places, (modes @ legendre_slopes / widths)[owners[places]]


def _as_fields(states: Sequence[State], radii: Sequence[Array], columns: list[Array]) -> Fields:
    (u, u_tilde, log_g, gap, charge), r = columns, np.concatenate(radii)
    widths, modes = np.array([s.mesh.widths[0] for s in states]), np.array([s.modes[:, 0] for s in states])
    at_centres = partial(_central_slopes, r, [*map(len, radii)], widths, modes)
    return Fields(r, u, u_tilde, log_g, gap, charge, states[0].couplings or Couplings(), at_centres)


def summaries_of(states: Sequence[State]) -> list[Summary]:
    """Return the mass, the charge and the peak of 2m/r of several states of one degree."""
    return [Summary(*row) for row in _survey(states, [_NO_RADII] * len(states))[2].tolist()] if states else []


def fields_of(states: Sequence[State], radii: Sequence[Array]) -> Fields:
    """Return the profiles of several states of one degree, end to end, each at its own ascending radii."""
    return _as_fields(states, radii, _sampled(states, radii))


def points_in_cells(edges: Array, per_cell: int) -> Array:
    """Return equally spaced points in each cell, beginning at its left edge, and then the last edge."""
    inside = edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * (np.arange(per_cell) / per_cell)
    return np.concatenate((inside.ravel(), edges[-1:]))

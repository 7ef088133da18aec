"""The paper's HDG scheme in plain NumPy, to be read, changed and played with.

It solves the equations of a real, massless field on 0 ≤ r ≤ b, with u given at b:

    u_t − (g̃ u / 2)_r = −g̃_r ũ / 2,    (r ũ)_r = u,    g_r = g (u − ũ)² / r,    (r g̃)_r = g.

The unknown is u, which is a polynomial of degree k in each cell. It is stored as `modes[j, i]`, the factor of
the Legendre polynomial P_j in cell i. Values inside the cells are arrays [point, cell], at Gauss points.
Values at the edges are called traces, and there is one more of them than there are cells.

The lab's compiled solver does the same arithmetic, only faster, and its tests compare it with this module.

Example:
    >>> import numpy as np
    >>> import collapse_lab as cl
    >>> problem = cl.preset("example1", degree=2, cells=40, t_end=1, dt=0.05)
    >>> scheme = cl.numpy_scheme.Scheme(np.linspace(0, 10, 41), degree=2)
    >>> modes = scheme.project(problem.initial_u)
    >>> for _ in range(20):
    ...     modes = scheme.step(modes, 0.05, inflow=problem.initial_u(10))
    >>> np.allclose(modes, cl.solve(problem).coefficients, atol=1e-12)
    True
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from .common.arrays import Array
from .scheme.basis import basis, radau_projection

__all__ = ["Scheme", "Sweep"]


@dataclass(frozen=True)
class Sweep:
    """A quantity that has been integrated along the cone.

    Attributes:
        traces: Its values at the edges, which are all that one cell passes on to the next.
        inside: Its values inside the cells, as [point, cell].
    """

    traces: Array
    inside: Array


class Scheme:
    """The scheme on one mesh. Lengths and times are in any one unit, with G = c = 1.

    Args:
        edges: The edges of the cells, which rise from 0 to b.
        degree: The degree k of the polynomials. Each cell is integrated with k + 2 Gauss points.
    """

    def __init__(self, edges: Array, degree: int) -> None:
        self.edges, self.widths, self.degree = edges, np.diff(edges), degree
        self._tables = tables = basis(degree)  # of the cell from −1 to 1, which is twice as wide as 0 to 1
        self.r = edges[:-1] + (tables.nodes[:, None] + 1) / 2 * self.widths
        self._at_left_end = legendre.legvander(-1.0, degree)[0]  # P_j(−1); at the right end, each P_j is 1
        self._norms = self.widths / (2 * np.arange(degree + 1)[:, None] + 1)  # ∫ P_j² dr over each cell

    def _over_cells(self, values: Array) -> Array:
        """Return the integral over each cell."""
        return self.widths * (self._tables.weights / 2 @ values)

    def _from_left_edge(self, values: Array) -> Array:
        """Return the integral of something positive from each cell's left edge to each of its points."""
        partial = self.widths * (self._tables.partial_sums / 2 @ values)
        return np.maximum(partial, 0)  # on a front that is not resolved, the rule can come out negative

    def project(self, u: Callable[[Array], Array]) -> Array:
        """Return the modes of a function, with its exact value at each cell's left edge, as in the paper.

        Args:
            u: The initial u as a function of r, such as a problem's `initial_u`.
        """
        return radau_projection(u, self.edges, self.degree)

    def values(self, modes: Array) -> Array:
        """Return u at the points `r` inside the cells.

        Args:
            modes: The state.
        """
        return self._tables.values @ modes

    def traces(self, modes: Array, inflow: float) -> Array:
        """Return û, the value of u that each edge uses. The wave moves inwards, so it comes from outside.

        Args:
            modes: The state.
            inflow: The value of u at b.
        """
        return np.append(self._at_left_end @ modes, inflow)

    def sweep_w(self, modes: Array) -> Sweep:
        """Integrate w = r ũ outwards from w(0) = 0. This is the first sweep.

        Args:
            modes: The state.
        """
        traces = np.append(0, np.cumsum(self.widths * modes[0]))
        return Sweep(traces, traces[:-1] + self.widths * (self._tables.integrals / 2 @ modes))

    def sweep_g(self, u: Array, u_tilde: Array) -> Sweep:
        """Integrate log g inwards from g(b) = 1, and return g. This is the second sweep.

        Args:
            u: The values of u inside the cells.
            u_tilde: Those of ũ = w / r.
        """
        slope = (u - u_tilde) ** 2 / self.r
        across = self._over_cells(slope)
        log_traces = np.append(-np.cumsum(across[::-1])[::-1], 0)
        rise = np.minimum(np.maximum.accumulate(self._from_left_edge(slope)), across)  # g never falls
        return Sweep(np.exp(log_traces), np.exp(log_traces[:-1] + rise))

    def sweep_z(self, g: Array) -> Sweep:
        """Integrate z = r g̃ outwards from z(0) = 0. This is the third sweep.

        Args:
            g: The values of g inside the cells.
        """
        traces = np.append(0, np.cumsum(self._over_cells(g)))
        return Sweep(traces, traces[:-1] + self._from_left_edge(g))

    def reconstruct(self, modes: Array) -> tuple[Array, Sweep, Sweep]:
        """Do all three sweeps, and return ũ inside the cells, g and g̃.

        Args:
            modes: The state.
        """
        u_tilde = self.sweep_w(modes).inside / self.r
        g = self.sweep_g(self.values(modes), u_tilde)
        z = self.sweep_z(g.inside)
        at_edges = np.append(g.traces[0], z.traces[1:] / self.edges[1:])
        return u_tilde, g, Sweep(at_edges, np.minimum(z.inside / self.r, g.inside))

    def rates(self, modes: Array, inflow: float) -> Array:
        """Return the time derivative of the modes, from the equation for u tested with each P_j.

        Args:
            modes: The state.
            inflow: The value of u at b.
        """
        tables, (u_tilde, g, g_tilde) = self._tables, self.reconstruct(modes)
        flux = g_tilde.traces * self.traces(modes, inflow) / 2
        through_edges = flux[1:] - self._at_left_end[:, None] * flux[:-1]
        within_cells = tables.slopes.T * tables.weights @ (g_tilde.inside * self.values(modes) / 2)
        source = (g.inside - g_tilde.inside) / self.r * u_tilde / 2
        from_source = self.widths / 2 * (tables.values.T * tables.weights @ source)
        return (through_edges - within_cells - from_source) / self._norms

    def step(self, modes: Array, dt: float, inflow: float) -> Array:
        """Return the modes after one step of the classical Runge–Kutta method.

        Args:
            modes: The state.
            dt: The length of the step.
            inflow: The value of u at b, which stays the same during the step.
        """
        first = self.rates(modes, inflow)
        second = self.rates(modes + dt / 2 * first, inflow)
        third = self.rates(modes + dt / 2 * second, inflow)
        fourth = self.rates(modes + dt * third, inflow)
        return modes + dt / 6 * (first + 2 * second + 2 * third + fourth)

    def mass(self, modes: Array) -> float:
        """Return the mass inside the boundary, M_h = b (1 − g̃(b)) / 2.

        Args:
            modes: The state.
        """
        return float(self.edges[-1] * (1 - self.reconstruct(modes)[2].traces[-1]) / 2)

    def stability(self, modes: Array, inflow: float) -> dict[str, float]:
        """Return the terms of the paper's Theorem 3.1, as `Snapshot.stability` describes them.

        Args:
            modes: The state.
            inflow: The value of u at b.
        """
        _, g, g_tilde = self.reconstruct(modes)
        traces = self.traces(modes, inflow)
        squared_jumps = g_tilde.traces[1:] * (modes.sum(axis=0) - traces[1:]) ** 2
        terms = {
            "energy": np.sum(self._norms * modes**2) / 2,
            "rate": np.sum(self._norms * modes * self.rates(modes, inflow)),
            "centre": g.traces[0] * traces[0] ** 2 / 4,
            "boundary": squared_jumps[-1] / 4,
            "jumps": squared_jumps[:-1].sum() / 4,
            "bound": (inflow**2 + 1 - g.traces[0]) / 4,
        }
        return {name: float(value) for name, value in terms.items()}

"""The right-hand side in plain vectorised NumPy: the tests' oracle and the benchmarks' baseline."""

from typing import NamedTuple

import numpy as np

from collapse_lab.solver.common.arrays import Array
from collapse_lab.solver.scheme.basis import basis


class Evaluation(NamedTuple):
    rates: Array
    mass_rate: float
    log_g_trace: Array
    g_tilde_trace: Array


class NumpyScheme:
    """Whatever depends on the mesh alone is computed once, as in the compiled kernel."""

    def __init__(self, edges: Array, widths: Array, degree: int) -> None:
        tables = basis(degree)
        self.widths = widths
        self.inverse_widths = 1 / widths
        self.inverse_edges = 1 / edges[1:]
        self.inverse_r = 1 / (edges[:-1] + (tables.nodes[:, None] + 1) / 2 * widths)
        self.width_over_r = widths * self.inverse_r
        self.values = tables.values
        self.integrals = tables.integrals / 2
        self.mean = tables.weights / 2
        self.partial_integrals = tables.partial_sums / 2
        self.left_signs = (-1.0) ** np.arange(degree + 1)
        norms = np.arange(degree + 1)[:, None] + 0.5
        self.right_end = norms
        self.left_end = norms * self.left_signs[:, None]
        self.against_slopes = norms * tables.slopes.T * tables.weights
        self.against_modes = norms * tables.values.T * self.mean

    def __call__(self, modes: Array, inflow: float) -> Evaluation:
        w_trace, log_g_trace, z_trace, g_tilde_trace, u_trace = np.zeros((5, len(self.widths) + 1))
        np.cumsum(self.widths * modes[0], out=w_trace[1:])
        u = self.values @ modes
        u_tilde = (w_trace[:-1] + self.widths * (self.integrals @ modes)) * self.inverse_r
        excess = u - u_tilde

        log_g_slope = excess * excess * self.width_over_r
        jump = self.mean @ log_g_slope
        log_g_trace[:-1] = -np.cumsum(jump[::-1])[::-1]
        rise = np.maximum(self.partial_integrals @ log_g_slope, 0)
        for node in range(1, len(rise)):  # faster than maximum.accumulate along so short an axis
            np.maximum(rise[node], rise[node - 1], out=rise[node])
        g = np.exp(log_g_trace[:-1] + np.minimum(rise, jump))

        np.cumsum(self.widths * (self.mean @ g), out=z_trace[1:])
        z = z_trace[:-1] + self.widths * np.maximum(self.partial_integrals @ g, 0)
        g_tilde = np.minimum(z * self.inverse_r, g)
        g_tilde_trace[0] = np.exp(log_g_trace[0])
        g_tilde_trace[1:] = z_trace[1:] * self.inverse_edges

        u_trace[:-1] = self.left_signs @ modes
        u_trace[-1] = inflow
        flux = g_tilde_trace * u_trace
        fluxes = self.right_end * flux[1:] - self.left_end * flux[:-1]
        transport = self.against_slopes @ (g_tilde * u)
        source = self.against_modes @ ((g - g_tilde) * self.inverse_r * u_tilde)

        outgoing = (self.mean @ (g_tilde * excess * self.width_over_r)).sum()
        incoming = g_tilde_trace[-1] * (inflow - w_trace[-1] * self.inverse_edges[-1])
        rates = (fluxes - transport) * self.inverse_widths - source
        return Evaluation(rates, (incoming**2 - outgoing**2) / 4, log_g_trace, g_tilde_trace)

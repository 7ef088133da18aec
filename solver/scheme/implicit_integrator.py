"""The implicit integrator, for the outside of a settled black hole.

Explicit steps stay a small part of the hole's mass, however slowly the field changes. These follow the
field alone. The method is the L-stable SDIRK of order 4 in Hairer and Wanner's Solving Ordinary Differential
Equations II. Its stages are solved on the full equations, by iterating with those of a fixed metric: with
each cell's w as a further unknown, their matrix is banded.
"""

import math

import numpy as np

from ..common.arrays import Array
from .basis import basis
from .kernels import workspace
from .kernels.refinement import NEAR_HORIZON
from .stepper import Stepper

_DIAGONAL = 1 / 4
_STAGES = (
    (),
    (1 / 2,),
    (17 / 50, -1 / 25),
    (371 / 1360, -137 / 2720, 15 / 544),
    (25 / 24, -49 / 48, 125 / 16, -85 / 12),
)
_WEIGHTS = np.array([*_STAGES[-1], _DIAGONAL])
_ERROR_WEIGHTS = _WEIGHTS - np.array([59 / 48, -17 / 96, 225 / 32, -85 / 12, 0])
_MOST_ITERATIONS, _CONVERGED = 6, 0.02  # of the tolerance
_MOST_GROWTH = 2.0
_LEAST_FIELD = 1e-10  # of the horizon's radius, in w: below it all is rounding


class _FixedMetric:
    """Solves (1 − dt J) x = b. A vector has a row for each cell: w at its left edge, and its modes."""

    def __init__(self, stepper: Stepper, dt: float) -> None:
        from scipy.linalg import lapack  # slow to import

        degree, (edges, widths, _), (log_g, g_tilde) = stepper.rules.degree, stepper.mesh(), stepper.traces
        tables, size, cells = basis(degree), degree + 2, stepper.cells
        g = np.exp(np.maximum(log_g, -400))
        r, gap, g = (
            each[:-1, None] + np.diff(each)[:, None] * (tables.nodes + 1) / 2
            for each in (edges, edges * g_tilde / g, g)
        )
        norms, signs = np.arange(degree + 1) + 0.5, (-1.0) ** np.arange(degree + 1)
        source = (g * (1 - gap / r) / (2 * r * r) * tables.weights)[:, None] * tables.values.T
        transport = ((g * gap / r * tables.weights)[:, None] * tables.slopes.T) @ tables.values
        own = (transport + g_tilde[:-1, None, None] * np.outer(signs, signs)) / widths[:, None, None]
        own += widths[:, None, None] / 2 * source @ tables.integrals

        # [cell, row, (the cell before, its own, the next)]
        blocks = np.zeros((cells, size, 3 * size))
        blocks[:, 1:, size + 1 : 2 * size] = dt * norms[:, None] * own
        blocks[:, 1:, size] = dt * norms * source.sum(axis=2)
        blocks[:-1, 1:, 2 * size + 1 :] = (
            -dt * (g_tilde[1:-1] / widths[:-1])[:, None, None] * np.outer(norms, signs)
        )
        blocks[1:, 0, 0], blocks[1:, 0, 1] = -1, -widths[:-1]
        blocks[0, 0, size : 2 * size] = dt * g_tilde[0] / 2 * np.append(1 / edges[0], -signs)
        blocks[:, :, size : 2 * size] += np.eye(size)

        self._bands = below, above = size, 2 * size - 2
        rows, columns = np.indices((size, 3 * size))
        used = (rows - columns + size <= below) & (columns - size - rows <= above)
        banded = np.zeros((2 * below + above + 1, (cells + 2) * size), order="F")
        banded[
            below + above + (rows - columns + size)[used], size * np.arange(cells)[:, None] + columns[used]
        ] = blocks[:, used]
        self._factors, self._pivots, _ = lapack.dgbtrf(banded[:, size:-size], below, above)
        self._solve = lapack.dgbtrs

    def solve(self, right: Array) -> Array:
        """Solve the banded system. Of the right side's w only the first counts, as the modes fix the rest."""
        right = right.copy()
        right[1:, 0] = 0
        return self._solve(self._factors, *self._bands, right.ravel(), self._pivots)[0].reshape(right.shape)


class ImplicitIntegrator:
    """Works on a stepper's own state. `dt` is the step that it means to take next."""

    def __init__(self, stepper: Stepper, tolerance: float) -> None:
        self._stepper, self._tolerance = stepper, tolerance
        self.dt = 0.0

    def _set(self, state: Array, gap: float, t: float) -> None:
        ledger = self._stepper.ledger
        self._stepper.modes[:] = state[:, 1:].T
        ledger["inner_w"], ledger["inner_gap"], ledger["t"] = state[0, 0], gap, t

    def _rates(self) -> tuple[Array, Array]:
        stepper = self._stepper
        stepper.evaluate()
        rates = stepper.work[workspace.RATES - 1 :][: stepper.rules.degree + 2, : stepper.cells].T.copy()
        rates[:, 0] = stepper.scalars[workspace.INNER_W_RATE]
        return rates, np.array([stepper.scalars[workspace.INNER_GAP_RATE], stepper.ledger["mass_rate"]])

    def step(self, dt: float) -> bool:
        """Try a step, and choose a better `dt`. Return False if it was too long and has been taken back."""
        stepper, ledger = self._stepper, self._stepper.ledger
        rates, others = self._rates()
        t, gap, defect = (float(ledger[name]) for name in ("t", "inner_gap", "defect"))
        edges, widths, _ = stepper.mesh()
        w = ledger["inner_w"] + np.append(0, np.cumsum(widths * stepper.modes[0]))
        start, speeds = np.column_stack([w[:-1], stepper.modes.T]), stepper.traces[1] / 2
        # Errors count in r ũ, against the largest there is now, so that a tail keeps its digits.
        scale = np.column_stack([np.ones(len(widths)), np.outer(widths, np.ones(len(stepper.modes)))])
        scale /= self._tolerance * max(np.abs(w).max(), _LEAST_FIELD * edges[0])
        own_dt, matrix = _DIAGONAL * dt, _FixedMetric(stepper, _DIAGONAL * dt)

        error, stage_rates, other_rates, trend = math.inf, list[Array](), list[Array](), 0 * start
        for weights in _STAGES:
            known = start + dt * sum(map(np.multiply, weights, stage_rates))
            known_gap = gap + dt * sum(
                weight * each[0] for weight, each in zip(weights, other_rates, strict=True)
            )
            state = known + own_dt * trend if weights else start
            for _ in range(_MOST_ITERATIONS):
                self._set(state, known_gap + own_dt * others[0], t + dt * sum(weights) + own_dt)
                rates, others = self._rates()
                correction = matrix.solve(known + own_dt * rates - state)
                state = state + correction
                if np.abs(correction * scale).max() < _CONVERGED:
                    break
            else:
                break
            stage_rates.append(trend := (state - known) / own_dt)
            other_rates.append(others)
        else:
            gap_change, mass_change = dt * _WEIGHTS @ other_rates
            error = np.abs(matrix.solve(dt * np.tensordot(_ERROR_WEIGHTS, stage_rates, 1)) * scale).max()
            error = max(error, (20 * gap_change / gap) ** 4)  # a horizon that grows fast forms a front
        ledger["defect"] = defect  # the stages are no instants of the run
        self.dt = (
            dt * float(np.clip(0.85 * (error + 1e-12) ** -0.25, 0.25, _MOST_GROWTH))
            if error < math.inf
            else dt / 3
        )
        if not error <= 1:
            self._set(start, gap, t)
            return False
        self._set(state, gap + gap_change, t + dt)
        ledger["balance"] += mass_change
        ledger["log_g_center"] -= dt / (2 * (edges[0] - gap))
        ledger["steps"] += 1
        self._move_rays(edges, speeds, dt)
        return True

    def _move_rays(self, edges: Array, speeds: Array, dt: float) -> None:
        rays = self._stepper.rays[0]
        halfway = np.maximum(rays - dt / 2 * np.interp(rays, edges, speeds), (rays + edges[0]) / 2)
        rays[:] = np.where(
            rays > edges[0], np.maximum(rays - dt * np.interp(halfway, edges, speeds), edges[0]), rays
        )

    def refine(self) -> bool:
        """Adapt the mesh only if a cell is rough, since a merge leaves a ripple for the steps to follow."""
        criteria, (mean, second, top) = self._stepper.criteria, np.abs(self._stepper.modes[[0, -2, -1]])
        roughness = np.maximum(second / criteria.second_limit, top / criteria.top_limit) / np.maximum(
            criteria.field_scale, mean
        )
        self._stepper.evaluate()
        weight = np.clip(self._stepper.gaps[1:] / NEAR_HORIZON, criteria.least_weight, 1)
        return (weight * roughness).max() <= 1 or self._stepper.adapt()

"""The three labs, and the threshold search again with NumPy's right-hand side in the compiled one's place."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import numba
import numpy as np

import solver
from solver.basis import Array
from solver.compilation import warm_up
from solver.kernels import stepping
from solver.studies.sweep import grid_axes
from tests.support.numpy_scheme import NumpyScheme


def timed(study: Iterable[Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return list(study)[-1], time.perf_counter() - began


class _NumpyRightHandSide:
    widths = np.empty(0)

    def __call__(
        self, widths: Array, modes: Array, rates: Array, traces: tuple[Array, Array], inflow: float
    ) -> float:
        cells = len(widths)
        if not np.array_equal(widths, self.widths):
            self.widths = widths.copy()
            self.scheme = NumpyScheme(np.append(0, np.cumsum(widths)), self.widths, len(modes) - 1)
        result = self.scheme(modes[:, :cells], inflow)
        rates[:, :cells], rates[:, cells : cells + 8] = result.rates, 0
        traces[0][: cells + 1], traces[1][: cells + 1] = result.log_g_trace, result.g_tilde_trace
        return result.mass_rate


_evaluate = _NumpyRightHandSide()


@numba.njit
def _through_numpy(scratch: Any, modes: Array, rates: Array, cells: int, inflow: float) -> float:
    widths, log_g, g_tilde = scratch.widths[:cells], scratch.log_g_trace, scratch.g_tilde_trace
    with numba.objmode(mass_rate="float64"):
        mass_rate = _evaluate(widths, modes, rates, (log_g, g_tilde), inflow)
    for cell in range(cells):
        scratch.log_g_jump[cell] = log_g[cell + 1] - log_g[cell]
    g_tilde[cells + 1 : cells + 9] = log_g[cells + 1 : cells + 9] = 0.0
    return mass_rate


@contextmanager
def numpy_right_hand_side() -> Iterator[None]:
    """The time loop and the mesh's adaptation stay compiled."""
    with patch.object(stepping, "right_hand_side", _through_numpy):
        loop = numba.njit(error_model="numpy")(stepping.advance.py_func)
        with patch.object(stepping, "advance", loop):
            solver.solve(solver.preset(t_end=0.1))
            yield


def main() -> None:
    warm_up()
    for cells in (640, 6400):
        print(
            f"convergence against {cells} cells: "
            f"{timed(solver.converge(solver.preset(), reference_cells=cells))[1]:.2f} s"
        )
    for name in ("example1", "example3"):
        problem = solver.for_study(solver.preset(name))
        print(
            f"{name}, 16 × 16 map: "
            f"{timed(solver.sweep(problem, *grid_axes(problem, 16, None, None)))[1]:.1f} s"
        )
    for name in ("example3", "example1", "example2"):
        found, seconds = timed(solver.find_threshold(solver.for_study(solver.preset(name)), scaling=True))
        print(
            f"{name}, whole experiment: {seconds:.1f} s, A* = {found.amplitude:.11g} ± "
            f"{found.accuracy:.0e} A*, "
            f"γ = {found.scaling.gamma:.4f} ± {found.scaling.uncertainty:.4f}, "
            f"Δ = {found.echoes.delta:.4f} ± {found.echoes.uncertainty:.4f}"
        )
    problem = solver.for_study(solver.preset("example3"))
    found, compiled = timed(solver.find_threshold(problem, digits=12))
    with numpy_right_hand_side():
        same, plain = timed(solver.find_threshold(problem, digits=12))
    print(f"12 digits: {compiled:.1f} s; on NumPy {plain:.0f} s, ratio {plain / compiled:.0f}")
    print(f"  their thresholds differ by {abs(same.amplitude / found.amplitude - 1):.0e} of A*")


if __name__ == "__main__":
    main()

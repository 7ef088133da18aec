"""The compiled right-hand side beside plain NumPy, and the time that compiling takes."""

import os
import subprocess
import sys
import tempfile
import time
import timeit

import solver
from solver.basis import radau_projection
from solver.compilation import warm_up
from solver.initial import base_mesh
from solver.stepper import Stepper
from tests.support.numpy_scheme import NumpyScheme

_SIZES = ((3, 200), (3, 800), (3, 2000), (3, 6400), (6, 80))
_ROUNDS = 15


def nanoseconds_per_coefficient(degree: int, cells: int) -> tuple[float, float]:
    """Compiled and NumPy. The compiled figure is a quarter of a whole step, bookkeeping included."""
    problem = solver.preset(degree=degree, cells=cells)
    mesh = base_mesh(problem)
    modes = radau_projection(problem.initial_u, mesh.edges, degree)
    stepper, scheme = (
        Stepper(degree, cells, inflow=0.45, max_step=1e-6),
        NumpyScheme(mesh.edges, mesh.widths, degree),
    )
    stepper.load(mesh, modes)
    steps = 1_000_000 // modes.size
    compiled, plain = [], []
    for _ in range(_ROUNDS):  # in turns, so that both meet the same noise
        compiled.append(timeit.timeit(lambda: stepper.advance(1e9, steps), number=1) / (4 * steps + 1))
        plain.append(timeit.timeit(lambda: scheme(modes, 0.45), number=steps // 4) / (steps // 4))
    return 1e9 * min(compiled) / modes.size, 1e9 * min(plain) / modes.size


def compile_seconds() -> float:
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        script = "from solver.compilation import warm_up; warm_up()"
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True
        )
        return time.perf_counter() - began


def main() -> None:
    warm_up()
    print("k     N  compiled ns  NumPy ns  ratio")
    for degree, cells in _SIZES:
        compiled, plain = nanoseconds_per_coefficient(degree, cells)
        print(f"{degree} {cells:5} {compiled:12.2f} {plain:9.1f} {plain / compiled:6.1f}")
    print(f"compiling from nothing, with start-up: {compile_seconds():.1f} s")


if __name__ == "__main__":
    main()

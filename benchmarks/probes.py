"""Timed work that runs on either the released solver or today's. release.py starts it and asks for each."""

import json
import os
import sys
import time
import timeit
from collections.abc import Iterable
from typing import Any

import solver
from solver.runs.initial import base_mesh
from solver.scheme.basis import radau_projection
from solver.scheme.stepper import Stepper
from solver.studies.grid import grid_axes

Timed = tuple[float, str]


def _timed(study: Iterable[Any]) -> tuple[float, Any]:
    began, (*_, last) = time.perf_counter(), study
    return time.perf_counter() - began, last


def right_hand_side(degree: int, cells: int) -> Timed:
    """Nanoseconds for each coefficient: a quarter of a whole step, bookkeeping included."""
    problem = solver.preset(degree=degree, cells=cells)
    mesh = base_mesh(problem)
    modes = radau_projection(problem.initial_u, mesh.edges, degree)
    stepper, steps = Stepper(degree, cells, inflow=0.45, max_step=1e-6), 1_000_000 // modes.size
    stepper.load(mesh, modes)
    seconds = timeit.timeit(lambda: stepper.advance(1e9, steps), number=1)
    return 1e9 * seconds / (4 * steps + 1) / modes.size, ""


def threshold(name: str, digits: int) -> Timed:
    seconds, found = _timed(solver.find_threshold(solver.for_study(solver.preset(name)), digits=digits))
    return seconds, f"A* = {found.amplitude:.13g}, accuracy {found.accuracy:.0e}, {found.runs} runs"


def experiment(name: str) -> Timed:
    seconds, found = _timed(solver.find_threshold(solver.for_study(solver.preset(name)), scaling=True))
    return seconds, (
        f"A* = {found.amplitude:.11g}, accuracy {found.accuracy:.0e}, γ = {found.scaling.gamma:.4f} ± "
        f"{found.scaling.uncertainty:.4f}, Δ = {found.echoes.delta:.4f} ± {found.echoes.uncertainty:.4f}"
    )


def parameter_map(name: str) -> Timed:
    problem = solver.for_study(solver.preset(name))
    return _timed(solver.sweep(problem, *grid_axes(problem, 16, None, None)))[0], ""


def convergence(reference_cells: int) -> Timed:
    return _timed(solver.converge(solver.preset(), reference_cells=reference_cells))[0], ""


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[1])])
    for degree in range(1, 9):  # compiling is not what is timed
        solver.solve(solver.preset(degree=degree, t_end=0.1, adaptive=True))
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)

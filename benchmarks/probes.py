"""Timed work that runs on either the released solver or today's. release.py starts it and asks for each."""

import json
import os
import sys
import time
from collections.abc import Iterable
from typing import Any

import numpy as np

import solver

Timed = tuple[float, str]


def _timed(study: Iterable[Any]) -> tuple[float, Any]:
    began, (*_, last) = time.perf_counter(), study
    return time.perf_counter() - began, last


def run(name: str, changes: dict[str, Any]) -> Timed:
    seconds, last = _timed(solver.evolve(solver.preset(name, **changes), frames=1))
    return (
        seconds,
        f"mass {last.mass:.10f}, gauge {last.mass_error:.0e}, {last.steps} steps, {last.cells} cells",
    )


def threshold(name: str, digits: int) -> Timed:
    seconds, found = _timed(solver.find_threshold(solver.for_study(solver.preset(name)), digits=digits))
    return seconds, f"A* = {found.amplitude:.13g}, accuracy {found.accuracy:.0e}, {found.runs} runs"


def experiment(name: str) -> Timed:
    seconds, found = _timed(solver.find_threshold(solver.for_study(solver.preset(name)), scaling=True))
    return seconds, (
        f"A* = {found.amplitude:.11g}, accuracy {found.accuracy:.0e}, γ = {found.scaling.gamma:.4f} ± "
        f"{found.scaling.uncertainty:.4f}, Δ = {found.echoes.delta:.4f} ± {found.echoes.uncertainty:.4f}"
    )


def parameter_map() -> Timed:
    problem = solver.for_study(solver.preset("example3"))
    return _timed(solver.sweep(problem, np.geomspace(0.0003, 0.012, 16), np.geomspace(0.2, 3, 16)))[0], ""


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[1])])
    for degree in range(1, 9):  # compiling is not what is timed
        solver.solve(solver.preset(degree=degree, t_end=0.1, adaptive=True))
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)

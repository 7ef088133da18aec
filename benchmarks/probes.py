"""Timed work that runs on either the released solver or today's. release.py starts it and asks for each."""

import csv
import io
import json
import os
import shlex
import sys
import time
import warnings
from collections.abc import Iterable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import numpy as np

import solver
from collapse_lab.app import cli

Timed = tuple[float, str]


def _timed(study: Iterable[Any]) -> tuple[float, Any]:
    began, (*_, last) = time.perf_counter(), study
    return time.perf_counter() - began, last


def run(name: str, changes: dict[str, Any]) -> Timed:
    seconds, last = _timed(solver.evolve(solver.preset(name, **changes), frames=1))
    return (
        seconds,
        f"mass {last.mass:.10f}, mass error {last.mass_error:.0e}, {last.steps} steps, {last.cells} cells",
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


def command(line: str) -> Any:
    """Return a command's JSON. A sweep has none, so its rows stand in, by their place in the grid."""
    is_sweep = line.startswith("sweep")
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()):
        cli.main(shlex.split(line if is_sweep else f"{line} --json"))
    if not is_sweep:
        return json.loads(printed.getvalue())
    return {
        f"{row['amplitude_index']},{row['steepness_index']}": {
            "outcome": row["outcome"],
            **{name: float(row[name] or 0) for name in ("black_hole_mass", "black_hole_mass_error")},
        }
        for row in csv.DictReader(io.StringIO(printed.getvalue()))
    }


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[1])])
    warnings.simplefilter("ignore")  # they are still made, which is part of what is timed
    for degree in range(1, 9):  # compiling is not what is timed
        solver.solve(solver.preset(degree=degree, t_end=0.1, adaptive=True))
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)

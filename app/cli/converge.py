"""Measure errors and their orders against the number of cells, for degrees 1 to 5."""

import time
from argparse import ArgumentParser, Namespace
from typing import Any

from collapse_lab.solver.files import convergence_csv
from collapse_lab.solver.model import LIMITS
from collapse_lab.solver.studies import (
    CELLS,
    DEFAULT_REFERENCE_CELLS,
    DEFAULT_TIME,
    DEGREES,
    MESHES,
    ORDERS,
    converge,
    notes_on,
    standing_of,
)

from . import output
from .problem_flags import add_flag, add_problem_flags, problem_from, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser, without=("degree", "cells", "tolerance", "adaptive", "dt"))
    parser.epilog = f"Errors are measured at --t-end, which is {DEFAULT_TIME} here unless it is given."
    output.add_output_flags(parser, "the errors and their orders")
    meaning = (
        "The cells of the reference solution, against which errors are measured. The default of %(default)s "
        "is also the least, and the paper uses 6400."
    )
    add_flag(parser, "reference_cells", LIMITS["cells"], "N", meaning, default=DEFAULT_REFERENCE_CELLS)
    meaning = "Whether the cells are equal, or in turn 1.3 and 0.7 times as wide. The default is %(default)s."
    parser.add_argument("--mesh", choices=MESHES.labels, default="equal", help=meaning)


def main(flags: Namespace) -> int:
    problem = problem_from(flags, t_end=0)
    t = DEFAULT_TIME * problem.length_unit if flags.t_end is None else flags.t_end
    study = converge(problem, t=t, reference_cells=flags.reference_cells, mesh=flags.mesh)
    output.check_outputs(flags)
    with output.progress(iterable=study, total=len(DEGREES) * len(CELLS), unit="run") as bar:
        began = time.perf_counter()
        points = list(bar)
    notes = notes_on(points)
    result: dict[str, Any] = {
        "t": t,
        "reference_cells": flags.reference_cells,
        "cells": CELLS,
        "mesh": flags.mesh,
    }
    measured = (f"{kind}_{quantity}" for kind in ("error", "order") for quantity in ORDERS)
    for name in (*measured, "spoiler_u", "spoiler_g", "unknowns", "steps"):
        result[name] = {k: [getattr(point, name) for point in points if point.degree == k] for k in DEGREES}
    result |= {"notes": notes, "seconds": time.perf_counter() - began}
    expected = [f"{name}: order {order} ({standing_of(name)})" for name, order in ORDERS.items()]
    text = "\n".join(["Each error is followed by its order.", *map(str, points), "", *expected, *notes])
    output.report(flags, result, text, warnings_for(flags, problem))
    output.write((flags.csv, lambda: convergence_csv(points)))
    return 0

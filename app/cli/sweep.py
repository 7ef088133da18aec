"""Map fates and final masses over a grid of amplitude and steepness."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import closing
from pathlib import Path

from collapse_lab.solver.files import SweepTable, append_to, csv_text, is_stream
from collapse_lab.solver.model import LIMITS
from collapse_lab.solver.studies import (
    DEFAULT_GRID_SIDE,
    GRID_SIDE,
    SweepPoint,
    boundary_effect_on_map,
    executor_for,
    grid_axes,
    sweep,
    trapped_warnings,
    widest_point,
)

from . import output
from .problem_flags import add_flag, add_problem_flags, study_problem_from, warnings_for
from .warnings import worded


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser, without=("amplitude", "steepness"))
    for flag, name in (("amplitudes", "amplitude"), ("steepnesses", "steepness")):
        meaning = f"The ends of the axis of {name}, which is logarithmic."
        add_flag(parser, flag, LIMITS[name], ("LOW", "HIGH"), meaning, nargs=2)
    meaning = f"The points on each axis: {GRID_SIDE.allowed}. The default is %(default)s."
    add_flag(parser, "grid", GRID_SIDE, "N", meaning, default=DEFAULT_GRID_SIDE)
    meaning = "Write the rows to this file, or resume it. Without it, they go to standard output."
    parser.add_argument("--csv", type=Path, metavar="FILE", help=meaning)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")


def _add_row(path: Path | None, row: list[object] | list[str]) -> None:
    if path:
        append_to(path, csv_text([row]).encode())
    else:
        print(csv_text([row]), end="", flush=True)


def main(flags: Namespace) -> int:
    # The grid replaces the steepness, and the preset's must not be held against another scale.
    problem = study_problem_from(flags, **({"steepness": flags.steepnesses[0]} if flags.steepnesses else {}))
    amplitudes, steepnesses = grid_axes(problem, flags.grid, flags.amplitudes, flags.steepnesses)
    output.check_outputs(flags)
    table, outcomes = SweepTable(problem, amplitudes, steepnesses), Counter[str]()
    computed: list[SweepPoint] = []
    resumes = flags.csv and not is_stream(flags.csv)
    done = table.resume(flags.csv) if resumes else set()
    flags.steepness = flags.steepnesses
    output.warn(*warnings_for(flags, widest_point(problem, amplitudes, steepnesses)))
    if table.set_aside:
        reason = "The file held masses at first trapping, which are computed again."
        output.warn(f"{reason} It is kept as {table.set_aside}.")
    with (
        executor_for(flags.scheduler) as executor,
        output.progress(total=len(amplitudes) * len(steepnesses), initial=len(done), unit="run") as bar,
        closing(sweep(problem, amplitudes, steepnesses, executor=executor, skip=done)) as points,
    ):
        if not resumes:
            _add_row(flags.csv, table.header)
        for point in points:
            _add_row(flags.csv, table.row(point))
            outcomes[point.trial.outcome] += 1
            computed.append(point)
            bar.update()
    output.warn(*worded(flags, *trapped_warnings(computed), *boundary_effect_on_map(computed)))
    if done:
        outcomes["already in the file"] = len(done)
    output.warn("; ".join(f"{outcome}: {count}" for outcome, count in sorted(outcomes.items())))
    return 0

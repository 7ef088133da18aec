"""Map fates and final masses over a grid of amplitude and steepness, or of any two settings."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import closing
from pathlib import Path

from collapse_lab.solver.files import SweepTable, append_to, csv_text, is_stream
from collapse_lab.solver.model import ANY, LIMITS
from collapse_lab.solver.studies import (
    DEFAULT_GRID_SIDE,
    GRID_SIDE,
    USUAL_PAIR,
    SweepPoint,
    boundary_effect_on_map,
    check_grid,
    checked_pair,
    executor_for,
    grid_axes,
    sweep,
    trapped_warnings,
    variable_named,
    widest_point,
)

from . import output
from .problem_flags import add_flag, add_problem_flags, given, study_problem_from, warnings_for
from .warnings import flag_of, worded

_RANGE_FLAGS = {"amplitude": "amplitudes", "steepness": "steepnesses"}


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    meaning = "The two settings to vary, of those that threshold takes. The default is amplitude steepness."
    add_flag(parser, "vary", variable_named, ("FIRST", "SECOND"), meaning, nargs=2, default=USUAL_PAIR)
    meaning = "The ends of the first setting's axis, and then any of the second's."
    add_flag(parser, "between", ANY, "END", meaning, nargs="+", action="extend")
    for name, flag in _RANGE_FLAGS.items():
        meaning = f"The ends of the axis of {name}. The usual map spaces it logarithmically."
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


def _ranges(flags: Namespace, vary: tuple[str, str]) -> dict[str, list[float]]:
    """Return the ends of those axes that the flags give, by the names of their settings."""
    between = flags.between or []
    if len(between) not in (0, 2, 4):
        raise ValueError("--between takes two numbers for the first setting, and two more for the second")
    ranges = {name: ends for name, ends in zip(vary, (between[:2], between[2:]), strict=True) if ends}
    for name, flag in _RANGE_FLAGS.items():
        if ends := getattr(flags, flag):
            if name in ranges or name not in vary:
                raise ValueError(
                    f"--{flag} cannot be given, as the {name} is not varied or has a range already"
                )
            ranges[name] = ends
    for name in given(flags, *vary):
        how = f"--{_RANGE_FLAGS.get(name, 'between')}"
        raise ValueError(
            f"{flag_of(name)} cannot be given, since the sweep varies it: give its range with {how}"
        )
    return ranges


def main(flags: Namespace) -> int:
    ranges = _ranges(flags, vary := checked_pair(flags.vary))
    # The grid replaces the steepness, and the preset's must not be held against another scale.
    problem = study_problem_from(
        flags, **{name: ends[0] for name, ends in ranges.items() if name == "steepness"}
    )
    axes = grid_axes(problem, flags.grid, ranges.get(vary[0]), ranges.get(vary[1]), vary)
    check_grid(problem, *axes, vary)
    output.check_outputs(flags)
    table, outcomes = SweepTable(problem, *axes, vary), Counter[str]()
    computed: list[SweepPoint] = []
    resumes = flags.csv and not is_stream(flags.csv)
    done = table.resume(flags.csv) if resumes else set()
    flags.steepness = flags.steepness or ranges.get("steepness")
    output.warn(*warnings_for(flags, widest_point(problem, *axes, vary)))
    if table.set_aside:
        reason = "The file held masses at first trapping, which are computed again."
        output.warn(f"{reason} It is kept as {table.set_aside}.")
    with (
        executor_for(flags.scheduler) as executor,
        output.progress(total=len(axes[0]) * len(axes[1]), initial=len(done), unit="run") as bar,
        closing(sweep(problem, *axes, vary=vary, executor=executor, skip=done)) as points,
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

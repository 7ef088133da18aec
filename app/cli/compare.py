"""Measure the error and the order of your own code, from the files that it has written."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from collapse_lab.solver.model import LIMITS
from collapse_lab.solver.runs import warm_up
from collapse_lab.solver.studies import compare, with_meant_boundary

from . import output
from .problem_flags import OWN_MESH, add_flag, add_problem_flags, open_problem_from, warnings_beside

_KEYS = "tau names spacings errors largest_errors orders slip verdict failure seconds"
_PLOTS = ("svg", "pdf", "png")


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="Your code's output, at one or more resolutions.")
    add_problem_flags(parser, without=OWN_MESH)
    output.add_output_flags(parser, "")
    meaning = (
        "The centre's proper time at which the files give the field against r. Without it, they give the "
        "field at the centre against that time."
    )
    add_flag(parser, "tau", LIMITS["t_end"], "TAU", meaning)
    meaning = "The files' columns of the radius or the time, and of the field, if their header does not tell."
    add("--file-columns", metavar="X,FIELD", help=meaning)
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="Draw where each error lies, in this .svg, .pdf or .png file.",
    )


def main(flags: Namespace) -> int:
    if flags.plot and (kind := flags.plot.suffix.lower().removeprefix(".")) not in _PLOTS:
        raise ValueError(f"cannot write {flags.plot}: its name must end in .svg, .pdf or .png")
    problem, opened = open_problem_from(flags, with_meant_boundary)
    output.check_outputs(flags)
    columns = flags.file_columns
    if not (columns or flags.profile_file):  # then there is no other table that --columns could mean
        columns, flags.columns = flags.columns, None
    warm_up()
    with output.working("Comparing"):
        found = compare(problem, flags.files, tau=flags.tau, columns=columns)
    code = output.conclude(flags, found, _KEYS, warnings_beside(flags, found, *opened))
    if flags.plot and not found.failure:
        from ..plots.filled import printed  # these bring HoloViews, which is slow to import
        from ..plots.notebook import plot

        output.write((flags.plot, lambda: printed(plot(found), kind)))
    return code

"""The `collapse-lab` command: its flags, and how its errors reach the user."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NoReturn

from app import commands
from solver.problem import INFLOW_LIMIT, LIMITS, PRESETS, Limit
from solver.profiles.families import FAMILIES
from solver.studies.convergence import DEFAULT_REFERENCE_CELLS, DEFAULT_TIME
from solver.studies.sweep import DEFAULT_GRID_SIDE, GRID_SIDE
from solver.studies.threshold import DEFAULT_DIGITS, DIGITS

_NUMBERS = {
    "amplitude": ("A", "the field's strength"),
    "steepness": ("S", "one over the profile's width"),
    "center": ("C", "where the profile sits"),
    "radius": ("B", "the outer boundary"),
    "degree": ("K", "the polynomial degree"),
    "cells": ("N", "the number of cells, or of base cells on an adaptive mesh"),
    "t_end": ("T", "the end time"),
    "tolerance": ("TOL", "the adaptive mesh's tolerance"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # So that -1e-3 and -inf are judged as values, not mistaken for flags.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf$|nan$)", re.I)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"collapse-lab: error: {' '.join(message.splitlines())}\n")


def _within(limit: Limit, name: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            return limit.parsed(name, text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error).removeprefix(f"{name} ")) from None

    return parse


def _add_command(subparsers: Any, command: Callable[..., int], *, without: tuple[str, ...] = ()) -> Any:
    parser = subparsers.add_parser(command.__name__, help=command.__doc__, description=command.__doc__)
    parser.set_defaults(command=command)
    problem = parser.add_argument_group("the problem (flags override the preset)")
    problem.add_argument("--preset", choices=PRESETS, help="default: example1, or example3 for a gaussian")
    data = problem.add_mutually_exclusive_group()
    data.add_argument("--profile", choices=FAMILIES, help="the shape of the initial field")
    data.add_argument("--formula", help="the initial field in r, A, s, c and b, such as 'A sech(s (r - c))'")
    data.add_argument("--profile-file", type=Path, metavar="FILE", help="the initial field as a table")
    for name, (symbol, meaning) in _NUMBERS.items():
        if name not in without:
            limit, flag = LIMITS[name], "--" + name.replace("_", "-")
            explained = f"{meaning}, {limit.low:g} to {limit.high:g}"
            problem.add_argument(flag, type=_within(limit, name), metavar=symbol, help=explained)
    inflow = _within(INFLOW_LIMIT, "inflow")
    problem.add_argument("--inflow", type=inflow, metavar="U", help="u at the boundary; default: u(0, b)")
    if "adaptive" not in without:
        problem.add_argument("--adaptive", action="store_true", default=None, help="split and merge cells")
    return parser


def _add_outputs(parser: Any, table: str) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument("--csv", type=Path, metavar="FILE", help=f"write {table}")


def _installed_version() -> str:
    try:
        return version("collapse-lab")
    except PackageNotFoundError:
        return "(not installed)"


def _parser() -> _Parser:
    parser = _Parser(prog="collapse-lab", description="Watch a scalar field collapse to a black hole.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {_installed_version()}")
    subparsers = parser.add_subparsers(title="commands")
    subparsers.add_parser("serve", help="Serve the page. Every option goes to `panel serve`.")

    run = _add_command(subparsers, commands.run)
    _add_outputs(run, "the final profiles")
    run.add_argument("--save", type=Path, metavar="FILE", help="write the whole run as HDF5")

    converge = _add_command(
        subparsers, commands.converge, without=("degree", "cells", "tolerance", "adaptive")
    )
    converge.epilog = f"Errors are measured at --t-end, which is {DEFAULT_TIME} here unless it is given."
    _add_outputs(converge, "the errors and orders")
    converge.add_argument(
        "--reference-cells",
        type=_within(LIMITS["cells"], "cells"),
        default=DEFAULT_REFERENCE_CELLS,
        metavar="N",
        help="cells of the reference solution; default: %(default)s, the paper has 6400",
    )

    threshold = _add_command(subparsers, commands.threshold)
    _add_outputs(threshold, "a row for each run")
    digits = _within(DIGITS, "digits")
    threshold.add_argument("--digits", type=digits, default=DEFAULT_DIGITS, metavar="D", help="default: 8")
    threshold.add_argument(
        "--scaling", action="store_true", help="take all 13 digits; measure gamma and delta"
    )

    sweep = _add_command(subparsers, commands.sweep, without=("amplitude", "steepness"))
    for flag, name in (("--amplitudes", "amplitude"), ("--steepnesses", "steepness")):
        ends = _within(LIMITS[name], name)
        sweep.add_argument(flag, type=ends, nargs=2, metavar=("LOW", "HIGH"), help="the ends of a log axis")
    side = _within(GRID_SIDE, "grid")
    sweep.add_argument(
        "--grid", type=side, default=DEFAULT_GRID_SIDE, metavar="N", help="points on each axis"
    )
    sweep.add_argument("--csv", type=Path, metavar="FILE", help="write or resume this file; default: stdout")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    return parser


def _serve(options: Sequence[str]) -> int:
    from panel.command import main as panel  # slow to import, and no other command needs it

    sys.argv = ["panel", "serve", str(Path(__file__).parent), *options]
    panel()
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] == "serve":
        return _serve(arguments[1:])
    parser = _parser()
    flags = parser.parse_args(arguments)
    if "command" not in flags:
        parser.print_help()
        return 0
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal knows γ
    try:
        return flags.command(flags)
    except KeyboardInterrupt:
        print("collapse-lab: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # Or the exit would flush into the closed pipe again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ValueError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())

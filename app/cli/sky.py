"""Trace the light that a camera at rest at r = b sees: its bending and its frequency."""

from argparse import ArgumentParser, Namespace

import solver
from solver.model import LIMITS
from solver.runs import warm_up

from . import output
from .problem_flags import add_problem_flags, numbers, open_problem_from, typed, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser, without=("degree", "cells", "t_end", "adaptive"))
    output.add_output_flags(parser, "")
    parser.add_argument(
        "--time",
        type=typed(LIMITS["t_end"].parsed, "time"),
        required=True,
        metavar="T",
        help="the Bondi time",
    )
    parser.add_argument(
        "--angles",
        type=typed(numbers, "angles"),
        required=True,
        metavar="A1,A2,...",
        help="from the centre, in radians",
    )


def main(flags: Namespace) -> int:
    problem, opened = open_problem_from(flags)
    warm_up()
    sky = solver.trace_sky(problem, time=flags.time, angles=flags.angles)
    output.report(
        flags,
        output.attributes(sky, "time angles bending frequency_ratio failure seconds"),
        sky,
        warnings_for(flags, problem, *opened),
    )
    output.warn(sky.failure)
    return 1 if sky.failure else 0

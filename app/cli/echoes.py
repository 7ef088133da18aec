"""Hold a run on the critical solution, and measure gamma and delta to many digits."""

from argparse import ArgumentParser, Namespace

import solver
from solver.studies import COUNT, DEFAULT_COUNT

from . import output
from .problem_flags import add_problem_flags, study_problem_from, typed, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    output.add_output_flags(parser, "")
    parser.add_argument(
        "--count",
        type=typed(COUNT.parsed, "count"),
        default=DEFAULT_COUNT,
        metavar="N",
        help="echoes; default: %(default)s",
    )


def main(flags: Namespace) -> int:
    problem = study_problem_from(flags)
    steering = output.last_of(solver.follow_echoes(problem, count=flags.count), "steps")
    result = output.attributes(
        steering, "gamma delta gamma_uncertainty delta_uncertainty echoes seconds failure"
    )
    output.report(flags, result, steering, warnings_for(flags, problem))
    output.warn(steering.failure)
    return 1 if steering.failure else 0

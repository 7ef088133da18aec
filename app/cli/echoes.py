"""Hold a run on the critical solution, and measure gamma and delta to many digits."""

from argparse import ArgumentParser, Namespace

from collapse_lab.solver.studies import COUNT, DEFAULT_COUNT, follow_echoes

from . import output
from .problem_flags import add_flag, add_problem_flags, study_problem_from, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    output.add_output_flags(parser, "")
    meaning = f"How many echoes to follow: {COUNT.allowed}. The default is %(default)s."
    add_flag(parser, "count", COUNT, "N", meaning, default=DEFAULT_COUNT)


def main(flags: Namespace) -> int:
    problem = study_problem_from(flags)
    steering = output.last_of(follow_echoes(problem, count=flags.count), "steps")
    keys = "gamma delta gamma_uncertainty delta_uncertainty echoes seconds failure"
    return output.conclude(flags, steering, keys, warnings_for(flags, problem))

"""Go through the horizon: when it is born, and when the centre meets the singularity."""

from argparse import ArgumentParser, Namespace

import solver
from solver.files import columns_csv
from solver.runs import warm_up

from . import output
from .problem_flags import add_problem_flags, numbers, open_problem_from, typed, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser, without=("degree", "cells", "t_end", "adaptive"))
    output.add_output_flags(parser, "the apparent and the event horizon")
    parser.add_argument(
        "--taus",
        type=typed(numbers, "taus"),
        default=(),
        metavar="T1,T2,...",
        help="times of the centre's clock",
    )


def main(flags: Namespace) -> int:
    problem, opened = open_problem_from(flags)
    output.check_outputs(flags)
    warm_up()
    inside = solver.look_inside(problem, taus=flags.taus)
    names = "birth_tau birth_tau_uncertainty singular_tau singular_tau_uncertainty failure seconds"
    names += " horizon_radius u_tilde_center" * bool(flags.taus)
    output.report(flags, output.attributes(inside, names), inside, warnings_for(flags, problem, *opened))
    output.write(
        flags.csv if inside.horizons else None,
        columns_csv({name: each.tolist() for name, each in inside.horizons.items()}),
    )
    output.warn(inside.failure, None if inside.horizons or not flags.csv else f"{flags.csv} is not written.")
    return 1 if inside.failure and inside.fate is not solver.Fate.DISPERSES else 0

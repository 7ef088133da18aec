"""Give the field and the metric at one moment of time, on a polar slice."""

from argparse import ArgumentParser, Namespace
from itertools import chain

from collapse_lab.solver.files import columns_csv, with_gaps
from collapse_lab.solver.model import LIMITS
from collapse_lab.solver.runs import warm_up
from collapse_lab.solver.studies import PROFILES, moment, with_meant_boundary

from . import output
from .problem_flags import (
    OWN_MESH,
    add_flag,
    add_problem_flags,
    numbers,
    open_problem_from,
    slice_keys,
    warnings_beside,
)


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser, without=OWN_MESH)
    output.add_output_flags(parser, "the profiles")
    add_flag(parser, "tau", LIMITS["t_end"], "TAU", "The time on the centre's clock.", required=True)
    meaning = (
        "The areal radii, separated by spaces or commas. The default is 201 of them from 0 to the radius."
    )
    add_flag(parser, "radii", numbers, "R", meaning, nargs="+")


def main(flags: Namespace) -> int:
    problem, opened = open_problem_from(flags, with_meant_boundary)
    output.check_outputs(flags)
    warm_up()
    with output.working("Cutting the slice"):
        found = moment(problem, tau=flags.tau, radii=flags.radii and [*chain(*flags.radii)])
    columns = {name: with_gaps(getattr(found, name)) for name in ("r", *PROFILES)}
    keys = {"tau": found.tau, **columns, **output.attributes(found, "uncertainty failure seconds")}
    code = output.conclude(flags, found, keys, warnings_beside(flags, found, *opened), **slice_keys(problem))
    output.write((None if found.failure else flags.csv, lambda: columns_csv(columns)))
    return code

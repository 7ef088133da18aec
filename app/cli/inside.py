"""Go through the horizon: when it is born, and when the centre meets the singularity."""

from argparse import ArgumentParser, Namespace

from collapse_lab import solver
from collapse_lab.solver.files import columns_csv
from collapse_lab.solver.runs import warm_up
from collapse_lab.solver.studies import look_inside, with_meant_boundary

from . import output
from .physical_units import add_unit_flags, units_from
from .problem_flags import (
    OWN_MESH,
    add_flag,
    add_problem_flags,
    numbers,
    open_problem_from,
    slice_keys,
    warnings_for,
)

_KEYS_WITH = {"charge": " inner_horizon_radius inflation_rate r_minus kappa_minus cauchy_end_tau"}


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser, without=OWN_MESH)
    add_unit_flags(parser)
    output.add_output_flags(parser, "the radii of the apparent horizon and the event horizon")
    meaning = "Also report the light cones that leave the centre at these times of its clock."
    add_flag(parser, "taus", numbers, "T1,T2,...", meaning, default=())


def main(flags: Namespace) -> int:
    problem, opened = open_problem_from(flags, with_meant_boundary)
    flags.units = units_from(flags, problem)
    output.check_outputs(flags)
    warm_up()
    with output.working("Going through the horizon"):
        inside = look_inside(problem, taus=flags.taus)
    names = "birth_tau birth_tau_uncertainty singular_tau singular_tau_uncertainty failure seconds"
    names += "".join(_KEYS_WITH[name] for name in problem.matter.charge.conserved)
    if flags.taus:
        names += " horizon_radius u_tilde_center"
    code = output.conclude(flags, inside, names, warnings_for(flags, problem, *opened), **slice_keys(problem))
    if inside.horizons:
        columns = {name: each.tolist() for name, each in inside.horizons.items()}
        output.write((flags.csv, lambda: columns_csv(columns)))
    elif flags.csv:
        output.warn(f"{flags.csv} is not written.")
    return 0 if inside.fate in (solver.Fate.DISPERSES, solver.Fate.BOUND) else code

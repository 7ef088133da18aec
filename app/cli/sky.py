"""Trace the light that a camera at rest at r = b sees: its bending and its frequency."""

from argparse import ArgumentParser, Namespace

from collapse_lab.solver.model import LIMITS
from collapse_lab.solver.runs import warm_up
from collapse_lab.solver.studies import trace_sky, with_meant_boundary

from . import output
from .problem_flags import OWN_MESH, add_flag, add_problem_flags, numbers, open_problem_from, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser, without=OWN_MESH)
    output.add_output_flags(parser, "")
    add_flag(parser, "time", LIMITS["t_end"], "T", "The Bondi time at which the camera looks.", required=True)
    meaning = "The directions in which it looks, in radians from the centre, between 0 and pi."
    add_flag(parser, "angles", numbers, "A1,A2,...", meaning, required=True)


def main(flags: Namespace) -> int:
    problem, opened = open_problem_from(flags, with_meant_boundary)
    warm_up()
    with output.working("Following the light"):
        sky = trace_sky(problem, time=flags.time, angles=flags.angles)
    keys = "time angles bending frequency_ratio failure seconds"
    return output.conclude(flags, sky, keys, warnings_for(flags, problem, *opened, *sky.cautions))

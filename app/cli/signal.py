"""Measure what reaches infinity: the final mass, the ringdown and the tail."""

from argparse import ArgumentParser, Namespace

import solver
from solver.files import history_csv

from . import output
from .problem_flags import add_problem_flags, open_problem_from, warnings_for

_MEASURED = ("final_mass", "omega_real", "omega_imag", "tail_exponent")


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    output.add_output_flags(parser, "the signal, the news and the Bondi mass over time")


def main(flags: Namespace) -> int:
    problem, opened = open_problem_from(flags)
    output.check_outputs(flags)
    signal = output.last_of(solver.measure_signal(problem), "steps")
    names = " ".join(f"{name} {name}_uncertainty" for name in _MEASURED)
    output.report(
        flags,
        output.attributes(signal, f"{names} reason failure seconds"),
        signal,
        warnings_for(flags, problem, *opened),
    )
    output.write(flags.csv, history_csv(signal.recording))
    output.warn(signal.failure)
    return 1 if signal.failure else 0

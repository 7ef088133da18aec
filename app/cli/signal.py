"""Measure what reaches infinity: the final mass, the ringdown and the tail."""

from argparse import ArgumentParser, Namespace

from collapse_lab.solver.files import history_csv
from collapse_lab.solver.studies import check_has_signal, measure_signal

from . import output
from .problem_flags import add_problem_flags, open_problem_from, slice_keys, warnings_for

_MEASURED = ("final_mass", "omega_real", "omega_imag", "tail_exponent")


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    output.add_output_flags(parser, "the signal, the news and the Bondi mass over time")


def main(flags: Namespace) -> int:
    problem, more = open_problem_from(flags, check_has_signal)
    output.check_outputs(flags)
    signal = output.last_of(measure_signal(problem), "steps")
    keys = " ".join(f"{name} {name}_uncertainty" for name in _MEASURED) + " reason failure seconds"
    keys += "".join(f" final_{name} {name}_radiated" for name in problem.matter.charge.conserved)
    code = output.conclude(flags, signal, keys, warnings_for(flags, problem, *more), **slice_keys(problem))
    output.write((flags.csv, lambda: history_csv(signal.recording)))
    return code

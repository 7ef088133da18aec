"""Evolve one problem and report its final state."""

from argparse import ArgumentParser, Namespace
from functools import partial
from itertools import chain
from pathlib import Path

from collapse_lab import solver
from collapse_lab.solver.files import history_csv, profiles_csv, to_bytes
from collapse_lab.solver.runs import paced_batches, warm_up_matter
from collapse_lab.solver.studies import boundary_effect_on_run, own_equilibrium

from . import output
from .physical_units import add_unit_flags, units_from
from .problem_flags import add_problem_flags, problem_from, slice_keys, warnings_for

_SAVED_FRAMES = 200
_SAVED_BYTES, _KEPT_BYTES = 200e6, 20e6  # for a file, or only for the check of the boundary
_KEYS = (
    "t tau mass g_center compactness peak_radius black_hole_mass black_hole_mass_error mass_error resolved "
    "fate stop cells steps seconds charge black_hole_charge u_tilde_center stability"
)


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    add_unit_flags(parser)
    output.add_output_flags(parser, "the final profiles")
    add = partial(parser.add_argument, type=Path, metavar="FILE")
    add("--history", help="Write the mass and the other numbers at each time to this CSV file.")
    add("--save", help=f"Write the whole run to this HDF5 file, as about {_SAVED_FRAMES} snapshots.")


def main(flags: Namespace) -> int:
    problem = problem_from(flags)
    flags.units = units_from(flags, problem)
    output.check_outputs(flags)
    warm_up_matter(problem)
    recording = solver.Recording(max_bytes=_SAVED_BYTES if flags.save else _KEPT_BYTES)
    with output.progress(
        total=problem.t_end, bar_format="t = {n:.4g} of {total:g} |{bar}| {elapsed}<{remaining}"
    ) as bar:
        for last in chain.from_iterable(paced_batches(problem, _SAVED_FRAMES)):
            recording.append(last)
            bar.update(last.t - bar.n)

    with output.working("Checking how much the boundary matters"):
        later = [*recording.cautions, *boundary_effect_on_run(last, recording.snapshots)]
    keys = _KEYS + " signal radiated" * problem.open + " bounces" * problem.mirror
    result = output.attributes(last, keys) | slice_keys(problem)
    if problem.profile == "star":
        star = own_equilibrium(problem)
        result |= {"frequency": star.frequency, "particles": star.particles, "equilibrium_mass": star.mass}
        result["star_radius"] = star.radius
    output.report(flags, result, last, warnings_for(flags, problem, *later))
    output.write(
        (flags.csv, lambda: profiles_csv(last)),
        (flags.history, lambda: history_csv(recording)),
        (flags.save, lambda: to_bytes(recording)),
    )
    return 0

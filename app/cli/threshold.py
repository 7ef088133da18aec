"""Find the amplitude between dispersal and collapse."""

from argparse import ArgumentParser, Namespace

import solver
from solver.files import threshold_csv
from solver.studies import DEFAULT_DIGITS, DIGITS, boundary_effect_on_threshold

from . import output
from .problem_flags import add_problem_flags, idle, study_problem_from, typed, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    output.add_output_flags(parser, "a row for each run")
    parser.add_argument(
        "--digits",
        type=typed(DIGITS.parsed, "digits"),
        metavar="D",
        help="default: 8",
    )
    parser.add_argument("--scaling", action="store_true", help="take all 13 digits; measure gamma and delta")


def main(flags: Namespace) -> int:
    problem = study_problem_from(flags)
    study = solver.find_threshold(
        problem,
        digits=DEFAULT_DIGITS if flags.scaling else flags.digits or DEFAULT_DIGITS,
        scaling=flags.scaling,
    )
    output.check_outputs(flags)
    found = output.last_of(study, "runs")
    result = output.attributes(found, "lower upper accuracy runs seconds failure")
    if flags.scaling:
        for name, law in (("gamma", found.scaling), ("curvature_gamma", found.curvature)):
            result |= {name: law and law.gamma, f"{name}_uncertainty": law and law.uncertainty}
        result |= {
            "delta": found.echoes and found.echoes.delta,
            "delta_uncertainty": found.echoes and found.echoes.uncertainty,
        }
    critical = problem.replace(amplitude=found.amplitude or problem.amplitude)
    effect = boundary_effect_on_threshold(problem, found)
    if flags.scaling and flags.digits != DIGITS.high:
        effect += idle(flags, f"with --scaling, which takes all {DIGITS.high}", "digits")
    output.report(flags, result, found, warnings_for(flags, critical, *effect))
    output.write(flags.csv, threshold_csv(found))
    output.warn(found.failure)
    return 1 if found.failure else 0

"""Find the amplitude between dispersal and collapse."""

from argparse import ArgumentParser, Namespace

from collapse_lab.solver.files import threshold_csv
from collapse_lab.solver.studies import DEFAULT_DIGITS, DIGITS, boundary_effect_on_threshold, find_threshold

from . import output
from .problem_flags import add_flag, add_problem_flags, idle, slice_keys, study_problem_from, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    output.add_output_flags(parser, "a row for each run")
    meaning = f"How many digits of the threshold to find: {DIGITS.allowed}. The default is {DEFAULT_DIGITS}."
    add_flag(parser, "digits", DIGITS, "D", meaning)
    meaning = f"Find all {DIGITS.high} digits, and then measure the exponent gamma and the period delta."
    parser.add_argument("--scaling", action="store_true", help=meaning)


def main(flags: Namespace) -> int:
    problem = study_problem_from(flags)
    digits = DEFAULT_DIGITS if flags.scaling else flags.digits or DEFAULT_DIGITS
    study = find_threshold(problem, digits=digits, scaling=flags.scaling)
    output.check_outputs(flags)
    found = output.last_of(study, "runs")
    result = output.attributes(found, "lower upper accuracy runs seconds failure")
    if flags.scaling:
        laws = {"gamma": found.scaling, "curvature_gamma": found.curvature, "delta": found.echoes}
        laws |= {f"{name}_exponent": getattr(found, name) for name in problem.matter.charge.conserved}
        for name, law in laws.items():
            result[name] = law and getattr(law, "delta" if name == "delta" else "gamma")
            result[f"{name}_uncertainty"] = law and law.uncertainty
    critical = problem.varied(amplitude=found.amplitude or problem.amplitude)
    result |= {} if found.failure else slice_keys(critical)
    effect = boundary_effect_on_threshold(problem, found)
    if flags.scaling and flags.digits != DIGITS.high:
        effect += idle(flags, f"with --scaling, which takes all {DIGITS.high}", "digits")
    code = output.conclude(flags, found, result, warnings_for(flags, critical, *effect))
    output.write((flags.csv, lambda: threshold_csv(found)))
    return code

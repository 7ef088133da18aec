"""Find the amplitude, or the value of another setting, at which collapse begins."""

from argparse import ArgumentParser, Namespace

from collapse_lab.solver.files import threshold_csv
from collapse_lab.solver.model import ANY
from collapse_lab.solver.studies import (
    DEFAULT_DIGITS,
    DIGITS,
    VARIABLE,
    boundary_effect_on_threshold,
    find_threshold,
    variable_named,
)

from . import output
from .physical_units import add_unit_flags, units_from
from .problem_flags import add_flag, add_problem_flags, idle, slice_keys, study_problem_from, warnings_for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    add_unit_flags(parser)
    output.add_output_flags(parser, "a row for each run")
    meaning = f"The setting to vary: one of {', '.join(VARIABLE)}. The default is %(default)s."
    add_flag(parser, "vary", variable_named, "SETTING", meaning, default="amplitude")
    meaning = "A first bracket, with one value on each side. Without it, the search starts from the setting."
    add_flag(parser, "between", ANY, ("ONE", "OTHER"), meaning, nargs=2, default=())
    meaning = f"How many digits of the threshold to find: {DIGITS.allowed}. The default is {DEFAULT_DIGITS}."
    add_flag(parser, "digits", DIGITS, "D", meaning)
    meaning = (
        f"Find the threshold's type. For type II, find all {DIGITS.high} digits and measure the exponent "
        "gamma "
        "and the period delta. For type I, measure the mass gap and the growth rate."
    )
    parser.add_argument("--scaling", action="store_true", help=meaning)


def main(flags: Namespace) -> int:
    problem = study_problem_from(flags)
    digits = DEFAULT_DIGITS if flags.scaling else flags.digits or DEFAULT_DIGITS
    study = find_threshold(
        problem, digits=digits, scaling=flags.scaling, vary=flags.vary, between=flags.between
    )
    flags.units = units_from(flags, problem)
    output.check_outputs(flags)
    found = output.last_of(study, "runs")
    result = output.attributes(found, "lower upper accuracy runs seconds failure vary until")
    critical = problem if found.value is None else problem.varied(**{found.vary: found.value})
    if flags.scaling:
        laws = {"gamma": found.scaling, "curvature_gamma": found.curvature, "delta": found.echoes}
        laws |= {f"{name}_exponent": getattr(found, name) for name in critical.matter.charge.conserved}
        for name, law in laws.items():
            result[name] = law and getattr(law, "delta" if name == "delta" else "gamma")
            result[f"{name}_uncertainty"] = law and law.uncertainty
        result |= output.attributes(found, "type mass_gap growth_rate growth_rate_uncertainty")
    result |= {} if found.failure else slice_keys(critical)
    effect = boundary_effect_on_threshold(problem, found)
    if flags.scaling and flags.digits != DIGITS.high:
        effect += idle(flags, "with --scaling, which chooses the number of digits by itself", "digits")
    code = output.conclude(flags, found, result, warnings_for(flags, critical, *effect))
    output.write((flags.csv, lambda: threshold_csv(found)))
    return code

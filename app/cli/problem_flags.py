"""The flags that describe a problem, which most verbs share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import solver
from solver.common import split_list
from solver.model import (
    ANY,
    FAMILIES,
    FIELD_FACTORS,
    LIMITS,
    OPEN_SPACE,
    PRESETS,
    Concern,
    LabWarning,
    inflow_from_text,
)
from solver.runs import problem_warnings
from solver.studies import NEGLIGIBLE_SHARE

from .warnings import worded

_NUMBERS = {
    "amplitude": ("A", "the field's strength, of either sign"),
    "steepness": ("S", "one over the profile's width"),
    "center": ("C", "where the profile sits"),
    "radius": ("B", "the outer boundary"),
    "degree": ("K", "the polynomial degree, 1 to 8"),
    "cells": ("N", "the number of cells, or of base cells on an adaptive mesh"),
    "t_end": ("T", "the end time"),
    "tolerance": ("TOL", "the adaptive mesh's tolerance, 1e-10 to 1e-3"),
}
_STUDY_MESH = ("degree", "cells", "t_end")


def typed(parse: Callable[[str, str], Any], name: str) -> Callable[[str], Any]:
    """An argument's type. argparse names the flag itself."""

    def convert(text: str) -> Any:
        try:
            return parse(name, text)
        except ValueError as error:
            raise ArgumentTypeError(str(error).removeprefix(name).lstrip(": ")) from None

    return convert


def numbers(name: str, text: str) -> tuple[float, ...]:
    return tuple(map(partial(ANY.parsed, name), split_list(text)))


def add_problem_flags(parser: ArgumentParser, *, without: tuple[str, ...] = ()) -> None:
    problem = parser.add_argument_group("the problem (flags override the preset)")
    problem.add_argument("--preset", choices=PRESETS, help="default: example1, or example3 for a gaussian")
    data = problem.add_mutually_exclusive_group()
    data.add_argument("--profile", choices=FAMILIES, help="the shape of the initial field")
    data.add_argument("--formula", help="the initial field in r, A, s, c and b, such as 'A sech(s (r - c))'")
    data.add_argument("--profile-file", type=Path, metavar="FILE", help="the initial field as a table")
    data.add_argument(
        "--drawing", type=typed(numbers, "drawing"), metavar="U0,U1,...", help="its heights from 0 to b"
    )
    problem.add_argument(
        "--columns", metavar="R,FIELD", help="the table's two columns, by name or by number from 1"
    )
    problem.add_argument(
        "--field", choices=FIELD_FACTORS, help="which field is given; phi has G = 1, phi_8pi has 8 pi G = 1"
    )
    for name, (symbol, meaning) in _NUMBERS.items():
        if name not in without:
            problem.add_argument(
                "--" + name.replace("_", "-"),
                type=typed(LIMITS[name].parsed, name),
                metavar=symbol,
                help=meaning,
            )
    inflow = typed(inflow_from_text, "inflow")
    problem.add_argument(
        "--inflow", type=inflow, metavar="U", help="u at b, a number or a formula in t; default: u(0, b)"
    )
    problem.add_argument(
        "--open", action="store_true", default=None, help="continue beyond b, out to infinity"
    )
    problem.add_argument("--mirror", action="store_true", default=None, help="reflect all that reaches b")
    if "adaptive" not in without:
        problem.add_argument("--adaptive", action="store_true", default=None, help="split and merge cells")


def given(flags: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(flags, name, None)) is not None}


def problem_from(flags: Namespace, **changes: Any) -> solver.Problem:
    changes = (
        given(
            flags, "profile", "formula", "drawing", "field", "inflow", "open", "mirror", "adaptive", *LIMITS
        )
        | changes
    )
    if flags.profile_file:
        changes["table"] = solver.read_table(flags.profile_file, flags.columns)
    return solver.preset(flags.preset, **changes)


def open_problem_from(flags: Namespace) -> tuple[solver.Problem, list[LabWarning]]:
    """For the verbs that are about open space, unless there is a mirror or a given inflow."""
    asked = problem_from(flags, t_end=0)
    if asked.open or asked.mirror or asked.inflow is not None:
        return study_problem_from(flags), []
    sentence = (
        f"This is in open space: the data go on beyond b = {asked.radius:g}, where a run cuts them off."
    )
    matters = asked.extent.share_beyond >= NEGLIGIBLE_SHARE
    return study_problem_from(flags, **OPEN_SPACE), [LabWarning(Concern.BOUNDARY, sentence)] * matters


def study_problem_from(flags: Namespace, **changes: Any) -> solver.Problem:
    # The preset's mesh and end time are about to be replaced, and must not be held against the data.
    return solver.for_study(problem_from(flags, t_end=0, **changes), **given(flags, *_STUDY_MESH))


def idle(flags: Namespace, why: str, *names: str) -> list[LabWarning]:
    """A warning for each of these flags that is given."""
    return [
        LabWarning(Concern.IDLE_SETTING, f"--{name} has no effect {why}.") for name in given(flags, *names)
    ]


def warnings_for(flags: Namespace, problem: solver.Problem, *more: LabWarning) -> list[str]:
    unread = [] if flags.profile_file else idle(flags, "without --profile-file", "columns")
    return worded(*problem_warnings(problem, given(flags, *LIMITS)), *more, *unread)

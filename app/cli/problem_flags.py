"""The flags that describe a problem, which most verbs share."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from pathlib import Path
from typing import Any

from collapse_lab import solver
from collapse_lab.solver.common import split_list
from collapse_lab.solver.model import (
    ANY,
    FAMILIES,
    FIELD_FACTORS,
    LIMITS,
    OPEN_SPACE,
    PRESETS,
    SLICES,
    Concern,
    LabWarning,
    inflow_from_text,
    is_formula,
)
from collapse_lab.solver.runs import problem_warnings
from collapse_lab.solver.studies import NEGLIGIBLE_SHARE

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
    "twist": ("KAPPA", "multiply the profile by exp(-i KAPPA r), which makes the field complex"),
    "field_charge": ("E", "the field's charge; it needs a twist or a star"),
    "field_mass": ("MU", "the field's mass"),
    "perturbation": ("EPS", "multiply a star's field by 1 + EPS"),
}
_SWITCHES = {"open": "continue beyond b, out to infinity", "mirror": "reflect all that reaches b"}
_SWITCHES["adaptive"] = "split and merge cells"
_ABOUT_DATA = (
    "The initial field lies on t = 0, which is an outgoing light cone. For data on a moment of time, as in "
    "most other codes, give --slice."
)
_DATA = ("profile", "formula", "drawing", "field", "inflow", "slice", "momentum")
_STUDY_MESH = ("degree", "cells", "t_end")


def numbers(name: str, text: str) -> tuple[float, ...]:
    return tuple(map(partial(ANY.parsed, name), split_list(text)))


def add_flag(parser: Any, name: str, parse: Any, symbol: Any, meaning: str, **options: Any) -> None:
    """`parse` is a limit, or takes a name and a text."""

    def convert(text: str) -> Any:
        try:
            return getattr(parse, "parsed", parse)(name, text)
        except ValueError as error:  # argparse names the flag itself
            raise ArgumentTypeError(str(error).removeprefix(name).lstrip(": ")) from None

    parser.add_argument("--" + name.replace("_", "-"), type=convert, metavar=symbol, help=meaning, **options)


def add_problem_flags(parser: ArgumentParser, *, without: tuple[str, ...] = ()) -> None:
    problem = parser.add_argument_group("the problem (flags override the preset)", _ABOUT_DATA)
    add, data = problem.add_argument, problem.add_mutually_exclusive_group()
    add("--preset", choices=PRESETS, help="default: example1, example3 for a gaussian, or star for a star")
    data.add_argument("--profile", choices=(*FAMILIES, "star"), help="the shape of the initial field")
    data.add_argument("--formula", help="the initial field in r, A, s, c and b, such as 'A sech(s (r - c))'")
    data.add_argument("--profile-file", type=Path, metavar="FILE", help="the initial field as a table")
    add_flag(data, "drawing", numbers, "U0,U1,...", "its heights from 0 to b")
    add(
        "--columns",
        metavar="R,FIELD",
        help="the table's columns, by name or by number from 1; a third is the momentum",
    )
    add(
        "--slice",
        choices=SLICES,
        help="where the data lie: on the cone t = 0, or on a moment of time against this radius",
    )
    add(
        "--momentum",
        help="n.grad of the field on an areal slice: a formula, 'ingoing', or a table's column, as in -Pi",
    )
    add("--field", choices=FIELD_FACTORS, help="which is given; phi has G = 1, phi_8pi has 8 pi G = 1")
    for name in (name for name in _NUMBERS if name not in without):
        add_flag(problem, name, LIMITS[name], *_NUMBERS[name])
    add_flag(problem, "inflow", inflow_from_text, "U", "a number or formula in t; default: u(0, b)")
    for name in (name for name in _SWITCHES if name not in without):
        add(f"--{name}", action="store_true", default=None, help=_SWITCHES[name])


def given(flags: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(flags, name, None)) is not None}


def problem_from(flags: Namespace, **changes: Any) -> solver.Problem:
    changes = given(flags, *_DATA, *_SWITCHES, *LIMITS) | changes
    if flags.profile_file:
        column = re.fullmatch(
            r"\s*(-?)([1-9]\d*|[^\W\d]\w*)(/a)?\s*", flags.momentum if is_formula(flags.momentum) else ""
        )
        changes["table"] = solver.read_table(flags.profile_file, flags.columns, column and column[2])
        changes |= {"momentum": f"{column[1]}Pi{column[3] or ''}"} if column else {}
    return solver.preset(flags.preset, **changes)


def open_problem_from(flags: Namespace) -> tuple[solver.Problem, list[LabWarning]]:
    """For the verbs that are about open space, unless there is a mirror or a given inflow."""
    asked = problem_from(flags, t_end=0)
    if asked.open or asked.mirror or asked.inflow is not None:
        return study_problem_from(flags), []
    sentence = f"This is in open space: the data go on beyond b = {asked.radius:g}, unlike a run's."
    matters = asked.extent.share_beyond >= NEGLIGIBLE_SHARE
    return study_problem_from(flags, **OPEN_SPACE), [LabWarning(Concern.BOUNDARY, sentence)] * matters


def study_problem_from(flags: Namespace, **changes: Any) -> solver.Problem:
    # The preset's mesh and end time are about to be replaced, and must not be held against the data.
    return solver.for_study(problem_from(flags, t_end=0, **changes), **given(flags, *_STUDY_MESH))


def idle(flags: Namespace, why: str, *names: str) -> list[LabWarning]:
    """A warning for each of these flags that is given."""
    sentences = (f"--{name} has no effect {why}." for name in given(flags, *names))
    return [LabWarning(Concern.IDLE_SETTING, sentence) for sentence in sentences]


def warnings_for(flags: Namespace, problem: solver.Problem, *more: LabWarning) -> list[str]:
    unread = [] if flags.profile_file else idle(flags, "without --profile-file", "columns")
    return worded(*problem_warnings(problem, given(flags, *LIMITS)), *more, *unread)


def slice_keys(problem: solver.Problem) -> dict[str, float]:
    return {"slice_mass": cone.slice_mass} if (cone := problem.first_cone) else {}

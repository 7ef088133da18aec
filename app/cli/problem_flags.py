"""The flags that describe a problem, which most verbs share.

They are made from the settings' declarations.
"""

import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from collapse_lab import solver
from collapse_lab.solver.common import split_list
from collapse_lab.solver.model import (
    ANY,
    LIMITS,
    OPEN_SPACE,
    OWN_DATA,
    PRESETS,
    SETTINGS,
    Change,
    Choice,
    Concern,
    Importance,
    LabWarning,
    Setting,
    Switch,
    changed_preset,
    is_formula,
    problem_warnings,
)
from collapse_lab.solver.studies import opening_warnings

from .warnings import flag_of, worded

_ABOUT_DATA = (
    "The initial field lies on t = 0, which is an outgoing light cone. For data on a moment of time, as in "
    "most other codes, give --slice."
)
_WITHOUT_FLAG = ("edges",)  # only Python and links can give these
OWN_MESH = ("degree", "cells", "t_end", "adaptive", "dt")  # the flags that a verb with its own mesh lacks
_STUDY_MESH = ("degree", "cells", "t_end")


def numbers(name: str, text: str) -> tuple[float, ...]:
    """Read a flag's list of numbers."""
    return tuple(map(partial(ANY.parsed, name), split_list(text)))


def add_flag(parser: Any, name: str, parse: Any, symbol: Any, meaning: str, **options: Any) -> None:
    """Add a flag that takes a value. `parse` is the value's type, or a function of a name and a text."""

    def convert(text: str) -> Any:
        try:
            return getattr(parse, "parsed", parse)(name, text)
        except ValueError as error:  # argparse names the flag itself
            raise ArgumentTypeError(str(error).removeprefix(name).lstrip(": ")) from None

    parser.add_argument(flag_of(name), type=convert, metavar=symbol, help=meaning, **options)


def _add_setting(parser: Any, setting: Setting) -> None:
    name, meaning = setting.name, setting.help.replace("%", "%%")
    if name == "table":
        parser.add_argument(flag_of(name), type=Path, metavar="FILE", help=meaning)
    elif isinstance(setting.type, Switch):
        parser.add_argument(flag_of(name), action=BooleanOptionalAction, help=meaning)
    elif isinstance(setting.type, Choice):
        # The kinds of own data have flags of their own.
        choices = [choice for choice in setting.type.labels if choice not in OWN_DATA]
        parser.add_argument(flag_of(name), choices=choices, help=meaning)
    else:
        add_flag(parser, name, setting.type, None, meaning)


def add_problem_flags(parser: ArgumentParser, *, without: tuple[str, ...] = ()) -> None:
    """Add the preset's flag and one for each setting, except for those that `without` names."""
    problem = parser.add_argument_group("the problem (flags override the preset)", _ABOUT_DATA)
    usual = (
        "The example to start from. The default is example1, or example3 for a gaussian, or star for a star."
    )
    problem.add_argument("--preset", choices=PRESETS, help=usual)
    one_profile = problem.add_mutually_exclusive_group()
    for name in ("profile", *OWN_DATA):
        _add_setting(one_profile, SETTINGS[name])
    columns = "The table's columns, by name or by number from 1. A third is the momentum."
    problem.add_argument("--columns", metavar="R,FIELD", help=columns)
    for name, setting in SETTINGS.items():
        if name not in ("profile", *OWN_DATA, *_WITHOUT_FLAG, *without):
            _add_setting(problem, setting)


def given(flags: Namespace, *names: str) -> dict[str, Any]:
    """Return the values of those of the named flags that the user has given."""
    return {name: value for name in names if (value := getattr(flags, name, None)) is not None}


def _table_and_momentum(flags: Namespace) -> dict[str, Any]:
    """Read the table. Beside one, --momentum can also name any of its columns."""
    momentum = flags.momentum if is_formula(flags.momentum) else ""
    column = re.fullmatch(r"\s*(-?)([1-9]\d*|[^\W\d]\w*)(/a)?\s*", momentum)
    table = solver.read_table(flags.profile_file, flags.columns, column and column[2])
    return {"table": table} | ({"momentum": f"{column[1]}Pi{column[3] or ''}"} if column else {})


def problem_from(flags: Namespace, **changes: Any) -> solver.Problem:
    """Apply the flags, and then `changes`, to the preset.

    What else that changes is noted for `warnings_for`.
    """
    changes = given(flags, *SETTINGS) | changes | (_table_and_momentum(flags) if flags.profile_file else {})
    change: Change = changed_preset(flags.preset, changes)
    flags.adjusted = change.cautions(Importance.LOSS)
    return change.problem


def study_problem_from(flags: Namespace, **changes: Any) -> solver.Problem:
    """Return the problem on the studies' mesh, or on as much of its own as the flags give."""
    asks_for_uniform = {
        "--no-adaptive": getattr(flags, "adaptive", None) is False,
        "--degree 0": getattr(flags, "degree", None) == 0,
        "--dt": getattr(flags, "dt", None) is not None,
    }
    for flag in (flag for flag, is_given in asks_for_uniform.items() if is_given):
        raise ValueError(f"{flag} cannot be given: no uniform mesh can resolve what this command measures")
    # The preset's mesh and end time are about to be replaced, and must not be held against the data.
    return solver.for_study(problem_from(flags, t_end=0, **changes), **given(flags, *_STUDY_MESH))


def open_problem_from(
    flags: Namespace, check: Callable[[solver.Problem], object]
) -> tuple[solver.Problem, list[LabWarning]]:
    """Return the problem of a verb that is about open space, unless there is a mirror or a given inflow.

    `check` is the study's own. It sees the problem as it was asked for, so that its remedies suit the flags.
    """
    check(asked := problem_from(flags, t_end=0))
    if asked.open or asked.boundary.is_chosen:
        return study_problem_from(flags), []
    return study_problem_from(flags, **OPEN_SPACE), opening_warnings(asked)


def idle(flags: Namespace, why: str, *names: str) -> list[LabWarning]:
    """Return a warning for each of these flags that is given."""
    sentences = (f"--{name} has no effect {why}." for name in given(flags, *names))
    return [LabWarning(Concern.IDLE_SETTING, sentence) for sentence in sentences]


def warnings_for(flags: Namespace, problem: solver.Problem, *more: LabWarning) -> list[str]:
    """Return all that the command has to say of its flags and of the problem, and `more`."""
    unread = [] if flags.profile_file else idle(flags, "without --profile-file", "columns")
    return worded(flags, *flags.adjusted, *problem_warnings(problem, given(flags, *LIMITS)), *more, *unread)


def warnings_beside(flags: Namespace, result: Any, *more: LabWarning) -> list[str]:
    """Return what `warnings_for` does, and those warnings of a result that are not about its problem."""
    general = problem_warnings(result.problem)
    return warnings_for(
        flags, result.problem, *more, *(each for each in result.cautions if each not in general)
    )


def slice_keys(problem: solver.Problem) -> dict[str, float]:
    """Return the JSON keys that are added for data on a moment of time."""
    return {"slice_mass": cone.slice_mass} if (cone := problem.first_cone) else {}

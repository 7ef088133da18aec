"""Problems with a name, and the values that each profile starts from."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from .conventions import FIELD_FACTORS
from .problem import Change, Problem
from .python_warnings import show_warnings
from .settings import Part, names_in
from .warnings import Importance

_EXAMPLE_3 = Problem(profile="gaussian", amplitude=0.008, steepness=1 / 1.5, center=8, radius=20, t_end=80)
_PULSE = _EXAMPLE_3.varied(amplitude=0.003, radius=12, cells=40, adaptive=True)
_SHELL = _PULSE.in_open_space().varied(degree=7, cells=20)
PRESETS = {
    "example1": Problem(),
    "example2": Problem(amplitude=1, steepness=1 / 5.1, center=6, t_end=90),
    "example3": _EXAMPLE_3,
    "dispersal": _EXAMPLE_3.varied(amplitude=0.0015, t_end=60),
    "pulse": _PULSE,
    "shell": _SHELL,
    "cavity": _PULSE.varied(amplitude=0.002, radius=16, cells=20, t_end=125, mirror=True),
    "charged": _SHELL.varied(radius=16, cells=16, t_end=240, twist=1, field_charge=0.5),
    "star": _SHELL.varied(
        profile="star",
        amplitude=0.1,
        radius=20,
        cells=10,
        t_end=260,  # one breath
        field_mass=1,
        perturbation=0.03,
        tolerance=1e-5,
    ),
}


_EXAMPLE_OF = {"gaussian": "example3", "star": "star"}  # by profile; for any other it is Example 1
_FIRST_FORMULA = Problem(profile="formula", formula="A sech(s (r - c))^2", amplitude=0.4, steepness=1)
_SCALE_OF_PROFILE = ("amplitude", "steepness", "center", "radius", "formula", "t_end", "inflow")
_NEEDS_OF_STAR = (*names_in(Part.MATTER), "perturbation", "slice", "open", "adaptive", "degree", "cells")
_DRAWN_POINTS = 25


def changed_preset(name: str | None, changes: Mapping[str, Any]) -> Change:
    """Apply changes to a preset. Without a name, that is the example which suits the profile."""
    if name is None:
        name = _EXAMPLE_OF.get(str(changes.get("profile")), "example1")
    if name not in PRESETS:
        raise ValueError(f"preset must be one of {', '.join(PRESETS)}, not {name!r:.40}")
    return PRESETS[name].changed(changes)


def preset(name: str | None = None, /, **changes: Any) -> Problem:
    """Return one of the lab's examples, with any settings changed.

    Args:
        name: "example1", "example2" or "example3" for those of the paper; "shell", "pulse", "dispersal",
            "cavity", "charged" or "star" for the lab's own. Without a name, you get the example that suits
            the profile.
        **changes: New values for some settings, as `Problem.replace` takes them.

    Returns:
        The problem, which you can give to `solve` or to a study.

    Example:
        >>> import collapse_lab as cl
        >>> cl.preset("shell", amplitude=0.002).amplitude
        0.002
        >>> cl.preset(formula="A sech(r - 5)^2").profile
        'formula'
    """
    change = changed_preset(name, changes)
    # Nobody has chosen a preset's amplitude or radius, so new data may replace those without a warning.
    show_warnings(change.cautions_for_python(Importance.LOSS))
    return change.problem


def preset_name(problem: Problem, *, apart_from: Collection[str] = ()) -> str | None:
    """Return the name of the preset that a problem is, on whatever mesh, and apart from some settings."""
    compared = [name for name in names_in(Part.DATA, Part.MATTER, Part.BOUNDARY) if name not in apart_from]
    for name, known in PRESETS.items():
        if all(getattr(known, setting) == getattr(problem, setting) for setting in compared):
            return name
    return None


def _traced(problem: Problem) -> dict[str, Any]:
    """Return the present profile as a drawing, on a mesh that will follow whatever it becomes."""
    field = problem.data.given_field(np.linspace(0, problem.radius, _DRAWN_POINTS))[0]
    heights = (np.abs(field) if np.iscomplexobj(field) else field) / FIELD_FACTORS[problem.field]
    mesh = {} if problem.adaptive else {"adaptive": True, "cells": _PULSE.cells}
    return {"drawing": tuple(np.round(heights, 4).tolist()), "amplitude": 1.0, **mesh}


def starting_values(problem: Problem, profile: str) -> dict[str, Any]:
    """Return the values that a profile brings with it when it is chosen from the page's menu.

    A step's amplitude would be a thousand times too strong for a pulse, so each built-in profile starts from
    its own example. A star also brings its matter and its mesh, and takes them along when another built-in
    profile is chosen. One's own data keep the matter as it is.
    """
    if profile in (problem.profile, "table"):
        return {}
    if profile == "drawing":
        return _traced(problem)
    example = _FIRST_FORMULA if profile == "formula" else PRESETS[_EXAMPLE_OF.get(profile, "example1")]
    values = {name: getattr(example, name) for name in _SCALE_OF_PROFILE}
    if profile != "formula" and "star" in (profile, problem.profile):
        source = PRESETS["star" if profile == "star" else "shell"]
        values |= {name: getattr(source, name) for name in _NEEDS_OF_STAR}
    return values

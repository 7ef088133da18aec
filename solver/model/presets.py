"""Problems with a name."""

from typing import Any

from .limits import MATTER_LIMITS
from .problem import Problem

_DATA = (
    "profile",
    "amplitude",
    "steepness",
    "center",
    "radius",
    "open",
    "mirror",
    "slice",
    *MATTER_LIMITS,
    "perturbation",
)
_EXAMPLE_3 = Problem(profile="gaussian", amplitude=0.008, steepness=1 / 1.5, center=8, radius=20, t_end=80)
_PULSE = _EXAMPLE_3.replace(amplitude=0.003, radius=12, cells=40, adaptive=True)
_SHELL = _PULSE.in_open_space().replace(degree=7, cells=20)
PRESETS = {
    "example1": Problem(),
    "example2": Problem(amplitude=1, steepness=1 / 5.1, center=6, t_end=90),
    "example3": _EXAMPLE_3,
    "dispersal": _EXAMPLE_3.replace(amplitude=0.0015, t_end=60),
    "pulse": _PULSE,
    "shell": _SHELL,
    "cavity": _PULSE.replace(amplitude=0.002, radius=16, cells=20, t_end=125, mirror=True),
    "charged": _SHELL.replace(radius=16, cells=16, t_end=240, twist=1, field_charge=0.5),
    "star": _SHELL.replace(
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


def preset(name: str | None = None, /, **changes: Any) -> Problem:
    """A preset with some settings changed. Without a name it is the example that suits the profile."""
    if name is None:
        name = {"gaussian": "example3", "star": "star"}.get(str(changes.get("profile")), "example1")
    if name not in PRESETS:
        raise ValueError(f"preset must be one of {', '.join(PRESETS)}, not {name!r:.40}")
    return PRESETS[name].replace(**changes)


def preset_name(problem: Problem) -> str | None:
    """The preset whose initial data these are, on whatever mesh."""
    same = (
        name
        for name, known in PRESETS.items()
        if all(getattr(known, n) == getattr(problem, n) for n in _DATA)
    )
    return next(same, None) if problem.inflow is None and problem.field == "u_tilde" else None

"""Problems with a name."""

from typing import Any

from solver.model.problem import Problem

_DATA = ("profile", "amplitude", "steepness", "center", "radius", "open", "mirror", "slice")
_EXAMPLE_3 = Problem(profile="gaussian", amplitude=0.008, steepness=1 / 1.5, center=8, radius=20, t_end=80)
_PULSE = _EXAMPLE_3.replace(amplitude=0.003, radius=12, cells=40, adaptive=True)
PRESETS = {
    "example1": Problem(),
    "example2": Problem(amplitude=1, steepness=1 / 5.1, center=6, t_end=90),
    "example3": _EXAMPLE_3,
    "dispersal": _EXAMPLE_3.replace(amplitude=0.0015, t_end=60),
    "pulse": _PULSE,
    "shell": _PULSE.in_open_space().replace(degree=7, cells=20),
    "cavity": _PULSE.replace(amplitude=0.002, radius=16, cells=20, t_end=125, mirror=True),
}


def preset(name: str | None = None, /, **changes: Any) -> Problem:
    """A preset with some settings changed. Without a name it is the example that suits the profile."""
    if name is None:
        name = "example3" if changes.get("profile") == "gaussian" else "example1"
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

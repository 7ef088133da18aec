"""What to solve: frozen, validated settings, their limits, and the presets."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from solver.basis import MAX_DEGREE, Array
from solver.profiles import Profile
from solver.profiles.checks import check_profile
from solver.profiles.families import FAMILIES
from solver.profiles.formula import parse_formula
from solver.profiles.table import Table, interpolate

PROFILES = (*FAMILIES, "formula", "table")
MAX_ADAPTIVE_CELLS = 4000
MAX_STEPS = 20_000_000


class Limit(NamedTuple):
    low: float
    high: float
    whole: bool = False

    def checked(self, name: str, value: Any) -> Any:
        """The value as an int or a float, or a ValueError that starts with its name."""
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not (is_number and self.low <= value <= self.high and (not self.whole or value == int(value))):
            kind = "a whole number" if self.whole else "a number"
            raise ValueError(f"{name} must be {kind} from {self.low:g} to {self.high:g}, not {value!r:.40}")
        return int(value) if self.whole else float(value)

    def parsed(self, name: str, text: str) -> Any:
        try:
            value: Any = float(text.replace("−", "-"))
        except ValueError:
            value = text
        return self.checked(
            name, int(value) if isinstance(value, float) and value % 1 == 0 and value < 1e9 else value
        )


LIMITS = {
    "amplitude": Limit(0, 100),
    "steepness": Limit(0.001, 100),
    "center": Limit(0, 1000),
    "radius": Limit(0.1, 1000),
    "degree": Limit(1, MAX_DEGREE, whole=True),
    "cells": Limit(1, 20_000, whole=True),
    "t_end": Limit(0, 10_000),
    "tolerance": Limit(1e-10, 1e-3),
}
INFLOW_LIMIT = Limit(-1000, 1000)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Initial data, boundary data, mesh and end time. The defaults are the paper's Example 1.

    A bad value raises a ValueError whose message starts with the setting's name.
    """

    profile: str = "tanh"
    amplitude: float = 0.45
    steepness: float = 3.0
    center: float = 5.0
    radius: float = 10.0
    degree: int = 5
    cells: int = 200
    t_end: float = 40.0
    adaptive: bool = False
    tolerance: float = 1e-6
    formula: str | None = None
    table: Table | None = None
    inflow: float | Callable[[float], float] | None = None  # U_b; None keeps u₀(b)
    edges: tuple[float, ...] | None = None  # a partition of [0, radius], in place of equal cells

    def __post_init__(self) -> None:
        if self.profile not in PROFILES:
            raise ValueError(f"profile must be one of {', '.join(PROFILES)}, not {self.profile!r:.40}")
        for name, limit in LIMITS.items():
            object.__setattr__(self, name, limit.checked(name, getattr(self, name)))
        if not isinstance(self.adaptive, bool):
            raise ValueError(f"adaptive must be True or False, not {self.adaptive!r:.40}")
        if self.inflow is not None and not callable(self.inflow):
            object.__setattr__(self, "inflow", INFLOW_LIMIT.checked("inflow", self.inflow))
        self._check_mesh()
        self._check_own_data()

    def _check_mesh(self) -> None:
        if self.edges is not None:
            try:
                edges = np.array(self.edges, float).reshape(len(self.edges))
            except (TypeError, ValueError):
                raise ValueError("edges must be a list of numbers") from None
            object.__setattr__(self, "cells", LIMITS["cells"].checked("cells", len(edges) - 1))
            if not (edges[0] == 0 and edges[-1] == self.radius and (np.diff(edges) > 0).all()):
                raise ValueError(f"edges must increase from 0 to the radius, {self.radius:g}")
            object.__setattr__(self, "edges", tuple(edges.tolist()))
        if self.adaptive and self.cells > MAX_ADAPTIVE_CELLS // 2:
            raise ValueError(
                f"cells must be at most {MAX_ADAPTIVE_CELLS // 2} as the base of an adaptive mesh"
            )
        flat_space_steps = self.t_end * self.cells / self.radius * (self.degree + 1) * (self.degree + 2) / 5
        if flat_space_steps > MAX_STEPS:
            raise ValueError(
                f"t_end = {self.t_end:g} could take {flat_space_steps:.1e} steps on this mesh, and the limit "
                f"is {MAX_STEPS:.0e}: shorten the run or use fewer cells"
            )

    def _check_own_data(self) -> None:
        for name, kind in (("formula", str), ("table", Table)):
            if self.profile == name and not isinstance(getattr(self, name), kind):
                raise ValueError(f"{name} is missing: the profile {name!r} needs one")
            if self.profile != name and getattr(self, name) is not None:
                raise ValueError(f"{name} is given, but the profile is {self.profile!r}")
        if self.table and self.radius > self.table.r[-1]:
            raise ValueError(
                f"radius {self.radius:g} lies beyond the table, which ends at r = {self.table.r[-1]:g}"
            )
        if self.profile not in FAMILIES:
            check_profile(self.profile, self._profile(), self.radius)

    def _profile(self) -> Profile:
        if self.table:
            return partial(interpolate, table=self.table, amplitude=self.amplitude)
        sliders: dict[str, Any] = {
            "amplitude": self.amplitude,
            "steepness": self.steepness,
            "center": self.center,
        }
        if self.formula is not None:
            return partial(parse_formula(self.formula), radius=self.radius, **sliders)
        return partial(FAMILIES[self.profile], **sliders)

    def uses(self, name: str) -> bool:
        """Whether the initial data depend on the amplitude, the steepness or the center."""
        if name == "amplitude" or self.profile in FAMILIES:
            return True
        return self.formula is not None and name in parse_formula(self.formula).uses

    def initial_u_tilde(self, r: Any) -> Array:
        """The scalar field at t = 0."""
        return self._profile()(np.asarray(r, float))[0]

    def initial_u(self, r: Any) -> Array:
        """u₀ = (r ũ₀)_r"""
        r = np.asarray(r, float)
        value, slope = self._profile()(r)
        return value + r * slope

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some settings changed.

        A new formula or table selects its profile. Unless they are given too, the amplitude becomes 1
        where it only scales the new data, and the radius becomes a new table's last r.
        """
        if unknown := changes.keys() - {field.name for field in dataclasses.fields(self)}:
            raise ValueError(f"{min(unknown)} is not a setting")
        implied: dict[str, Any] = {"edges": None} if "cells" in changes else {}
        formula, table = changes.get("formula"), changes.get("table")
        if isinstance(formula, str) and formula != self.formula:
            implied["profile"] = "formula"
            was_scaled = self.formula is not None and "amplitude" not in parse_formula(self.formula).uses
            if "amplitude" not in parse_formula(formula).uses and not was_scaled:
                implied["amplitude"] = 1.0
        if isinstance(table, Table) and table != self.table:
            implied |= {"profile": "table", "amplitude": 1.0, "radius": table.r[-1]}
        profile = (implied | changes).get("profile", self.profile)
        implied |= {name: None for name in ("formula", "table") if name != profile}
        return dataclasses.replace(self, **(implied | changes))


_PULSE = Problem(profile="gaussian", amplitude=0.008, steepness=1 / 1.5, center=8, radius=20, t_end=80)
PRESETS = {
    "example1": Problem(),
    "example2": Problem(amplitude=1, steepness=1 / 5.1, center=6, t_end=90),
    "example3": _PULSE,
    "dispersal": _PULSE.replace(amplitude=0.0015, t_end=60),
}


def preset(name: str | None = None, /, **changes: Any) -> Problem:
    """A preset with some settings changed. Without a name it is the example that suits the profile."""
    if name is None:
        name = "example3" if changes.get("profile") == "gaussian" else "example1"
    if name not in PRESETS:
        raise ValueError(f"preset must be one of {', '.join(PRESETS)}, not {name!r:.40}")
    return PRESETS[name].replace(**changes)

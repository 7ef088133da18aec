"""What to solve: frozen, validated settings."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any
from warnings import warn

import numpy as np

from ..common.arrays import Array
from ..common.display import Displayed
from .boundaries.boundary import Boundary
from .boundaries.driven import DrivenInflow, parse_inflow
from .boundaries.fixed import FixedInflow
from .boundaries.mirror import Mirror
from .boundaries.open_space import OpenSpace
from .extent import Extent, measure_extent, surveyed_radii
from .limits import (
    AMPLITUDE_LIMITS,
    INFLOW_LIMIT,
    LIGHTEST_FIELD,
    LIMITS,
    MATTER_LIMITS,
    MAX_ADAPTIVE_CELLS,
    MAX_STEPS,
    MOST_MASSIVE_SLICE,
    RELATIVE_LIMITS,
    STAR_CENTRES,
    Limit,
)
from .matter.charged import ChargedField
from .matter.equations import Couplings
from .matter.massive import MassiveField
from .matter.matter import PAPERS_FIELD, Matter
from .profiles import Profile, faded
from .profiles.checks import check_profile
from .profiles.drawing import checked_drawing, through_points
from .profiles.families import FAMILIES
from .profiles.formula import parse_formula
from .profiles.star import Star, boson_star
from .profiles.table import Table, interpolate
from .spacelike.first_cone import FirstCone, SliceData, first_cone
from .spacelike.momentum import (
    AT_REST,
    SLICES,
    Momentum,
    ingoing,
    is_formula,
    is_ingoing,
    names_column,
    of_column,
)

_OWN_DATA = {"formula": str, "table": Table, "drawing": tuple}
PROFILES = (*FAMILIES, *_OWN_DATA, "star")
# ũ over the field of each convention: φ with G = 1 and 4π kept, and φ with 8πG = 1.
FIELD_FACTORS = {"u_tilde": 1.0, "phi": math.sqrt(4 * math.pi), "phi_8pi": math.sqrt(0.5)}
OPEN_SPACE: dict[str, Any] = {"open": True, "mirror": False, "inflow": None}
_USUAL_RADII = Limit(0.1, 1000)
_NO_DATA = ("degree", "cells", "t_end", "adaptive", "tolerance", "edges", "inflow", "open", "mirror")


def _uses(formula: Any, subject: str = "formula") -> frozenset[str]:
    is_there = isinstance(formula, str) and (subject == "formula" or is_formula(formula))
    return parse_formula(formula, subject).uses if is_there else frozenset()


@dataclass(frozen=True, kw_only=True)
class Problem(Displayed):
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
    inflow: float | str | Callable[[float], float] | None = None  # U_b; None keeps u₀(b)
    edges: tuple[float, ...] | None = None  # a partition of [0, radius], in place of equal cells
    field: str = "u_tilde"  # which field the profile and the inflow give
    open: bool = False  # continue the data and the solution to infinity
    drawing: tuple[float, ...] | None = None  # the field at equal steps from 0 to the radius
    mirror: bool = False  # reflect all that reaches the radius
    slice: str = "cone"  # where the data lie: on the light cone t = 0, or on a moment of time before it
    momentum: str | None = None  # n·∇ of the field on that moment; None is a table's column, or rest
    twist: float = 0.0  # κ: the profile is multiplied by exp(−iκr), which makes the field complex
    field_charge: float = 0.0  # e
    field_mass: float = 0.0  # μ
    perturbation: float = 0.0  # of a star, whose field is multiplied by 1 + this

    def __post_init__(self) -> None:
        for name, choices in (("profile", PROFILES), ("field", tuple(FIELD_FACTORS)), ("slice", SLICES)):
            if (value := getattr(self, name)) not in choices:
                raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r:.40}")
        for name, limit in LIMITS.items():
            object.__setattr__(self, name, limit.checked(name, getattr(self, name)))
        for name in ("adaptive", "open", "mirror"):
            if not isinstance(getattr(self, name), bool):
                raise ValueError(f"{name} must be True or False, not {getattr(self, name)!r:.40}")
        self._check_own_data()
        self._check_slice()
        for name in ("amplitude", *RELATIVE_LIMITS, *MATTER_LIMITS):
            self.limit(name).checked(name, getattr(self, name))
        self._check_matter()
        self._check_mesh()
        self._check_boundary()

    def tobytes(self) -> bytes:
        if callable(self.inflow):
            return super().tobytes()
        return repr(self).encode() + (self.table.tobytes() if self.table else b"")

    def limit(self, name: str) -> Limit:
        """The range of a setting, given the profile and the radius."""
        if name in MATTER_LIMITS:
            return MATTER_LIMITS[name].times(1 / self.radius)
        if name == "amplitude" and self.profile == "star":
            return STAR_CENTRES.times(1 / FIELD_FACTORS[self.field])
        relative = {"t_end": RELATIVE_LIMITS["t_end"]}
        if self.profile in FAMILIES:
            relative = RELATIVE_LIMITS | {"amplitude": AMPLITUDE_LIMITS[self.profile]}
        if name not in relative:
            return LIMITS[name]
        limit, power = relative[name]
        return limit.times(self.radius**power)

    def _check_matter(self) -> None:
        if 0 < self.field_mass < LIGHTEST_FIELD / self.radius:
            raise ValueError(f"field_mass must be 0, or at least {LIGHTEST_FIELD / self.radius:.3g}")
        if self.profile == "star" and not abs(self.field_charge) < self.field_mass:
            raise ValueError(
                "field_mass must be above 0, and above the size of field_charge, for a star to hold"
            )

    @cached_property
    def matter(self) -> Matter:
        """The one place that turns the settings into a kind of matter. A real field has no charge."""
        is_complex = self.twist != 0 or self.profile == "star"
        if self.field_mass:
            return MassiveField(self.field_charge * is_complex, self.field_mass, is_complex)
        return ChargedField(self.field_charge) if is_complex else PAPERS_FIELD

    @property
    def star(self) -> Star | None:
        """The equilibrium that the profile `star` starts from."""
        if self.profile != "star":
            return None
        return boson_star(
            FIELD_FACTORS[self.field] * self.amplitude, Couplings(self.field_charge / self.field_mass, 1.0)
        )

    def check_boundary_for_matter(self) -> None:
        """Not as the problem is made, so that a page can show it with its remedy."""
        if self.matter is not PAPERS_FIELD:
            largest = np.abs(self.initial_u_tilde(np.linspace(0, self.radius, 400))).max()
            self.matter.check(self.boundary, float(abs(self.initial_u(self.radius)) / (largest or 1)))

    def with_boundary(self, boundary: Boundary) -> "Problem":
        """To measure what a boundary does that no setting moves. `replace` gives the usual one back."""
        twin = dataclasses.replace(self)
        vars(twin)["boundary"] = boundary
        return twin

    def _check_slice(self) -> None:
        text, column = self.momentum, self.table and self.table.momentum
        if not isinstance(text, str | None):
            raise ValueError(f"momentum must be a formula, 'ingoing' or 'Pi', not {text!r:.40}")
        if names_column(text) and not column:
            raise ValueError(f"momentum {text!r} stands for a table's column of momenta, but there is none")
        if self.slice == "cone":
            if text is not None:
                raise ValueError("momentum needs an areal slice: on a cone the field alone says how it moves")
            return
        if self.twist or self.profile == "star":
            raise ValueError(
                f"slice {self.slice!r} takes a real field only: a twist or a star lies on the cone"
            )
        if self.mirror or self.inflow is not None:
            raise ValueError(f"slice {self.slice!r} lies in open space, so it takes no mirror and no inflow")
        object.__setattr__(self, "open", True)
        values = self.given_momentum.values(r := np.linspace(0, self.radius, 2001))
        if not np.isfinite(values).all():
            raise ValueError(f"momentum is not finite at r = {r[np.isfinite(values).argmin()]:g}")
        if self.slice == "isotropic" and values.any():
            raise ValueError("momentum must be 0 on an isotropic slice, which takes data at rest only")

    def _check_boundary(self) -> None:
        if self.open and self.inflow is not None:
            raise ValueError("inflow cannot be given with an open boundary, where nothing comes in")
        if self.mirror and (self.open or self.inflow is not None):
            raise ValueError("mirror cannot be combined with an open boundary or an inflow")
        if not (self.inflow is None or isinstance(self.inflow, str) or callable(self.inflow)):
            object.__setattr__(self, "inflow", INFLOW_LIMIT.checked("inflow", self.inflow))
        self.boundary  # noqa: B018 (each kind checks itself as it is made)
        if self.open and self.profile != "star":
            reach = OpenSpace(self.radius, self.extent).data_radius
            if self.slice != "cone" and self.field_mass * reach > MOST_MASSIVE_SLICE:
                most = MOST_MASSIVE_SLICE / reach
                raise ValueError(
                    f"field_mass must be at most {most:.3g} on a slice whose data reach r = {reach:.3g}"
                )

    @cached_property
    def boundary(self) -> Boundary:
        """The one place that turns the settings into a kind of boundary."""
        factor, given = FIELD_FACTORS[self.field], self.inflow
        if self.open:
            return self.matter.open_space(self.radius, partial(_extent_of, self._data))
        if self.mirror:
            return Mirror(self.radius, self.initial_u(self.radius).item())
        if isinstance(given, str) or callable(given):
            return DrivenInflow(self.radius, given, factor, self._sliders(), self.t_end)
        level = self.initial_u(self.radius).item() if given is None else factor * given
        return FixedInflow(self.radius, level, given)

    def in_open_space(self) -> "Problem":
        """The same data, with no boundary."""
        return self.replace(**OPEN_SPACE)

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
        # Once its fate is known, an adaptive mesh needs few cells however long it runs.
        if flat_space_steps > MAX_STEPS and (not self.adaptive or self.edges):
            raise ValueError(
                f"t_end = {self.t_end:g} could take {flat_space_steps:.1e} steps on this mesh, and the limit "
                f"is {MAX_STEPS:.0e}: shorten the run or use fewer cells"
            )

    def _check_own_data(self) -> None:
        if self.drawing is not None:
            object.__setattr__(self, "drawing", checked_drawing(self.drawing))
        for name, kind in _OWN_DATA.items():
            if self.profile == name and not isinstance(getattr(self, name), kind):
                raise ValueError(f"{name} is missing: the profile {name!r} needs one")
            if self.profile != name and getattr(self, name) is not None:
                raise ValueError(f"{name} is given, but the profile is {self.profile!r}")
        if self.table and self.radius > self.table.r[-1] and not self.open:
            raise ValueError(
                f"radius {self.radius:g} lies beyond the table, which ends at r = {self.table.r[-1]:g}"
            )
        if self.profile in _OWN_DATA:
            check_profile(self.profile, self._given_profile(), self.radius)

    def _sliders(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in ("amplitude", "steepness", "center", "radius")}

    def _given_profile(self) -> Profile:
        if self.table:
            return partial(interpolate, table=self.table, amplitude=self.amplitude)
        if self.drawing:
            return partial(through_points, drawing=self.drawing, radius=self.radius, amplitude=self.amplitude)
        if self.formula is not None:
            return partial(parse_formula(self.formula).profile, sliders=self._sliders())
        return lambda r: FAMILIES[self.profile](r, self.amplitude, self.steepness, self.center)

    def given_field(self, r: Array) -> tuple[Array, Array]:
        """ũ and its slope, on the slice that the data are given on, and before any twist."""
        if star := self.star:
            value, slope = star.profile(self.field_mass * r)
            return (1 + self.perturbation) * value, (1 + self.perturbation) * self.field_mass * slope
        value, slope = self._given_profile()(r)
        if (self.table or self.drawing) and (self.twist or self.field_mass):
            value, slope = faded(value, slope, r, self.table.r[-1] if self.table else self.radius)
        return FIELD_FACTORS[self.field] * value, FIELD_FACTORS[self.field] * slope

    @property
    def given_momentum(self) -> Momentum:
        factor, text, table = FIELD_FACTORS[self.field], self.momentum, self.table
        if is_ingoing(text):
            return ingoing(self.given_field, self.radius)
        if text is not None and is_formula(text):
            formula, sliders = parse_formula(text, "momentum"), self._sliders()
            # Without an A of its own, it is scaled only along with a field that has none either.
            is_scaled = self.profile not in FAMILIES and "amplitude" not in _uses(self.formula)
            sliders |= {} if is_scaled or "amplitude" in formula.uses else {"amplitude": 1.0}
            return Momentum(lambda r: factor * formula.profile(r, sliders)[0])
        if table and table.momentum and self.slice != "cone":
            return of_column(text, lambda r: factor * self.amplitude * table.momentum_at(r))
        return AT_REST

    @property
    def first_cone(self) -> FirstCone | None:
        """Of data on a slice. It takes a moment, and raises `TrappedData` if there is none."""
        return None if self.slice == "cone" else _first_cone_of(self._data)

    def _u_tilde_and_slope(self, r: Array) -> tuple[Array, Array]:
        value, slope = cone.profile(r) if (cone := self.first_cone) else self.given_field(r)
        if not self.twist:
            return value, slope
        phase = np.exp(-1j * self.twist * r)
        return value * phase, (slope - 1j * self.twist * value) * phase

    def uses(self, name: str) -> bool:
        """Whether the data depend on the amplitude, the steepness or the center."""
        if name == "amplitude" or self.profile in FAMILIES:
            return True
        in_inflow = isinstance(self.inflow, str) and name in parse_inflow(self.inflow).uses
        return in_inflow or name in _uses(self.formula) | _uses(self.momentum, "momentum")

    def initial_u_tilde(self, r: Any) -> Array:
        """The scalar field on the light cone t = 0."""
        return self._u_tilde_and_slope(np.asarray(r, float))[0]

    def initial_u(self, r: Any) -> Array:
        """u₀ = (r ũ₀)_r"""
        r = np.asarray(r, float)
        value, slope = self._u_tilde_and_slope(r)
        return value + r * slope

    @cached_property
    def _data(self) -> "_SameData":
        return _SameData(self)

    @cached_property
    def extent(self) -> Extent:
        return _extent_of(self._data)

    @property
    def length_unit(self) -> float:
        """What defaults count in: 1 for radii like the examples', and otherwise a tenth of the radius."""
        return 1.0 if _USUAL_RADII.low <= self.radius <= _USUAL_RADII.high else self.radius / 10

    @property
    def inflow_ends(self) -> float:
        """The time after which the inflow is constant; infinity where that cannot be known."""
        return self.boundary.steady_from

    def boundary_u(self) -> complex | Callable[[float], float]:
        """U_b, as a number or as a function of t."""
        return self.boundary.inflow

    def _slice_after(self, changes: dict[str, Any], table: Any) -> dict[str, Any]:
        has_column = isinstance(table, Table) and table.momentum is not None
        moves = changes.get("momentum") is not None or (has_column and table != self.table)
        kind = changes.get("slice", "areal" if moves and self.slice == "cone" else self.slice)
        if kind == "cone":
            return {"momentum": None}
        is_stale = names_column(self.momentum) and table != self.table
        return {"slice": kind, **OPEN_SPACE} | ({"momentum": None} if is_stale else {})

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some settings changed.

        A new formula, table or drawing selects its profile. Unless they are given too, the amplitude
        becomes 1 where it only scales the new data, the radius becomes a new table's last r, and for a
        table on an unusual scale the end time follows it. `open` and `mirror` each switch the other off.
        A momentum, or a table with one, selects the areal slice, and a slice selects open space.
        """
        if unknown := changes.keys() - {field.name for field in dataclasses.fields(self)}:
            raise ValueError(f"{min(unknown)} is not a setting")
        implied: dict[str, Any] = {"edges": None} if "cells" in changes else {}
        for chosen, other in (("open", "mirror"), ("mirror", "open")):
            implied |= {other: False} if changes.get(chosen) is True else {}
        formula, table = changes.get("formula"), changes.get("table")
        if isinstance(formula, str) and formula != self.formula:
            implied["profile"] = "formula"
            was_scaled = self.formula is not None and "amplitude" not in _uses(self.formula)
            uses = _uses(formula) | _uses(changes.get("momentum"), "momentum")
            if "amplitude" not in uses and not was_scaled:
                implied["amplitude"] = 1.0
        if isinstance(table, Table) and table != self.table:
            radius = table.radius or table.r[-1]
            implied |= {"profile": "table", "amplitude": 1.0, "radius": radius}
            if not _USUAL_RADII.low <= radius <= _USUAL_RADII.high or self.length_unit != 1:
                implied["t_end"] = self.t_end * radius / self.radius
        if changes.get("drawing") is not None and self.drawing is None:
            implied |= {"profile": "drawing", "amplitude": 1.0}
        profile = (implied | changes).get("profile", self.profile)
        implied |= {name: None for name in _OWN_DATA if name != profile}
        implied |= self._slice_after(changes, (implied | changes).get("table", self.table))
        changed = dataclasses.replace(self, **(implied | changes))
        if changed.open and changes.get("open") is False:
            raise ValueError(f"slice {changed.slice!r} lies in open space, so it takes no other boundary")
        if changes.get("cells", changed.cells) != changed.cells:
            warn(f"cells has no effect beside edges, which make {changed.cells} of them", stacklevel=2)
        return changed


class _SameData:
    """Equal for problems that differ only in their mesh, their end time or the kind of their boundary."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        names = (each.name for each in dataclasses.fields(problem) if each.name not in _NO_DATA)
        self._key = (problem.uses("center"), *(getattr(problem, name) for name in names))

    def __hash__(self) -> int:
        return hash(self._key[:6])  # which leaves a long table out

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _SameData) and self._key == other._key

    def surveyed_radii(self) -> Array:
        problem = self.problem
        near_center = problem.center + np.linspace(-12, 12, 2001) / problem.steepness
        return surveyed_radii(problem.radius, near_center[: None if problem.uses("center") else 0])


@lru_cache(maxsize=16)  # a run, its preview, its sky and its interior all ask
def _extent_of(data: _SameData) -> Extent:
    problem = data.problem
    if problem.matter is PAPERS_FIELD:
        return measure_extent(
            problem.given_field, problem.given_momentum.values, problem.radius, data.surveyed_radii()
        )

    def moduli(r: Array) -> tuple[Array, Array]:
        value, slope = problem.given_field(r)
        rates = np.abs(slope - 1j * problem.twist * value), problem.field_mass * np.abs(value)
        return np.abs(value), np.hypot(*rates)

    extent = measure_extent(moduli, problem.given_momentum.values, problem.radius, data.surveyed_radii())
    obstacle = extent.obstacle and "a twisted or massive field must die away far out, or its mass is infinite"
    return extent._replace(background=0.0, obstacle=obstacle)


@lru_cache(maxsize=64)
def _first_cone_of(data: _SameData) -> FirstCone:
    problem = data.problem
    space = problem.matter.open_space(problem.radius, lambda: problem.extent)
    return first_cone(
        SliceData(
            problem.given_field,
            problem.given_momentum,
            problem.slice == "isotropic",
            problem.radius,
            problem.extent.background,
            data.surveyed_radii(),
            Couplings(mass=problem.field_mass),
            reach=2 * space.layer_start,  # since the layer is checked against one twice as far
        )
    )

"""Every setting of a problem, declared once.

The command's flags, the page's controls and links, the Parameters of `Lab`, saved runs, the script that
reproduces a run, `help(Problem)` and the manual's table of settings are all made from these
declarations.
"""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any

from .conventions import FIELD_CONVENTIONS
from .limits import ANY, MAX_DEGREE, Limit
from .profiles.drawing import MAX_POINTS, MIN_POINTS
from .profiles.table import Table
from .value_types import Choice, Inflow, NumberOrNone, Numbers, Switch, Tabulated, Text, ValueType

Span = tuple[float, float, float]  # a slider's lowest and highest value, and its step
USUAL_RADII = Limit(0.1, 1000)  # within which defaults keep the examples' unit of length


class Part(StrEnum):
    """The parts of a problem. Each checks how its own settings go together."""

    DATA = "data"
    MATTER = "matter"
    BOUNDARY = "boundary"
    MESH = "mesh"  # in space and in time, so the end time belongs to it too


@dataclass(frozen=True, kw_only=True)
class Setting:
    """What the lab knows about one setting."""

    part: Part
    type: ValueType
    label: str  # beside its control on the page
    help: str  # for the page, the command and the manual alike
    symbol: str = ""  # in formulas and summaries
    length_power: int = 0  # 1 for a length or a time, and −1 for one over a length
    # The equations have no scale, so such a setting is limited in units of the radius b too.
    relative_limit: Limit | None = None
    slider: Span | None = None  # for radii like the examples'
    since: int = 1  # the first version of saved runs that holds it; older files and links mean its default
    name: str = ""
    default: Any = None

    def limit(self, radius: float) -> Limit:
        """Return the range of a number, for a problem of this radius."""
        assert isinstance(self.type, Limit)
        return self.relative_limit.times(radius**self.length_power) if self.relative_limit else self.type

    @property
    def allowed(self) -> str:
        """What the value may be, in words. The range of a length is given in units of the radius b."""
        limit = self.relative_limit or self.type
        if not isinstance(limit, Limit) or limit.whole:
            return limit.allowed
        if limit == ANY:
            return "a number, whose range depends on the profile"
        unit = {1: " b", -1: "/b"}[self.length_power] if self.relative_limit else ""
        return f"from {_as_limit(limit.low, unit)} to {_as_limit(limit.high, unit)}"


def _as_limit(value: float, unit: str) -> str:
    """Write a limit as a physicist would, such as 1e4 b."""
    text = f"{value:.0e}" if value and not 0.01 <= abs(value) <= 1000 else f"{value:g}"
    return re.sub(r"e\+?(-?)0?", r"e\1", text) + (unit if value else "")


def _declare(default: Any, part: Part, type: ValueType, label: str, help: str, **more: Any) -> Any:
    declared = Setting(default=default, part=part, type=type, label=label, help=help, **more)
    return field(default=default, metadata={"setting": declared})


PROFILES = {
    "tanh": "step (tanh)",
    "gaussian": "pulse (Gaussian)",
    "formula": "formula",
    "table": "table",
    "drawing": "draw it",
    "star": "boson star",
}
_SLICES = {
    "cone": "the light cone t = 0",
    "areal": "a moment, areal r",
    "isotropic": "a moment, isotropic r",
    "painleve": "Painlevé–Gullstrand",
}
_RADIANS_IN_RADIUS = Limit(-1000, 1000)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The values of all the settings, each checked by itself. `Problem` checks how they go together."""

    profile: str = _declare(
        "tanh",
        Part.DATA,
        Choice(PROFILES),
        "Profile",
        "The shape of the initial field: a step, a pulse, your own data or a star.",
    )
    amplitude: float = _declare(
        0.45,
        Part.DATA,
        ANY,
        "Amplitude A",
        "The field's strength, of either sign. Weak fields disperse, and strong ones collapse.",
        symbol="A",
    )
    steepness: float = _declare(
        3.0,
        Part.DATA,
        Limit(1e-30, 1e30),
        "Steepness s",
        "One over the profile's width. A steeper profile holds more energy.",
        symbol="s",
        length_power=-1,
        relative_limit=Limit(1e-4, 1e5),
    )
    center: float = _declare(
        5.0,
        Part.DATA,
        ANY,
        "Center c",
        "The radius at which the step or the pulse starts.",
        symbol="c",
        length_power=1,
        relative_limit=Limit(-1e4, 1e4),
    )
    radius: float = _declare(
        10.0,
        Part.DATA,
        Limit(1e-12, 1e12),
        "Radius b",
        "The outer boundary, where the mass is measured. In open space it is only the range of the plots.",
        symbol="b",
        length_power=1,
        slider=(5, 40, 0.5),
    )
    degree: int = _declare(
        5,
        Part.MESH,
        Limit(0, MAX_DEGREE, whole=True),
        "Degree k",
        "The degree of the polynomials in each cell. A higher one is more accurate, and 0 gives finite "
        "volumes.",
        slider=(0, MAX_DEGREE, 1),
    )
    cells: int = _declare(
        200,
        Part.MESH,
        Limit(1, 20_000, whole=True),
        "Cells N",
        "The number of equal cells, which an adaptive mesh then splits as needed.",
        slider=(10, 800, 5),
    )
    t_end: float = _declare(
        40.0,
        Part.MESH,
        Limit(0, 1e17),
        "End time",
        "How long the run lasts, on the clock of a distant observer (the Bondi time t).",
        length_power=1,
        relative_limit=Limit(0, 1e5),
        slider=(1, 200, 1),
    )
    adaptive: bool = _declare(
        False,
        Part.MESH,
        Switch(),
        "Adaptive mesh",
        "Split and merge cells while running, to keep the horizon resolved.",
    )
    tolerance: float = _declare(
        1e-6,
        Part.MESH,
        Limit(1e-10, 1e-3),
        "Tolerance",
        "The accuracy of the adaptive mesh, in a run and in the studies.",
    )
    formula: str | None = _declare(
        None,
        Part.DATA,
        Text("a formula in r"),
        "Formula in r",
        "The initial field, such as 'A sech(s (r - c))'. It can use r, A, s, c, b and the usual functions, "
        "and name values as in '; w=2'.",
    )
    table: Table | None = _declare(
        None,
        Part.DATA,
        Tabulated(),
        "Table",
        "The initial field as a table of radii and values. The amplitude scales it.",
    )
    inflow: float | str | Callable[[float], float] | None = _declare(
        None,
        Part.BOUNDARY,
        Inflow(),
        "Inflow at b",
        "The value of u at the boundary, as a number or a formula in t. Without one, u keeps its "
        "first value.",
    )
    edges: tuple[float, ...] | None = _declare(
        None,
        Part.MESH,
        Numbers("radii that rise from 0 to b"),
        "Edges",
        "The edges of the cells, in place of equal cells.",
    )
    field: str = _declare(
        "u_tilde",
        Part.DATA,
        Choice(FIELD_CONVENTIONS),
        "It gives",
        "Which field the profile and the inflow give: the paper's ũ, or φ with G = 1 or with 8πG = 1.",
        since=2,
    )
    open: bool = _declare(
        False,
        Part.BOUNDARY,
        Switch(),
        "Open boundary",
        "Continue the data and the solution beyond b, out to infinity.",
        since=2,
    )
    drawing: tuple[float, ...] | None = _declare(
        None,
        Part.DATA,
        Numbers(f"{MIN_POINTS} to {MAX_POINTS} heights"),
        "Drawing",
        "The initial field as heights at equal steps from 0 to b, joined by a smooth curve.",
        since=3,
    )
    mirror: bool = _declare(False, Part.BOUNDARY, Switch(), "Mirror", "Reflect all that reaches b.", since=3)
    slice: str = _declare(
        "cone",
        Part.DATA,
        Choice(_SLICES),
        "Given on",
        "Where the data lie. The time t = 0 is an outgoing light cone. Data on a moment of time, as in most "
        "codes, are carried to it.",
        since=4,
    )
    momentum: str | None = _declare(
        None,
        Part.DATA,
        Text("a formula, 'ingoing' or 'Pi'", blank_means_none=True),
        "Momentum",
        "How fast the field changes on a moment of time, n·∇ of it: a formula, 'ingoing', or a table's "
        "column as Pi, -Pi, Pi/a or -Pi/a.",
        since=4,
    )
    twist: float = _declare(
        0.0,
        Part.MATTER,
        ANY,
        "Twist κ",
        "The profile is multiplied by exp(−iκr), which makes the field complex. Only then can it "
        "carry charge.",
        symbol="κ",
        length_power=-1,
        relative_limit=_RADIANS_IN_RADIUS,
        slider=(-2, 2, 0.02),
        since=4,
    )
    field_charge: float = _declare(
        0.0,
        Part.MATTER,
        ANY,
        "Field's charge e",
        "How strongly a twisted field or a star feels, and makes, an electric field.",
        symbol="e",
        length_power=-1,
        relative_limit=_RADIANS_IN_RADIUS,
        slider=(0, 1.5, 0.01),
        since=4,
    )
    field_mass: float = _declare(
        0.0,
        Part.MATTER,
        Limit(0, 1e30),
        "Field's mass μ",
        "A field with a mass is slower than light, and can stay bound.",
        symbol="μ",
        length_power=-1,
        relative_limit=Limit(0, 200),
        slider=(0, 2, 0.01),
        since=4,
    )
    perturbation: float = _declare(
        0.0,
        Part.DATA,
        Limit(-0.9, 1),
        "Perturbation",
        "A star's field is multiplied by one plus this.",
        symbol="ε",
        slider=(-0.1, 0.1, 0.002),
        since=4,
    )
    dt: float | None = _declare(
        None,
        Part.MESH,
        NumberOrNone(Limit(1e-30, 1e30)),
        "Time step",
        "A fixed time step for a uniform mesh, as in the paper. Without one, the solver chooses stable "
        "steps.",
        length_power=1,
        since=5,
    )
    potential: str | None = _declare(
        None,
        Part.MATTER,
        Text("a formula in f, or quartic, solitonic or axion", blank_means_none=True),
        "Potential V(f)",
        "How the field interacts with itself: a formula in its modulus f, such as 'coupling f^4', which is "
        "added to ½μ²f². It can also be quartic, solitonic or axion.",
        symbol="V",
        since=6,
    )
    coupling: float = _declare(
        1.0,
        Part.MATTER,
        Limit(-1e30, 1e30),
        "Coupling",
        "The constant that the potential calls coupling.",
        symbol="coupling",
        slider=(0, 10, 0.05),
        since=6,
    )

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            object.__setattr__(self, name, setting.type.checked(name, getattr(self, name)))

    @property
    def length_unit(self) -> float:
        """What defaults count in: 1 for radii like the examples', and otherwise a tenth of the radius."""
        return 1.0 if USUAL_RADII.low <= self.radius <= USUAL_RADII.high else self.radius / 10


SETTINGS: dict[str, Setting] = {
    each.name: replace(each.metadata["setting"], name=each.name) for each in fields(Settings)
}
LIMITS = {name: each.type for name, each in SETTINGS.items() if isinstance(each.type, Limit)}


def names_in(*parts: Part) -> tuple[str, ...]:
    """Return the names of the settings of these parts."""
    return tuple(name for name, setting in SETTINGS.items() if setting.part in parts)


def described_as_arguments() -> str:
    """Return the section "Args" of a docstring that takes every setting."""
    entries = (
        f"{name}: {SETTINGS[name].help} Allowed: {SETTINGS[name].allowed}."
        for part in Part
        for name in names_in(part)
    )
    wrapper = textwrap.TextWrapper(width=100, initial_indent=" " * 4, subsequent_indent=" " * 8)
    return "\n".join(["Args:", *map(wrapper.fill, entries)])


def values_of(settings: Settings) -> dict[str, Any]:
    """Return every setting's value by its name."""
    return {name: getattr(settings, name) for name in SETTINGS}


def check_relative_limits(settings: Settings, part: Part) -> None:
    """Refuse any number of this part that is out of range for the radius."""
    for name in names_in(part):
        if SETTINGS[name].relative_limit:
            SETTINGS[name].limit(settings.radius).checked(name, getattr(settings, name))

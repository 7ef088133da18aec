"""How a visitor looks at the problem."""

from collections.abc import Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

import param

from collapse_lab.solver import Problem
from collapse_lab.solver.model import ANY, LIMITS, PHYSICAL_SCALES, SETTINGS, Limit
from collapse_lab.solver.studies import (
    CELLS,
    COUNT,
    DEFAULT_COUNT,
    DEFAULT_DIGITS,
    DEFAULT_GRID_SIDE,
    DEFAULT_REFERENCE_CELLS,
    DIGITS,
    MESHES,
    USUAL_PAIR,
    VARIABLE,
    checked_bracket,
    grid_axis,
)

from ..server.limits import MAX_CELLS, MAX_GRID
from .parsers import OptionalNumber, Written, one_of, parsers_of, several, text_of

TABS = {
    "collapse": "Collapse",
    "far": "Far away",
    "times": "Several times",
    "method": "Method",
    "convergence": "Convergence",
    "threshold": "Threshold",
    "echoes": "Echoes",
    "map": "Parameter map",
}
# The page shows these two as one tab, Method, whose views each choose a tab and one of its settings.
METHOD_VIEWS = {
    "method": {"cells": "Inside the cells", "sweeps": "Three sweeps", "theorems": "Theorems"},
    "convergence": {"orders": "Convergence", "cost": "Cost", "beyond": "Beyond the paper"},
}
DIAGRAMS = {
    "compactness": "2m/r",
    "u_tilde": "field",
    "log_g": "log₁₀ g",
    "conformal": "Penrose",
    "curvature": "curvature",
}
CLOCKS = {"distant": "far clock", "centre": "at centre"}
HISTORIES = {"mass": "mass", "centre": "central field", "potential": "potential V(f)"}
VARIED = {name: SETTINGS[name].label for name in VARIABLE}
STAR_VIEWS = {"amplitude": "mass and central field", "radius": "mass and radius", "fates": "map of fates"}
DISCS = {
    "density": "energy",
    "u_tilde": "field",
    "shape": "shape of space",
    "sky": "night sky",
    "sky_grid": "sky, grid",
}
MAP_VIEWS = {
    "mass": "final mass",
    "time": "time to collapse",
    "charge": "final Q/M",
    "staircase": "time against A",
}
SKY_LOOKS = {"sky": "stars", "sky_grid": "grid"}
PENROSE_COLOURS = {"conformal": "field", "curvature": "curvature"}
SKIES = tuple(SKY_LOOKS)
RIVALS = {"other": "another family", "example1": "a step", "example3": "a pulse", "none": "nothing"}
# What a link can pick out to be shown alone, as in a frame on another page.
SHOWN_PLOTS = {
    "disc": "Disc",
    "diagram": "Space-time",
    "history": "Mass",
    "u_tilde": "Field",
    "g_tilde": "g̃",
    "g": "g",
}
SHOWN_CONTROLS = {
    "transport": "Play bar",
    "status": "Fate",
    "preset": "Preset",
    "amplitude": "Amplitude",
    "steepness": "Steepness",
    "degree": "Degree",
    "cells": "Cells",
}
PARTS = (*SHOWN_PLOTS, "compactness", "mass_aspect", *SHOWN_CONTROLS, "perturbation")
_ENDS = "The lowest and the highest, with a space between. Leave it empty for a default."
SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)
MOST_PINS, MOST_TIMES, MOST_ECHOES = 4, 6, 200


def _times(name: str, text: str) -> tuple[float, ...]:
    times = tuple(sorted(set(several(LIMITS["t_end"].parsed, name, text))))
    if len(times) > MOST_TIMES:
        raise ValueError(f"{name} can be {MOST_TIMES} at most")
    return times


def _ends(setting: str, name: str, text: str) -> tuple[float, ...]:
    ends = several(LIMITS[setting].parsed, name, text)
    if len(ends) not in (0, 2):
        raise ValueError(f"{name} must be two numbers, the lowest and the highest")
    if ends:
        grid_axis(setting, ends, 2)
    return ends


def _two_values(name: str, text: str) -> tuple[float, ...]:
    return checked_bracket(name, several(ANY.parsed, name, text))


def _angles(name: str, text: str) -> tuple[float, ...]:
    if len(angles := several(Limit(-360, 360).parsed, name, text)) not in (0, 2):
        raise ValueError(f"{name} must be two angles, a longitude and a latitude")
    return angles


def _pin_colours(name: str, text: str) -> tuple[int, ...]:
    colours = several(Limit(1, MOST_PINS, whole=True).parsed, name, text)
    if len(set(colours)) < len(colours):
        raise ValueError(f"{name} must all be different")
    return colours


class ViewSettings(param.Parameterized):
    """Everything but the problem. An empty tuple or None leaves the choice to the page."""

    tab = param.Selector(objects=list(TABS), doc="The tab that is open.")
    dark = param.Boolean(None, doc="Light on dark. None follows the system.")
    present = param.Boolean(False, doc="Large type and thick lines, for a projector.")
    log = param.Boolean(False, label="Log scale for g and g̃", doc="Shows how far they fall inside a horizon.")
    limits = param.Boolean(
        False, label="Limiting profiles", doc="Where g and g̃ end up if all the mass falls in."
    )
    more = param.Boolean(False, label="Also plot 2m/r and m(r)", doc="The compactness and the enclosed mass.")
    predict = param.Boolean(
        False,
        label="Hide the future",
        doc="Show nothing later than has been played, so that a class can predict the fate.",
    )
    moment = param.Boolean(
        False,
        label="Show a moment of time",
        doc="Show all of space at one time, as most textbooks do, and not on an outgoing light cone. "
        "Then a wave can be seen to come out again.",
    )
    history = param.Selector(
        objects=list(HISTORIES), label="History shows", doc="What is plotted over time, or the potential."
    )
    particle_ev: Any = OptionalNumber(
        *PHYSICAL_SCALES[:2],
        label="Particle in eV",
        doc="The mass of the field's particle, such as 1e-10. Masses, radii and times are then also given in "
        "physical units.",
    )
    length_km: Any = OptionalNumber(
        *PHYSICAL_SCALES[:2], label="Length in km", doc="Or say how many km one unit of length is."
    )
    turn = Written(
        (),
        parse=_angles,
        doc="The angles from which the shape of space is seen, in degrees: around it, and from above.",
    )
    diagram = param.Selector(
        objects=list(DIAGRAMS), label="Diagram shows", doc="What the space-time card shows."
    )
    disc = param.Selector(objects=list(DISCS), label="Disc shows", doc="What the disc's card shows.")
    gaze = Written(
        (), parse=_angles, doc="The longitude and the latitude of the sky behind the hole, in degrees."
    )
    large = param.Boolean(
        False, doc="Let the Penrose diagram, the sky or the shape of space fill the plot area."
    )
    large_card = param.Selector(
        objects=["diagram", "disc"],
        doc="Which card `large` enlarges if the Penrose diagram and the sky are both open.",
    )
    clock = param.Selector(
        objects=list(CLOCKS), doc="Whose clock playback follows. The centre's crosses the horizon."
    )
    speed = param.Selector(default=1.0, objects=list(SPEEDS), doc="How fast it is played.")
    t: Any = OptionalNumber(
        *LIMITS["t_end"][:2], doc="Where playback is paused, on that clock; None while it plays."
    )
    show = Written((), parse=partial(several, partial(one_of, PARTS)), doc="The parts to show alone.")
    pins = param.Parameter((), doc="The pinned problems.")
    pin_colours = Written(
        (),
        parse=_pin_colours,
        doc=f"The colour of each pin, numbered from 1 to {MOST_PINS}. Without it they go in order.",
    )
    times = Written(
        (), parse=_times, doc=f"Up to {MOST_TIMES} times, separated by spaces. Leave it empty for a default."
    )
    method = param.Selector(objects=list(METHOD_VIEWS["method"]), doc="The view of the run's cells.")
    convergence = param.Selector(objects=list(METHOD_VIEWS["convergence"]), doc="The view of the errors.")
    mesh = param.Selector(
        objects=list(MESHES.labels),
        label="On",
        doc="Uneven cells are in turn 1.3 and 0.7 times as wide as equal ones. Does that change an order?",
    )
    error_time: Any = OptionalNumber(
        1e-20, LIMITS["t_end"].high, label="At time", doc="When the errors are measured; the paper has 0.5."
    )
    reference_cells = param.Integer(
        DEFAULT_REFERENCE_CELLS,
        bounds=(2 * CELLS[-1], MAX_CELLS),
        label="Reference N",
        doc=f"Up to {MAX_CELLS} cells. The paper uses 6400.",
    )
    vary = param.Selector(objects=list(VARIED), label="Vary", doc="The setting whose threshold is sought.")
    between = Written(
        (),
        parse=_two_values,
        doc="One value on each side of the threshold, with a space between. If it is empty, the search "
        "starts from the setting's own value.",
    )
    until: Any = OptionalNumber(
        1e-20,
        LIMITS["t_end"].high,
        label="By time",
        doc="A massive field can collapse at any later time, so only a collapse by this one counts.",
    )
    digits = param.Integer(
        int(DIGITS.high),
        bounds=DIGITS[:2],
        doc=f"How far to narrow the bracket: {DIGITS.low} to {DIGITS.high} digits. When the lab measures "
        f"the laws of a threshold of type I, it stops at {DEFAULT_DIGITS} digits.",
    )
    scaling = param.Boolean(
        True,
        label="Measure its laws",
        doc="Find the threshold's type, and then γ and Δ, or the mass gap and the growth rate.",
    )
    count = param.Integer(
        DEFAULT_COUNT,
        bounds=(COUNT.low, MOST_ECHOES),
        label="Echoes",
        doc=f"How many to compute, up to {MOST_ECHOES}. The zoom then repeats the last two.",
    )
    rival = param.Selector(
        objects=list(RIVALS),
        label="Compare with",
        doc="Other initial data, whose echoes are laid over these.",
    )
    grid = param.Integer(
        min(DEFAULT_GRID_SIDE, MAX_GRID), bounds=(2, MAX_GRID), doc=f"Runs along each axis, up to {MAX_GRID}."
    )
    map = param.Selector(
        objects=list(MAP_VIEWS),
        label="Shows",
        doc="The hole's mass or its charge, or the Bondi time at which 2m/r reaches 0.99.",
    )
    across = param.Selector(
        objects=list(VARIED), default=USUAL_PAIR[0], doc="The setting that varies across the map."
    )
    upwards = param.Selector(
        objects=list(VARIED), default=USUAL_PAIR[1], doc="The setting that varies up the map."
    )
    across_range = Written((), parse=_two_values, label="Range across", doc=_ENDS)
    upwards_range = Written((), parse=_two_values, label="Range upwards", doc=_ENDS)
    stars = param.Selector(
        objects=list(STAR_VIEWS), doc="The curve of all stars in equilibrium, or what becomes of some."
    )
    amplitudes = Written((), parse=partial(_ends, "amplitude"), doc=_ENDS)
    steepnesses = Written((), parse=partial(_ends, "steepness"), doc=_ENDS)
    lesson = Written(
        "",
        parse=lambda name, text: text[:100],
        doc="Each step sets the controls, says what to watch and asks a question.",
    )
    step = param.Integer(1, bounds=(1, 1000), doc="Of the lesson.")


class View(SimpleNamespace):
    """The values of those settings."""


def shows_moment(view: View) -> bool:
    """Return whether a view shows a moment of time. The shape of space is always that of one."""
    return bool(view.moment or view.disc == "shape")


RANGES = {"vary": "between", "across": "across_range", "upwards": "upwards_range"}  # each of a varied setting
# These are values of settings and times, so what suits one problem's data does not suit another's.
ON_SCALE_OF_DATA = ("amplitudes", "steepnesses", "times", "error_time", "until", *RANGES.values())
VIEW_PARSERS = parsers_of(ViewSettings, without=("pins",))
DEFAULTS = {name: getattr(ViewSettings, name) for name in (*VIEW_PARSERS, "pins")}


def consistent(values: dict[str, Any]) -> dict[str, Any]:
    """Return the values with `scaling` and `digits` in agreement, since scaling needs every digit."""
    if values.get("scaling"):
        return values | {"digits": int(DIGITS.high)}
    return values | ({"scaling": False} if values.get("digits", DIGITS.high) < DIGITS.high else {})


def with_consequences(view: View, name: str, value: Any) -> dict[str, Any]:
    """Return a change of one control, with the changes that it makes to the controls beside it."""
    changes = {name: value}
    if value == getattr(view, name):
        return changes
    if (name, value, view.upwards) == ("stars", "fates", "steepness"):  # which a star does not have
        changes |= with_consequences(view, "upwards", "perturbation")
    if name in RANGES:  # a range belongs to the setting that it was typed for
        changes[RANGES[name]] = ()
    for one, other in (("across", "upwards"), ("upwards", "across")):
        if name == one and value == getattr(view, other):
            changes |= {other: getattr(view, one), RANGES[other]: ()}
    for one, other in (("particle_ev", "length_km"), ("length_km", "particle_ev")):
        if name == one and value is not None:
            changes[other] = None
    return changes


def check_view(values: dict[str, Any], own_parts: Sequence[str] = ()) -> None:
    """Refuse in Python whatever a link could not hold."""
    for name, value in values.items():
        if name == "show":
            for part in value if isinstance(value, list | tuple) else [None]:
                one_of((*PARTS, *own_parts), "each of the list show", str(part))
        elif name == "pins":
            if len(value) > MOST_PINS or not all(isinstance(pin, Problem) for pin in value):
                raise ValueError(f"pins must be up to {MOST_PINS} problems")
        elif value is not None:
            VIEW_PARSERS[name](name, text_of(value))
    ViewSettings(**values)

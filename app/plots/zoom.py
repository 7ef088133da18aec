"""The fall into the critical solution: its disc, its profiles, and the nudges that keep it there."""

from functools import partial

import numpy as np

from collapse_lab.solver.studies import Steering, echo_frames

from . import look
from .disc import as_rings
from .figure import Drawing, Figure, covering

_SCALED = "r / (τ* − τ)"
SWING, REACH = 2.4, 3.0  # which hold the critical field
X = REACH * np.linspace(0, 1, 150) ** 1.3

ZOOM_DISC = Figure(
    "zoom_disc",
    "The zoom",
    "",
    "The view shrinks as fast as the solution does. The rings are fixed radii, a factor of two apart, so "
    "they rush outwards.",
    (_SCALED, ""),
    {"picture": look.rings("signed", "ũ"), "rings": look.line("#ffffff", 1, alpha=0.4)},
    square=True,
)
ZOOM_FIELD = Figure(
    "zoom_field",
    "ũ",
    "one echo over the next",
    "The echo before, 5.6 times as large and with its sign turned, lies on this one. So does the echo of "
    "quite different initial data: that is universality.",
    (_SCALED, ""),
    {
        "live": look.line(look.BLUE, 5, alpha=0.55, label="now"),
        "before": look.line(look.VERMILLION, 1.6, "dashed", label="echo before"),
        "rival": look.dots(look.GREEN, size=5, label="other data"),
    },
)
ZOOM_COMPACTNESS = Figure(
    "zoom_compactness",
    "2m/r",
    "never a horizon",
    "The geometry repeats in every echo, and stays well short of trapping light.",
    (_SCALED, ""),
    ZOOM_FIELD.layers,
)
NUDGES = Figure(
    "nudges",
    "Steering",
    "each echo's nudge",
    "Left alone the run would leave the critical solution, so at each echo the field is multiplied by 1 + ε.",
    ("echo", "log₁₀ |ε|"),
    {"nudges": look.dots(look.BLUE, tooltips=(("echo", "@x{%d}"), ("log₁₀ |ε|", "@y{%.2f}")))},
)


def draw_nudges(steering: Steering) -> Drawing:
    """Draw the size of the correction that each echo needed."""
    needed = np.flatnonzero(steering.nudges)
    x, y = needed + 1.0, np.log10(np.abs(steering.nudges)[needed])
    return Drawing({"nudges": {"x": x, "y": y}}, covering(0, steering.echoes, 5), covering(y, -8, -13))


def draw_zoom(steering: Steering, name: str = "field") -> Drawing:
    """Draw the last two echoes, at the moments when the central field passes zero."""
    frames = [echo_frames(echo, X) for echo in steering.latest[::-1]]
    at_zero = [np.array([np.interp(0, each["phase"], column) for column in each[name].T]) for each in frames]
    layers = {layer: {"x": X, "y": y} for layer, y in zip(("live", "before"), at_zero, strict=False)}
    return Drawing(dict(layers), (0, REACH), (-SWING, SWING) if name == "field" else (0, 0.6))


def draw_zoom_disc(steering: Steering) -> Drawing:
    """Draw the last echo's field as a disc."""
    field = draw_zoom(steering).layers.get("live")
    layers = {"picture": as_rings(X, field["y"], REACH)} if field else {}
    return Drawing(dict(layers), (-REACH, REACH), (-REACH, REACH), (-SWING, SWING))


DRAWERS = {ZOOM_DISC: draw_zoom_disc, ZOOM_FIELD: draw_zoom}
DRAWERS |= {ZOOM_COMPACTNESS: partial(draw_zoom, name="compactness"), NUDGES: draw_nudges}

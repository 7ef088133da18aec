"""One quantity against r at one time, with the marker at 2M, the mesh and the pinned runs."""

from dataclasses import replace

import numpy as np

from collapse_lab.solver import Fate, Problem, Snapshot
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_FACTORS, field_symbol
from collapse_lab.solver.runs import Window, sample_radii

from . import look
from .built_in_profiles import BUILT_IN
from .figure import Drawing, Figure, Layer, covering
from .profile_plot import MOST_CURVES

QUANTITIES = {plot.name: (plot.title, plot.subtitle, plot.card["help"]) for plot in BUILT_IN}
_MARKS = (
    " The grey curve is the start. The upright line is where the horizon would be if everything fell in, and "
    "it turns solid once it is one. The ticks are the edges of the mesh’s cells. On a moment of time, the "
    "lapse α takes the place of g, and α/a that of g̃. Grey marks what the data do not determine."
)
_TOOLTIPS = (("r", "@x{%.7g}"), ("value", "@y{%.5g}"))
_LAYERS = {
    "inside": look.shade(look.VERMILLION, 0.1),
    "assumed": look.shade(look.GREY, 0.16, label="assumed"),
    "initial": look.line(look.GREY, 1.3, alpha=0.7, label="start"),
    **look.pin_lines(),
    "mesh": Layer("Segments", {"color": look.GREY, "line_width": 0.8}),
    "would-be": look.rule("VLines", look.VERMILLION, "dashed", label="would-be horizon"),
    "horizon": look.rule("VLines", look.VERMILLION, label="horizon"),
    "live": look.line(look.BLUE, tooltips=_TOOLTIPS),
    **{f"live {n}": look.line(look.SERIES[n], tooltips=_TOOLTIPS) for n in range(1, MOST_CURVES)},
    "limit": look.line(look.PURPLE, 2, "dotted", label="t → ∞"),
    "points": look.dots(look.BLUE, size=5),
    "chosen": look.dots(look.ORANGE, size=11),
    "pointer": look.rule("VLines", moves=True),
}
# The page makes every profile's card, a user's too, from this one.
PROFILE = Figure(
    "profile",
    "",
    "",
    _MARKS,
    ("r", ""),
    {name: replace(layer, moves=name != "initial") for name, layer in _LAYERS.items()},
    usual_layers=("initial", "mesh", "would-be", "live"),
)
PROFILE_FIGURES = {name: Figure(name, *words, ("r", ""), _LAYERS) for name, words in QUANTITIES.items()}


def curve(snapshot: Snapshot, name: str, window: Window | None = None) -> dict[str, Array]:
    """Return one quantity against r, in the problem's own convention. A complex field gives its modulus."""
    r = sample_radii(snapshot, window)
    factor = FIELD_FACTORS[snapshot.problem.field] if name == "u_tilde" else 1
    values = getattr(snapshot.fields(r), name) / factor
    return {"x": r, "y": np.abs(values) if np.iscomplexobj(values) else values}


def title_for(name: str, problem: Problem) -> dict[str, str]:
    """Return the label that titles a profile. The field's depends on the problem's convention."""
    return {"title": field_symbol(problem) if name == "u_tilde" else QUANTITIES[name][0]}


def draw_profile(snapshot: Snapshot, name: str) -> Drawing:
    """Draw one quantity against r, with the marker of the horizon."""
    live, marker = curve(snapshot, name), "horizon" if snapshot.fate is Fate.COLLAPSES else "would-be"
    layers = {
        marker: {"x": np.array([radius] if (radius := snapshot.would_be_horizon) >= 0 else [])},
        "live": live,
    }
    return Drawing(
        dict(layers),
        (0, snapshot.problem.radius),
        covering(live["y"], 0),
        labels=title_for(name, snapshot.problem),
    )

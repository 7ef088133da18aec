"""One quantity against r at one time, with the marker at 2M, the mesh and the ghosts."""

from typing import NamedTuple

import numpy as np

from app.plots import look
from app.plots.figure import Drawing, Figure, Layer, covering
from app.stream import curves
from solver import Fate, Problem, Snapshot
from solver.common import Array
from solver.model import FIELD_FACTORS, FIELD_SYMBOLS


class Quantity(NamedTuple):
    symbol: str
    meaning: str
    help_text: str


QUANTITIES = {
    "u_tilde": Quantity("ũ", "scalar field", "The field that collapses."),
    "g_tilde": Quantity(
        "g̃", "speed of light", "Ingoing light moves at dr/dt = −g̃/2, so it halts where g̃ vanishes."
    ),
    "g": Quantity(
        "g", "redshift", "Clocks at the centre run slower than t by g(0). At a horizon g becomes a step."
    ),
    "compactness": Quantity(
        "2m/r", "compactness", "Twice the mass inside r, over r. A horizon forms where it nears 1."
    ),
    "mass_aspect": Quantity(
        "m", "mass inside r", "The mass within each radius. It climbs where the field has energy."
    ),
}
_MARKS = (
    " The upright line is r = 2Mₕ, dashed until it is a horizon. The ticks below are the mesh's cell edges."
)


def _figure(name: str, quantity: Quantity) -> Figure:
    extra = {
        "u_tilde": {"points": look.dots(look.BLUE, size=5), "chosen": look.dots(look.ORANGE, size=11)},
        **{
            metric: {"limit": look.line(look.PURPLE, 2, "dotted", label="t → ∞")}
            for metric in ("g", "g_tilde")
        },
    }
    layers = {
        "inside": look.shade(look.VERMILLION, 0.1),
        "initial": look.line(look.GREY, 1.3, alpha=0.7, label="t = 0"),
        **look.pin_lines(),
        "mesh": Layer("Segments", {"color": look.GREY, "line_width": 0.8}),
        "would-be": look.rule("VLines", look.VERMILLION, "dashed", label="2Mₕ"),
        "horizon": look.rule("VLines", look.VERMILLION, label="horizon"),
        "live": look.line(look.BLUE, tooltips=(("r", "@x{%.7g}"), ("value", "@y{%.5g}"))),
        **extra.get(name, {}),
        "pointer": look.rule("VLines", moves=True),
    }
    return Figure(
        name,
        quantity.symbol,
        quantity.meaning,
        quantity.help_text + _MARKS,
        ("r", ""),
        layers,
        usual_layers=("initial", "mesh", "would-be", "live"),
    )


PROFILES = {name: _figure(name, quantity) for name, quantity in QUANTITIES.items()}


def curve(snapshot: Snapshot, name: str, window: curves.Window | None = None) -> dict[str, Array]:
    r = curves.sample_radii(snapshot, window or (0, snapshot.problem.radius))
    factor = FIELD_FACTORS[snapshot.problem.field] if name == "u_tilde" else 1
    return {"x": r, "y": getattr(snapshot.fields(r), name) / factor}


def title_for(name: str, problem: Problem) -> dict[str, str]:
    return {"title": FIELD_SYMBOLS[problem.field] if name == "u_tilde" else QUANTITIES[name].symbol}


def draw_profile(snapshot: Snapshot, name: str) -> Drawing:
    live, marker = curve(snapshot, name), "horizon" if snapshot.fate is Fate.COLLAPSES else "would-be"
    layers = {marker: {"x": np.array([2 * snapshot.mass])}, "live": live}
    return Drawing(
        dict(layers),
        (0, snapshot.problem.radius),
        covering(live["y"], 0),
        labels=title_for(name, snapshot.problem),
    )

"""One profile at several times, as in the paper's figures."""

from collections.abc import Sequence

from collapse_lab.solver import Snapshot
from collapse_lab.solver.runs import Window

from . import look
from .figure import Drawing, Figure, covering
from .profile import QUANTITIES, curve, title_for

EXAMPLE_TIMES = {
    "shell": (0.0, 10.0, 20.0, 30.0, 80.0),
    "example1": (0.0, 5.0, 15.0, 40.0),
    "example2": (0.0, 20.0, 40.0, 60.0, 90.0),
    "example3": (0.0, 20.0, 60.0),  # the paper's
    "dispersal": (0.0, 12.0, 20.0, 28.0, 40.0),
}
_DASHES = ("solid", "dashed", "solid", "dashdot", "solid", "dotted")
_LINES = {
    f"time {index}": look.line(colour, dash=dash, tooltips=(("r", "@x{%.5g}"), ("value", "@y{%.5g}")))
    for index, (colour, dash) in enumerate(zip(look.SERIES, _DASHES, strict=True))
}
OVERLAYS = {
    name: Figure(f"times_{name}", *quantity, ("r", ""), _LINES) for name, quantity in QUANTITIES.items()
}


def draw_overlay(snapshots: Sequence[Snapshot], name: str, window: Window | None = None) -> Drawing:
    """Draw one quantity at each of the snapshots, sampled finely within the `window` of radii."""
    if not snapshots:
        return Drawing()
    problem, shown = snapshots[0].problem, dict(zip(_LINES, snapshots, strict=False))
    layers = {layer: curve(snapshot, name, window) for layer, snapshot in shown.items()}
    labels = {
        layer: f"t = {each.t:.4g}{'' if each.resolved else ' (unresolved)'}" for layer, each in shown.items()
    }
    heights = covering(0, *(columns["y"] for columns in layers.values()))
    return Drawing(dict(layers), (0, problem.radius), heights, labels=labels | title_for(name, problem))

"""The space-time diagram: one quantity over (r, t), with ingoing light rays and the curve 2M_h(t)."""

import numpy as np

from collapse_lab.solver import Recording
from collapse_lab.solver.model import field_symbol

from . import curves, look
from .figure import Columns, Drawing, Figure

_ROWS, _COLUMNS = 320, 256

DIAGRAM = Figure(
    "diagram",
    "Space-time",
    "",
    "The radius runs to the right, and the far clock’s time upwards. The thin lines are infalling light "
    "rays, which pile up at a horizon. The dashed line is where the horizon would be if everything fell in. "
    "The orange line is the present light cone, and a blue one is the present moment of time. Click to go to "
    "that time.",
    ("r", "t"),
    {
        "picture": look.picture("metric", "2m/r", (_ROWS, _COLUMNS)),
        "rays": look.line("#c8d0da", 1, alpha=0.75),
        "backing": look.line("#ffffff", 3),  # makes the next stand out on any colour
        "horizon": look.line(look.VERMILLION, 2, "dashed"),
        "unresolved": look.shade(look.ORANGE, 0.35),
        "moment": look.line(look.SKY, 2.5, moves=True),
        "pointer": look.rule("VLines", moves=True),
        "cursor": look.rule("HLines", look.ORANGE, moves=True),
    },
    usual_layers=("picture", "rays", "backing", "horizon", "cursor"),
)


def draw_diagram(recording: Recording, name: str = "compactness") -> Drawing:
    """Draw a run over r and t, coloured by "compactness", "u_tilde" or "log_g"."""
    snapshots, radius = recording.snapshots, recording.problem.radius
    t, r = np.array([snapshot.t for snapshot in snapshots]), (np.arange(_COLUMNS) + 0.5) * radius / _COLUMNS
    span = (t[0], t[-1] if t[-1] > t[0] else t[0] + 1)
    rows = [
        curves.profiles(recording.at(time), r)[name.removeprefix("log_")]
        for time in np.linspace(*span, _ROWS)
    ]
    image, reach = np.array(rows, np.float32), float(np.abs(rows).max()) or 1
    colours, palette, label = {
        "compactness": ((0, 1), "metric", "2m/r"),
        "u_tilde": ((-reach, reach), "field", field_symbol(recording.problem)),
        "log_g": ((-reach, 0), "metric", "log₁₀ g"),
    }[name]
    rays = np.array([snapshot.rays for snapshot in snapshots] + [np.nan * snapshots[0].rays])
    rays[1:][rays[:-1] == 0] = np.nan
    horizon = {"x": np.array([snapshot.would_be_horizon for snapshot in snapshots]), "y": t}
    layers: dict[str, Columns] = {
        "picture": {"image": image, "box": (0, span[0], radius, span[1] - span[0])},
        "rays": {"x": rays.T.ravel(), "y": np.tile([*t, np.nan], rays.shape[1])},
        "backing": horizon,
        "horizon": horizon,
    }
    return Drawing(layers, (0, radius), span, colours, {"colours": label}, palette)

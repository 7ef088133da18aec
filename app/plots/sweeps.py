"""The three sweeps that rebuild the metric from u_h, and the bounds that the result obeys."""

import numpy as np

from collapse_lab.solver import Snapshot
from collapse_lab.solver.studies import Cells

from . import look
from .cells import points_across_cell
from .figure import Columns, Figure


def _sweep(name: str, subtitle: str, help_text: str) -> Figure:
    layers = {
        "chosen": look.shade(look.SKY, 0.25, moves=True),
        "inside": look.line(look.BLUE, label="within a cell", moves=True),
        "traces": look.dots(look.ORANGE, size=6, label="trace", moves=True),
    }
    return Figure(f"sweep_{name}", name, subtitle, help_text, ("r", ""), layers)


SWEEPS = {
    "w": _sweep(
        "w",
        "= r ũ, first and outwards",
        "Each cell takes w from its inner edge, adds the integral of its own uₕ, and hands the sum on. The "
        "sweep starts from w = 0 at the centre, and gives the field ũ = w/r.",
    ),
    "g": _sweep(
        "g",
        "second and inwards",
        "Each cell takes g from its outer edge, lowers it by the energy of its own field, and hands it on. "
        "The sweep starts from g = 1 at the outer boundary.",
    ),
    "z": _sweep(
        "z",
        "= r g̃, third and outwards",
        "Each cell takes z from its inner edge, adds the integral of its own g, and hands the sum on. Cells "
        "share nothing but such traces, which is what makes the method hybridizable.",
    ),
}
BOUNDS = Figure(
    "metric_bounds",
    "Bounds",
    "0 < g̃ ≤ g ≤ 1",
    "The paper proves that its metric obeys the same bounds as the exact one, however coarse the mesh is. "
    "The proof is for a field without mass or charge.",
    ("r", ""),
    {
        "limits": look.rule("HLines", dash="dashed"),
        "g": look.line(look.BLUE, label="g", moves=True),
        "g_tilde": look.line(look.ORANGE, label="g̃", moves=True),
    },
)


def metric_layers(snapshot: Snapshot, cells: Cells) -> dict[str, dict[str, Columns]]:
    """Return the layers of each sweep's figure and of the bounds, by the names of those figures."""
    inner = points_across_cell(cells, 3)[:-1]
    fields = snapshot.fields(r := np.append(cells.radii(inner), cells.edges[-1]))
    at_edges, g, g_tilde = slice(None, None, len(inner)), fields.g, fields.g_tilde
    layers: dict[str, dict[str, Columns]] = {
        SWEEPS[name].name: {"inside": {"x": r, "y": y}, "traces": {"x": r[at_edges], "y": y[at_edges]}}
        for name, y in {"w": r * fields.u_tilde.real, "g": g, "z": r * g_tilde}.items()
    }
    limits = {"y": np.array([0.0, 1.0])}
    return layers | {
        BOUNDS.name: {"limits": limits, "g": {"x": r, "y": g}, "g_tilde": {"x": r, "y": g_tilde}}
    }

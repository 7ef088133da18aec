"""The method over a whole run: its cells, the budget of Theorem 3.1, and its mass beside the reference's."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array

from . import look
from .figure import Columns, Drawing, Figure, Layer, covering

_DECADES = 12  # of the dissipation, below its largest part
_CURSOR = look.rule("VLines", moves=True)
_DISSIPATION = {"jumps": "in the jumps", "centre": "at the centre", "boundary": "at b"}


class Instant(NamedTuple):
    """The little that these figures need of a snapshot."""

    t: float
    edges: Array  # up to b
    mass: float
    reference_mass: float  # NaN where there is no reference
    stability: dict[str, float] | None
    is_resolved: bool


def instant_of(snapshot: Snapshot, reference: Snapshot | None, *, with_stability: bool = True) -> Instant:
    """Return what is kept of a snapshot, and of the reference at the same time."""
    edges = snapshot.edges[: np.searchsorted(snapshot.edges, snapshot.problem.radius * (1 - 1e-12)) + 1]
    stability = snapshot.stability if with_stability else None
    masses = snapshot.mass, reference.mass if reference else np.nan
    return Instant(snapshot.t, edges, *masses, stability, snapshot.resolved)


MESH = Figure(
    "cell_history",
    "Cells",
    "over time",
    "Each line is an edge between two cells. On an adaptive mesh, a line begins where a cell is split, and "
    "ends where two are merged. Click to go to that time.",
    ("r", "t"),
    {
        "edges": Layer("Segments", {"color": look.BLUE, "line_width": 0.8}),
        "cursor": look.rule("HLines", look.ORANGE, moves=True),
    },
)
BUDGET = Figure(
    "stability_budget",
    "Theorem 3.1",
    "its budget",
    "The energy is half the integral of uₕ². The theorem says that its rate of growth, plus what the scheme "
    "dissipates, never passes a bound that depends on no mesh. The margin is what is left of that bound.",
    ("t", ""),
    {
        "bound": look.line(look.VERMILLION, label="bound"),
        "used": look.line(look.BLUE, label="rate + dissipation"),
        "margin": look.line(look.GREEN, 1.6, "dashed", label="margin"),
        "cursor": _CURSOR,
    },
)
DISSIPATION = Figure(
    "stability_dissipation",
    "Dissipation",
    "its three parts",
    "The part at the centre is physical, since the wave leaves through it. The part in the jumps between "
    "cells is the scheme's own. It damps what the mesh cannot resolve, and vanishes as the mesh is refined.",
    ("t", ""),
    {
        **{
            name: look.line(colour, label=label)
            for (name, label), colour in zip(_DISSIPATION.items(), look.SERIES, strict=False)
        },
        "cursor": _CURSOR,
    },
    "y",
)
MASS = Figure(
    "mass_and_reference",
    "Mass",
    "beside the reference",
    "A mesh that is too coarse loses mass. A time step that is too long gains some, because the noise that "
    "it makes has energy.",
    ("t", ""),
    {
        "reference": look.line(look.GREY, 4, alpha=0.45, label="reference"),
        "mass": look.line(look.BLUE, label="this run"),
        "cursor": _CURSOR,
    },
)


def _times(instants: Sequence[Instant], t_end: float) -> tuple[Array, tuple[float, float]]:
    return np.array([each.t for each in instants]), (0, t_end or 1)


def draw_mesh(instants: Sequence[Instant], t_end: float) -> Drawing:
    """Draw each edge as an upright line, for as long as it exists."""
    if not instants:
        return Drawing()
    born: dict[float, float] = {}
    lines, earlier = list[tuple[float, float, float]](), np.empty(0)
    for each in instants:
        if not np.array_equal(each.edges, earlier):
            present = dict.fromkeys(each.edges.tolist(), each.t)
            lines += [(r, born.pop(r), each.t) for r in born.keys() - present.keys()]
            born, earlier = present | born, each.edges
    r, start, end = np.array([*lines, *((r, t, instants[-1].t) for r, t in born.items())], np.float32).T
    edges = {"x0": r, "x1": r, "y0": start, "y1": end}
    return Drawing({"edges": edges}, (0, float(instants[0].edges[-1])), (0, t_end or 1))


def _terms(instants: Sequence[Instant]) -> dict[str, Array]:
    """Return each term of the theorem over time, with NaN where it does not apply. It may never do so."""
    names = next((each.stability for each in instants if each.stability), {})
    return {name: np.array([(each.stability or {}).get(name, np.nan) for each in instants]) for name in names}


def _without_theorem(instants: Sequence[Instant]) -> Drawing:
    return Drawing(labels={"empty": "The theorem does not apply to these settings."} if instants else {})


def draw_budget(instants: Sequence[Instant], t_end: float) -> Drawing:
    """Draw both sides of the theorem's inequality, and their difference."""
    if not (terms := _terms(instants)):
        return _without_theorem(instants)
    (t, span), used = _times(instants, t_end), terms["rate"] + sum(terms[name] for name in _DISSIPATION)
    curves = {"bound": terms["bound"], "used": used, "margin": terms["bound"] - used}
    return Drawing(
        {name: {"x": t, "y": y} for name, y in curves.items()}, span, covering(*curves.values(), 0)
    )


def draw_dissipation(instants: Sequence[Instant], t_end: float) -> Drawing:
    """Draw the three parts of the dissipation, on a logarithmic axis."""
    if not (terms := _terms(instants)):
        return _without_theorem(instants)
    t, span = _times(instants, t_end)
    floor = max(np.nanmax([terms[name] for name in _DISSIPATION]) * 10.0**-_DECADES, 1e-100)
    layers: dict[str, Columns] = {
        name: {"x": t, "y": np.maximum(terms[name], floor)} for name in _DISSIPATION
    }
    return Drawing(layers, span, covering(*(columns["y"] for columns in layers.values()), log=True))


def draw_mass(instants: Sequence[Instant], t_end: float) -> Drawing:
    """Draw the run's mass and the reference's."""
    if not instants:
        return Drawing()
    t, span = _times(instants, t_end)
    own, reference = np.array([(each.mass, each.reference_mass) for each in instants]).T
    layers: dict[str, Columns] = {"reference": {"x": t, "y": reference}, "mass": {"x": t, "y": own}}
    return Drawing(layers, span, covering(own, reference, least=1e-3 * own.max()))


DRAWERS: dict[Figure, Callable[[Sequence[Instant], float], Drawing]] = {
    MESH: draw_mesh,
    BUDGET: draw_budget,
    DISSIPATION: draw_dissipation,
    MASS: draw_mass,
}

"""The conformal (Penrose) diagram: all of space and time, with light at 45°."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from collapse_lab.solver import Fate
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_FACTORS, field_symbol
from collapse_lab.solver.spacetime import Conformal

from . import look
from .figure import Columns, Drawing, Figure

PIXELS = (640, 400)
_WHITE, _GOLD = "#ffffff", "#ffe08a"
_CURVATURE_DECADES = 7
_LEAST_GAP = 0.075  # between two labelled lines of constant r

CONFORMAL = Figure(
    "conformal",
    "Penrose",
    "",
    "All of space and time, squeezed so that light moves at 45°. Time runs upwards. Light that gets out ends "
    "at null infinity, and no light from above the event horizon does. Above the apparent horizon, even "
    "outgoing light moves inwards. Thin lines have constant r, the green one is the present light cone, and "
    "a blue one is the present moment of time. Point at an event to follow its light. Beyond a dotted line, "
    "the picture is extrapolated.",
    ("", ""),
    {
        "picture": look.picture("dusk", "ũ", PIXELS),
        "radii": look.line(_WHITE, 0.8, alpha=0.45),
        "hatching": look.line(_GOLD, 0.8, alpha=0.4),
        "outline": look.line(look.GREY, 2.5),
        "infinity": look.line(look.SKY, 3.5),
        "wall": look.line(look.SKY, 3, "dashed"),
        "horizon": look.line(_WHITE, 2),
        "apparent": look.line(_GOLD, 2, "dashed"),
        "singularity": look.line(look.VERMILLION, 3),
        "computed": look.line(_WHITE, 1.2, "dotted", label="dotted: where computing ends"),
        "cauchy": look.line(look.PURPLE, 3.5),
        "cauchy name": look.words("left", text_font_size="12px"),
        "above": look.words("center", text_baseline="bottom"),
        "left": look.words("center", angle=90, text_baseline="bottom"),
        "right": look.words("center", angle=90, text_baseline="top"),
        "upper edge": look.words("center", angle=-45, text_baseline="bottom"),
        "lower edge": look.words("left", text_baseline="top", text_font_size="11px"),
        "first cone name": look.words(
            "center", angle=45, text_baseline="bottom", text_color=_WHITE, text_font_size="12px"
        ),
        "last cone name": look.words("center", angle=45, text_baseline="bottom"),
        "event name": look.words(
            "center", angle=45, text_baseline="top", text_color=_WHITE, text_font_size="12px"
        ),
        "trapped name": look.words("center", text_baseline="top", text_color=_WHITE, text_font_size="12px"),
        "apparent name": look.words("right", text_baseline="top", text_font_size="12px"),
        "slice": look.line("#3ddc97", 2, moves=True),
        "moment": look.line(look.SKY, 2.5, moves=True),
        "light": look.line("#fff3b0", 2.5, moves=True),
    },
    square=True,
)


def _path(u: Any, v: Any) -> dict[str, Array]:
    return {"x": np.subtract(v, u, dtype=np.float32), "y": np.add(v, u, dtype=np.float32)}


def _words(*places: tuple[float, float, str]) -> Columns:
    x, y, texts = zip(*places, strict=True)
    return {"x": np.array(x), "y": np.array(y), "text": list(texts)}


def _joined(paths: Iterable[Columns]) -> Columns:
    paths = list(paths)
    return {
        axis: np.concatenate([[], *(np.append(path[axis], np.nan) for path in paths)], dtype=np.float32)
        for axis in "xy"
    }


def _radii(diagram: Conformal) -> dict[str, Columns]:
    """Round values of r, each labelled where it leaves the first cone."""
    first, unit = diagram.r[0], 10.0 ** math.floor(math.log10(diagram.problem.radius))
    known, places = np.isfinite(first), dict[float, float]()
    for r in (unit * scale * lead for scale in (0.01, 0.1, 1, 10) for lead in (1, 2, 3, 5, 7)):
        v = float(np.interp(r, first[known], diagram.grid[1][known], right=2))
        if max(places.values(), default=0) + _LEAST_GAP < v < 0.95:
            places[r] = v
    near = [diagram.hole_radius * each for each in (0.5, 0.8, 1.2, 1.6)] if diagram.hole_radius else []
    radii = [*places, *(each for each in near if all(abs(r / each - 1) > 0.25 for r in places))]
    layers = {"radii": _joined(_path(*line.T) for r in radii for line in diagram.lines_of_radius(r))}
    names = [(v + 0.012, v - 0.004, f"r = {r:g}") for r, v in places.items()]
    return layers | ({"lower edge": _words(*names)} if names else {})


def _hole(diagram: Conformal, born: float, apparent: tuple[Array, Array]) -> dict[str, Columns]:
    """Return the layers that draw and name the black hole's horizons and its singularity."""
    top, width, (u, v) = diagram.top, 1 - born, apparent
    level = 1 - (diagram.cauchy_end or born)  # the singularity's width
    if diagram.singular_from is not None:
        level = top - 2 * diagram.singular_from
    teeth = np.linspace(0, level, 41)
    edge = _path(u, v)
    starts = np.linspace(0, width, 26)[1:-1]
    floor = np.interp(starts, edge["x"][::-1], edge["y"][::-1])
    lowest = int(edge["y"].argmin())
    event_name = "event horizon" if width > 0.3 else "horizon"
    inner: dict[str, Columns] = {}
    if diagram.cauchy_end and diagram.computed_to:
        middle = (born + diagram.cauchy_end) / 2
        inner = {"cauchy": _path([born, diagram.cauchy_end], [1, 1]), "computed": _path(*diagram.computed_to)}
        inner["cauchy name"] = _words((1.11 - middle, 1.01 + middle, "Cauchy horizon:\nmass inflates"))
    if diagram.singular_from is not None and diagram.computed_to:
        inner = {"computed": _path(*diagram.computed_to)}
        inner["cauchy name"] = _words((level + 0.03, top + 0.085, "inner horizon\nnot reached"))
        starts, floor = starts[starts < level], floor[starts < level]
    return inner | {
        "horizon": _path([born, born], [born, 1]),
        "apparent": edge,
        "hatching": _joined(
            {"x": [x, x], "y": [y, min(top, 2 - x)]} for x, y in zip(starts, floor, strict=True)
        ),
        "singularity": {"x": teeth, "y": top + 0.006 * (-1) ** np.arange(41)},
        "above": _words((level / 2, top + 0.015, "singularity")),
        "event name": _words((0.5 * width + 0.006, 2 * born + 0.5 * width - 0.006, event_name)),
        "trapped name": _words((float(edge["x"][lowest]), top - 0.018, "trapped" * bool(level > 0.3))),
        "apparent name": _words((-0.02, top - 0.005, "apparent\nhorizon")),
    }


def outline(diagram: Conformal) -> Drawing:
    """Return the diagram's edges, lines and names, which is all of it except the colours."""
    is_open, disperses = diagram.problem.open, diagram.fate is Fate.DISPERSES
    born, last = diagram.event_horizon, 1.0 if disperses and diagram.problem.open else diagram.last_cone
    layers, first_end = _radii(diagram), float(diagram.ends[0])
    layers["outline"] = _path([0, 0, last], [first_end, 0, last])
    layers["left"] = _words((-0.015, 0.8 * (born or last), "centre"))
    layers["first cone name"] = _words((0.5 * first_end - 0.006, 0.5 * first_end + 0.006, "the start, t = 0"))
    if is_open:
        middle = (born or last) / 2
        layers["infinity"] = _path([0, born or last], [1, 1])
        layers["upper edge"] = _words((1.012 - middle, 1.012 + middle, "null infinity"))
    else:
        u, ends = diagram.grid[0], diagram.ends
        shown = u[:, 0] <= (born or last)
        layers["wall"] = wall = _path(u[shown, 0], ends[shown])
        y = wall["y"][len(wall["y"]) // 4]
        x = wall["x"][np.abs(wall["y"] - y) < 0.12].max()  # clear of the wall for the label's length
        layers["right"] = _words((x + 0.015, y, "mirror" if diagram.problem.mirror else "boundary r = b"))
    edge = layers["infinity" if is_open else "wall"]
    width, height = float(edge["x"].max()), max(2 * last, float(edge["y"].max()))
    if born is not None and diagram.apparent_horizon:
        layers |= _hole(diagram, born, diagram.apparent_horizon)
    elif last == 1:
        layers["above"] = _words((0.08, height + 0.015, "no horizon"))
    else:
        half = (float(diagram.ends[-1]) - last) / 2
        name = "the end, with no horizon" if disperses else "the end of the run"
        layers["last cone name"] = _words((half - 0.012, 2 * last + half + 0.012, name))
    headroom = 0.12 if diagram.singular_from is None else 0.2  # the note on the inner horizon has two lines
    return Drawing(layers, (-0.24, width + 0.08), (-0.02, height + headroom))


def colourings(diagram: Conformal) -> dict[str, tuple[Array, Drawing]]:
    """Return the grid of values and the colour bar, for each way of colouring the diagram."""
    shown, convention = diagram.holds(*diagram.grid) & np.isfinite(diagram.r), diagram.problem.field
    field = diagram.u_tilde / FIELD_FACTORS[convention]
    curvature = np.log10(diagram.kretschmann)
    reach = float(np.percentile(np.abs(field[shown]), 98)) or 1.0
    top = float(np.percentile(curvature[shown], 99))
    low = top - _CURVATURE_DECADES
    least = float(diagram.problem.matter.values.shown(-reach))  # a modulus is never negative
    least, palette = (least, "dusk") if least < 0 else (0.0, "ember")
    plain = Drawing(
        colours=(least, reach), palette=palette, labels={"colours": field_symbol(diagram.problem)}
    )
    glowing = Drawing(colours=(low, top), palette="ember", labels={"colours": "log₁₀ Kretschmann scalar"})
    return {"conformal": (field, plain), "curvature": (np.maximum(curvature, low + 0.01), glowing)}


def draw_conformal(diagram: Conformal, colour: str = "conformal") -> Drawing:
    """Draw the whole Penrose diagram, coloured by the field or by the "curvature"."""
    from scipy.ndimage import map_coordinates  # slow to import

    (grid, bar), drawing, height = colourings(diagram)[colour], outline(diagram), diagram.last_cone + 1
    time, x = ((np.arange(count) + 0.5) / count for count in PIXELS)
    u, v = (height * time[:, None] - x) / 2, (height * time[:, None] + x) / 2
    image = map_coordinates(
        grid, np.array([u / diagram.last_cone, v]) * (len(grid) - 1), order=1, mode="nearest"
    )
    picture = {"image": np.where(diagram.holds(u, v), image, np.nan), "box": (0, 0, 1, height)}
    return replace(bar, layers=drawing.layers | {"picture": picture}, x=drawing.x, y=drawing.y)

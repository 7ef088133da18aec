"""The conformal (Penrose) diagram: all of space and time, with light at 45°."""

import numpy as np

from solver import Fate, Problem
from solver.common import Array
from solver.model import FIELD_FACTORS, FIELD_SYMBOLS
from solver.spacetime import PIXELS, Conformal

from . import look
from .figure import Columns, Drawing, Figure

CONFORMAL = Figure(
    "conformal",
    "Space-time",
    "",
    "From this run's own light rays, which move at 45°. An ingoing ray is placed by the arctangent of its "
    "radius at t = 0, over that of the data, and an outgoing one by the ray that it meets at the centre. "
    "The orange line is the present cone. Null infinity needs the open boundary.",
    ("", ""),
    {
        "picture": look.picture("field", "ũ", PIXELS[::-1]),
        "outline": look.line(look.GREY, 1.2),
        "infinity": look.line(look.GREEN, 2.5, label="null infinity"),
        "wall": look.line(look.GREEN, 2.5, "dashed", label="r = b"),
        "horizon": look.line(look.VERMILLION, 2.5, label="horizon"),
        "names": look.words("right"),
        "slice": look.line(look.ORANGE, 2, moves=True),
    },
    square=True,
)


def _path(u: Array | list[float], v: Array | list[float]) -> dict[str, Array]:
    return {"x": np.subtract(v, u), "y": np.add(v, u)}


def draw_conformal(diagram: Conformal, problem: Problem) -> Drawing:
    cones, boundary, last = diagram.cones, diagram.boundary, float(diagram.cones[-1])
    image = diagram.u_tilde / np.float32(FIELD_FACTORS[problem.field])
    reach, top = float(np.percentile(np.abs(np.nan_to_num(image)), 99.9)) or 1.0, last + float(boundary[-1])
    end = {Fate.COLLAPSES: "", Fate.DISPERSES: "no horizon", Fate.UNDECIDED: "end of run"}[diagram.fate]
    layers: dict[str, Columns] = {
        "picture": {"image": image, "box": (0, 0, 1, 2)},
        "outline": _path([0, 0, last, last], [boundary[0], 0, last, boundary[-1]]),
        "infinity" if problem.open else "wall": _path(cones, boundary),
        "names": {"x": np.full(2, -0.02), "y": np.array([last, 2 * last]), "text": ["centre", end]},
    }
    if not end:
        layers["horizon"] = _path([last, last], [last, boundary[-1]])
    labels = {"colours": FIELD_SYMBOLS[problem.field]}
    return Drawing(layers, (-0.35, float(boundary[0]) + 0.02), (-0.02, top + 0.04), (-reach, reach), labels)

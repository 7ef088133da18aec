"""The potential V(f), with the part of it that a run has reached."""

import math

import numpy as np

from collapse_lab.solver import Problem, Recording
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_FACTORS

from . import look
from .figure import Drawing, Figure, covering

_POINTS, _STRONGEST_FIELD, _USUAL_FIELD = 160, 8.0, 3.0  # the last two are values of |ũ|
ROOM = 1.3  # beside the largest field so far; static/js/views/potential.js is given it

POTENTIAL = Figure(
    "potential",
    "V(f)",
    "the potential",
    "The energy that a field of the size f has by itself, even where it is uniform and at rest. Where V "
    "rises more steeply than the mass term, the field repels itself, and where it is flatter, it attracts "
    "itself. The shade is the range that this run has reached.",
    ("f", ""),
    {
        "reached": look.shade(look.BLUE, 0.15, label="reached"),
        "mass": look.line(look.GREY, 1.5, "dashed", label="mass alone"),
        "curve": look.line(look.BLUE, tooltips=(("f", "@x{%.4g}"), ("V", "@y{%.4g}"))),
        "cursor": look.rule("VLines", look.ORANGE, moves=True),
    },
)


def potential_curve(problem: Problem) -> dict[str, Array] | None:
    """Return V and its mass term over f, and the least range that shows its shape; or None without one."""
    matter, factor = problem.matter, FIELD_FACTORS[problem.field]
    if not (matter.rest_frequency or problem.potential):
        return None
    top = min(_STRONGEST_FIELD, math.sqrt(matter.largest_squared) * 1.1)
    f = np.append(0, np.geomspace(top * 1e-4, top, _POINTS)) / factor
    whole, mass_term = matter.potential_at(f, problem.field), (matter.rest_frequency * f) ** 2 / 2
    # The shape shows from where the potential has left its mass term by half.
    differs = (np.abs(whole - mass_term) > mass_term / 2) & (mass_term > 0)
    least = min(2.5 * f[differs.argmax()], _USUAL_FIELD / factor, f[-1]) if differs.any() else 0.0
    curves = {"f": f, "whole": whole, "mass_term": mass_term, "least_range": np.array([least])}
    return {name: each.astype(np.float32) for name, each in curves.items()}


def draw_potential(recording: Recording) -> Drawing:
    """Draw a run's potential, and shade the range that its field has reached."""
    if not (curve := potential_curve(problem := recording.problem)):
        return Drawing()
    reached = (
        max(np.abs(each.fields().u_tilde).max() for each in recording.snapshots)
        / FIELD_FACTORS[problem.field]
    )
    right = float(max(ROOM * reached, curve["least_range"][0])) or 1.0
    bottom, top = heights = covering(curve["whole"][curve["f"] <= right]) or (0, 1)
    sides = {"left": 0, "right": reached, "bottom": bottom, "top": top}
    layers = {
        "reached": {name: np.array([side]) for name, side in sides.items()},
        "mass": {"x": curve["f"], "y": curve["mass_term"]},
        "curve": {"x": curve["f"], "y": curve["whole"]},
    }
    return Drawing(dict(layers), (0, right), heights)

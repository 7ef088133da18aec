"""The mass of a boson star against its central field."""

from collections.abc import Sequence

import numpy as np

from collapse_lab.solver.studies import Equilibrium

from . import look
from .figure import Columns, Drawing, Figure

_TOOLTIPS = (("central field", "@x{%.4g}"), ("mass", "@y{%.7g}"))
STARS = Figure(
    "stars",
    "Stars",
    "click the curve to run that star",
    "Each point is a star in equilibrium. Up to the heaviest, one that is squeezed springs back. Beyond "
    "it, one that is denser holds less, and the least push makes it collapse or swell.",
    ("central field A", "mass M"),
    {
        "limit": look.rule("HLines", dash="dotted"),
        "stable": look.line(look.GREEN, 3.5, label="stable", tooltips=_TOOLTIPS),
        "unstable": look.line(look.VERMILLION, 3, "dashed", label="unstable", tooltips=_TOOLTIPS),
        "present": look.dots(look.BLUE, size=13, label="this star, in equilibrium", tooltips=_TOOLTIPS),
        "perturbed": look.dots(look.ORANGE, "diamond", 13, label="as perturbed", tooltips=_TOOLTIPS),
        "name": look.words("right", text_baseline="bottom"),
    },
)


def _points(stars: Sequence[Equilibrium]) -> Columns:
    return {"x": np.array([star.amplitude for star in stars]), "y": np.array([star.mass for star in stars])}


def draw_stars(family: Sequence[Equilibrium], present: Equilibrium, perturbed_mass: float) -> Drawing:
    """Draw the stable and the unstable stars, and mark the heaviest and the present one."""
    count = sum(star.is_stable for star in family)
    heaviest, right = family[count - 1], max(family[-1].amplitude, present.amplitude) * 1.02
    words = f"the heaviest: M = {heaviest.mass:.7g} at A = {heaviest.amplitude:.5g} "
    layers = {
        "limit": {"y": np.array([heaviest.mass])},
        "stable": _points(family[:count]),
        "unstable": _points(family[count - 1 :]),
        "present": _points([present]),
        "name": {"x": np.array([right]), "y": np.array([1.01 * heaviest.mass]), "text": [words]},
    }
    if abs(perturbed_mass / present.mass - 1) > 1e-5:
        layers["perturbed"] = _points([present._replace(mass=perturbed_mass)])
    return Drawing(layers, (0, right), (0, 1.15 * max(heaviest.mass, perturbed_mass)))

"""The mass of a boson star against its central field, or against its radius."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from collapse_lab.solver import PhysicalUnits
from collapse_lab.solver.studies import Equilibrium, jumps_in

from . import look
from .figure import Columns, Drawing, Figure

_TOOLTIPS = (("at", "@x{%.4g}"), ("mass", "@y{%.7g}"))
_WIDEST = 3.5  # times the radius of the heaviest star: the lightest are far wider, and would crowd the rest
STARS = Figure(
    "stars",
    "Stars",
    "click the curve to run that star",
    "Each point is a star in equilibrium. A stable one springs back when it is squeezed, and a run on each "
    "stable branch has confirmed that. An unstable one collapses or swells at the least push. Stability "
    "changes where the mass turns.",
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
STAR_RADII = replace(STARS, name="star_radii", axes=("radius that holds 99% of the mass", "mass M"))
FIGURES = {"amplitude": STARS, "radius": STAR_RADII}  # by what the mass is drawn against


def star_points(stars: Sequence[Equilibrium | None], against: str, units: PhysicalUnits | None) -> Columns:
    """Return the places of some stars. None breaks a curve."""
    x, y = (np.array([getattr(star, name, np.nan) for star in stars]) for name in (against, "mass"))
    if units:
        x, y = x * (units.km if against == "radius" else 1), y * units.solar_masses
    return {"x": x, "y": y}


def _branches(family: Sequence[Equilibrium], *, stable: bool) -> list[Equilibrium | None]:
    """Return the stretches of the curve that are stable, or those that are not, with None between them."""
    stars, jumps = list[Equilibrium | None](), jumps_in(family)
    for one, other in pairwise(family):
        if (one.is_stable and other.is_stable) == stable and one not in jumps:
            stars += [other] if stars[-1:] == [one] else [None, one, other]
    return stars[1:]


def draw_stars(
    family: Sequence[Equilibrium],
    present: Equilibrium,
    perturbed_mass: float,
    against: str = "amplitude",
    units: PhysicalUnits | None = None,
) -> Drawing:
    """Draw the stable and the unstable stars, and mark the heaviest and the present one."""
    heaviest = max(family, key=lambda star: star.mass)
    groups = {"stable": _branches(family, stable=True), "unstable": _branches(family, stable=False)}
    groups["present"] = [present]
    if abs(perturbed_mass / present.mass - 1) > 1e-5:
        groups["perturbed"] = [present._replace(mass=perturbed_mass)]
    layers = {name: star_points(stars, against, units) for name, stars in groups.items() if stars}
    (at, last, own), (limit, _, pushed) = star_points(
        [heaviest, family[-1], present._replace(mass=perturbed_mass)], against, units
    ).values()
    right = 1.02 * max(last, own, _WIDEST * at if against == "radius" else 0)
    unit = " M☉" if units else ""
    words = f"the heaviest: M = {limit:.7g}{unit} at A = {heaviest.amplitude:.5g} "
    layers["limit"] = {"y": np.array([limit])}
    layers["name"] = {"x": np.array([right]), "y": np.array([1.01 * limit]), "text": [words]}
    x_label, y_label = FIGURES[against].axes
    labels = {
        "x": x_label + ", in km" * bool(units and against == "radius"),
        "y": y_label + ", in Suns" * bool(units),
    }
    return Drawing(layers, (0, right), (0, 1.15 * max(limit, pushed)), labels=labels)

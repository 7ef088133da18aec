"""The equatorial plane, coloured by the field or by its energy density."""

from dataclasses import replace

import numpy as np

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import field_symbol, geometry
from collapse_lab.solver.runs import sample_radii

from . import curves, look
from .figure import Columns, Drawing, Figure

DECADES = 4  # of density that the colours span
_PIXELS, _RINGS = 520, 300

DISC = Figure(
    "disc",
    "The collapse",
    "",
    "A cut through the middle of the sphere, which is bright where there is much energy. It shows all that a "
    "distant observer sees at one time, so a wave that gets out vanishes at once, unless you choose a moment "
    "of time. The ring is where the horizon would be if everything fell in, and turns solid once it is one. "
    "The view closes in with the wave.",
    ("r", ""),
    {
        "picture": look.rings("glow", "log₁₀ energy density"),
        "would-be": look.line("#ffffff", 1.2, "dashed", alpha=0.7),
        "horizon": look.line("#ffd9a0", 2),
        "assumed": look.line(look.SKY, 1.4, "dotted"),
        "pointer": look.line(look.SKY, 1.2, moves=True),
    },
    usual_layers=("picture", "would-be"),
    square=True,
)


def ring(radius: float) -> dict[str, Array]:
    """Return the points of a circle about the centre."""
    angles = np.linspace(0, 2 * np.pi, 181)
    return {"x": radius * np.cos(angles), "y": radius * np.sin(angles)}


def as_rings(r: Array, values: Array, reach: float) -> dict[str, Array]:
    """Return a radial profile as filled circles, from the radius `reach` inwards."""
    radii = np.linspace(reach, 0, _RINGS, endpoint=False)
    colours = np.interp(radii - reach / _RINGS / 2, r, values)
    return {"x": 0 * radii, "y": 0 * radii, "radius": radii, "color": colours}


def as_image(rings: Columns) -> Array:
    """Return such circles as a square image, since Matplotlib is slow with so many of them."""
    axis = np.linspace(-1, 1, _PIXELS) * rings["radius"][0]
    return np.interp(np.hypot(axis, axis[:, None]), rings["radius"][::-1], rings["color"][::-1], right=np.nan)


def draw_disc(snapshot: Snapshot, brightest: float | None = None) -> Drawing:
    """Draw the energy density. `brightest` is its logarithm to base 10 at the top of the colour bar."""
    radius, hole = snapshot.problem.radius, geometry.schwarzschild_radius(snapshot.trapped_mass or 0)
    r = sample_radii(snapshot)
    density = curves.profiles(snapshot, r)["density"]
    top = float(density.max()) if brightest is None else brightest
    # Only the hole lies below the colour bar, and so is black.
    values = np.where(r < hole, top - DECADES - 1, np.maximum(density, top - DECADES + 0.01))
    layers: dict[str, Columns] = {
        "picture": as_rings(r, values, radius),
        "horizon" if hole else "would-be": ring(hole or snapshot.would_be_horizon),
    }
    return Drawing(layers, (-radius, radius), (-radius, radius), (top - DECADES, top))


def draw_field_disc(snapshot: Snapshot) -> Drawing:
    """Draw the disc, coloured by the field itself."""
    drawing, r = draw_disc(snapshot), sample_radii(snapshot)
    field, symbol = curves.profiles(snapshot, r)["u_tilde"], field_symbol(snapshot.problem)
    drawing.layers["picture"], reach = as_rings(r, field, r[-1]), float(np.abs(field).max()) or 1
    return replace(drawing, colours=(-reach, reach), palette="signed", labels={"colours": symbol})

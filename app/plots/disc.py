"""The equatorial plane, coloured by the field or by its energy density."""

import numpy as np

from app.plots import look
from app.plots.figure import Columns, Drawing, Figure
from app.plots.palettes import NIGHT
from app.stream import curves
from solver import Snapshot
from solver.common import Array

DECADES = 4  # of density that the colours span
PIXELS = 300

DISC = Figure(
    "disc",
    "The collapse",
    "",
    "A cut through the equator at one Bondi time. That is not one instant everywhere but an outgoing light "
    "cone: all that a distant observer sees at once. So what escapes vanishes, and no cone enters the black "
    "disc. The ring is r = 2Mₕ, dashed until it is a horizon.",
    ("r", ""),
    {
        "picture": look.picture("glow", "log₁₀ energy density", (PIXELS, PIXELS)),
        "rim": look.line(NIGHT, 3),  # hides the pixels' steps
        "would-be": look.line("#ffffff", 1.2, "dashed", alpha=0.7),
        "horizon": look.line("#ffd9a0", 2),
        "pointer": look.line(look.SKY, 1.2, moves=True),
    },
    usual_layers=("picture", "rim", "would-be"),
    square=True,
)


def ring(radius: float) -> dict[str, Array]:
    angles = np.linspace(0, 2 * np.pi, 181)
    return {"x": radius * np.cos(angles), "y": radius * np.sin(angles)}


def spun(r: Array, values: Array, reach: float) -> dict[str, object]:
    """The image of a radial profile."""
    axis = (np.arange(PIXELS) + 0.5) * (2 * reach / PIXELS) - reach
    image = np.interp(np.hypot(*np.meshgrid(axis, axis)), r, values, right=np.nan)
    return {"image": image.astype(np.float32), "box": (-reach, -reach, 2 * reach, 2 * reach)}


def draw_disc(snapshot: Snapshot, brightest: float | None = None) -> Drawing:
    """`brightest` is the common logarithm of the density at the top of the colour bar."""
    radius, hole = snapshot.problem.radius, 2 * (snapshot.trapped_mass or 0)
    r = curves.sample_radii(snapshot, (0, radius))
    density = curves.profiles(snapshot, r)["density"]
    top = float(density.max()) if brightest is None else brightest
    # Only the hole lies below the colour bar, and so is black.
    values = np.where(r < hole, top - DECADES - 1, np.maximum(density, top - DECADES + 0.01))
    layers: dict[str, Columns] = {
        "picture": spun(r, values, radius),
        "rim": ring(radius),
        "horizon" if hole else "would-be": ring(hole or 2 * snapshot.mass),
    }
    return Drawing(layers, (-radius, radius), (-radius, radius), (top - DECADES, top))

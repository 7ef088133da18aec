"""The mass M_h against time."""

from collapse_lab.solver import Recording

from . import look
from .figure import Drawing, Figure, covering

HISTORY = Figure(
    "history",
    "Mₕ",
    "mass not yet escaped",
    "The mass that a distant observer weighs, of all that has not passed them yet. It falls whenever part of "
    "the wave escapes, even while a black hole forms. What is left at the end is the hole’s mass. Click to "
    "go to that time.",
    ("t", ""),
    {
        "unresolved": look.shade(look.ORANGE, 0.2, label="unresolved"),
        **look.pin_lines(),
        "live": look.line(look.BLUE, tooltips=(("t", "@x{%.5g}"), ("Mₕ", "@y{%.8g}"))),
        "charge": look.line(look.ORANGE, label="|Q|", tooltips=(("t", "@x{%.5g}"), ("|Q|", "@y{%.8g}"))),
        "cursor": look.rule("VLines", moves=True),
    },
    usual_layers=("live", "cursor"),
)


def draw_history(recording: Recording) -> Drawing:
    """Draw a run's mass over time, and the size of its charge if it has any."""
    t, mass = recording.history["t"], recording.history["mass"]
    curves = {"live": mass} | (
        {"charge": abs(recording.history["charge"])} if "charge" in recording.history else {}
    )
    heights = covering(*curves.values(), least=1e-3 * mass.max())
    return Drawing({name: {"x": t, "y": y} for name, y in curves.items()}, (t[0], t[-1] or 1), heights)

"""The history of a run: its mass M_h, or the field at its centre."""

from collapse_lab.solver import Recording
from collapse_lab.solver.model import FIELD_FACTORS, field_symbol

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
CENTRAL_FIELD = Figure(
    "central_field",
    "ũ",
    "at the centre",
    "The field at r = 0 against the centre’s own clock, which is the plot that papers print. A wave that "
    "passes through makes it swing, and a star that breathes makes it rise and fall. It ends where a horizon "
    "is born, unless you follow the centre’s clock inside.",
    ("τ", ""),
    {
        **look.pin_lines(),
        "live": look.line(look.BLUE, tooltips=(("τ", "@x{%.5g}"), ("field", "@y{%.6g}"))),
        "cursor": look.rule("VLines", moves=True),
    },
)


def draw_central_field(recording: Recording) -> Drawing:
    """Draw the field at the centre against the centre's time."""
    problem, tau = recording.problem, recording.history["tau"]
    field, span = (
        recording.history["u_tilde_center"] / FIELD_FACTORS[problem.field],
        (tau[0], max(tau[-1], tau[0] + 1e-9)),
    )
    return Drawing(
        {"live": {"x": tau, "y": field}}, span, covering(field), labels={"title": field_symbol(problem)}
    )


def draw_history(recording: Recording) -> Drawing:
    """Draw a run's mass over time, and the size of its charge if it has any."""
    t, mass = recording.history["t"], recording.history["mass"]
    curves = {"live": mass} | (
        {"charge": abs(recording.history["charge"])} if "charge" in recording.history else {}
    )
    heights = covering(*curves.values(), least=1e-3 * mass.max())
    return Drawing({name: {"x": t, "y": y} for name, y in curves.items()}, (t[0], t[-1] or 1), heights)

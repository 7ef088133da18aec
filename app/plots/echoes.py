"""The field at the centre against logarithmic time, in which its echoes are periodic."""

from collapse_lab.solver.model import FIELD_FACTORS, FIELD_SYMBOLS
from collapse_lab.solver.studies import Threshold

from . import look
from .figure import Drawing, Figure, covering

ECHOES = Figure(
    "echoes",
    "Echoes",
    "the period is Δ",
    "In the last run that disperses, the field repeats itself ever faster as the centre's clock nears τ*. "
    "The Echoes tab follows it further.",
    ("−ln(τ* − τ)", "ũ at the centre"),
    {"field": look.line(look.BLUE)},
)


def draw_echoes(found: Threshold) -> Drawing:
    """Draw the central field of the run nearest to the threshold, if that has been made yet."""
    if not (echoes := found.echoes):
        return Drawing()
    convention = echoes.snapshots[0].problem.field
    x, y = echoes.log_time, echoes.u_tilde / FIELD_FACTORS[convention]
    labels = {"y": f"{FIELD_SYMBOLS[convention]} at the centre"}
    return Drawing({"field": {"x": x, "y": y}}, covering(x), covering(y), labels=labels)

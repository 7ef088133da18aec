"""The link that makes a stored lab open as it was on the screen."""

from collections.abc import Collection
from urllib.parse import urlencode

from ...state.links import problem_link
from ...state.parsers import text_of
from ...state.view import DEFAULTS, VIEW_PARSERS, View


def opening_link(view: View, without: Collection[str] = ()) -> str:
    """Return the view's settings and its pins as a query. No lesson is stored with them."""
    names = (name for name in VIEW_PARSERS if name not in ("lesson", "step", *without))
    chosen = [(name, text_of(getattr(view, name))) for name in names if getattr(view, name) != DEFAULTS[name]]
    return urlencode([*chosen, *(("pin", "#".join(problem_link(pin))) for pin in view.pins)])

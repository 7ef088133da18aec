"""Warnings as the messages that the page shows."""

from urllib.parse import urlencode

from collapse_lab.solver.model import OWN_CHOICE, LabWarning
from collapse_lab.solver.model import Remedy as SolversRemedy

from ..state.parsers import text_of
from ..state.terms import PAGE_TERMS
from .messages import Remedy, ShownWarning


def in_words(warning: LabWarning) -> str:
    """Return a warning's text, without the remedies that are buttons."""
    return PAGE_TERMS.warning(warning)


def _order(remedy: SolversRemedy) -> tuple[str, str]:
    """Return the control that a button sets, and its text. Several settings go together as a query."""
    if remedy.also:
        return "settings", urlencode({name: text_of(value) for name, value in remedy.changes.items()})
    return ("boundary", "open") if remedy == ("open", True, ()) else (remedy.setting, text_of(remedy.value))


def buttons(warning: LabWarning) -> list[Remedy]:
    """Return a button for each remedy whose value is known."""
    known = (each for each in warning.remedies if each.value is not OWN_CHOICE)
    return [Remedy(PAGE_TERMS.button(each), *_order(each)) for each in known]


def shown(*warnings: LabWarning | None) -> list[ShownWarning]:
    """Return warnings in the page's words, each with its buttons. None is passed over."""
    return [
        ShownWarning(each.kind, in_words(each), each.quiet, buttons(each)) for each in filter(None, warnings)
    ]

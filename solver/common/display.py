"""Lets results show themselves in a notebook, although this package imports no plotting library."""

import html
from functools import singledispatch
from importlib.metadata import entry_points
from typing import Any

from .identity import Keyed


def plot(result: Any, *figures: str) -> Any:
    """The page's HoloViews figures of a problem, snapshot, recording or study; all, or the named ones."""
    for entry in entry_points(group="collapse_lab", name="plot"):
        return entry.load()(result, *figures)
    raise RuntimeError("plots need the installed package: run pip install . in the checkout")


@singledispatch
def describe(result: Any) -> str:
    """A class whose wording lives above it registers that here, and need not import it."""
    return repr(result)


class Displayed(Keyed):
    """Gives a class a summary in notebooks, and `plot()`."""

    def __str__(self) -> str:
        return describe(self)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap; word-break: normal">{html.escape(str(self))}</pre>'

    def plot(self, *figures: str) -> Any:
        return plot(self, *figures)

"""Lets results show themselves in a notebook, although this package imports no plotting library."""

import html
from functools import singledispatch
from importlib.metadata import entry_points
from typing import Any

from .documented import public
from .identity import Keyed


def plot(result: Any, *figures: str) -> Any:
    """Draw a result with the page's own figures.

    Args:
        result: A problem, a snapshot, a recording or a study's result, or a list or a generator of results.
        *figures: The names of the figures to draw. Without any, you get the usual ones. The error for an
            unknown name lists them all.

    Returns:
        A HoloViews object, which a notebook displays and `holoviews.save` writes to a file.
    """
    for entry in entry_points(group="collapse_lab", name="plot"):
        return entry.load()(result, *figures)
    raise RuntimeError("plots need the installed package: run pip install . in the checkout")


@singledispatch
def describe(result: Any) -> str:
    """Return the summary of a result.

    A class whose wording lives in a higher layer registers it here, and so need not import it.
    """
    return repr(result)


class Displayed(Keyed):
    """Gives a class a summary in notebooks, and `plot()`."""

    def __str__(self) -> str:
        return describe(self)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap; word-break: normal">{html.escape(str(self))}</pre>'

    @public
    def plot(self, *figures: str) -> Any:
        """Draw this with the page's own figures.

        Args:
            *figures: The names of the figures to draw. Without any, you get the usual ones.

        Returns:
            A HoloViews object.
        """
        return plot(self, *figures)

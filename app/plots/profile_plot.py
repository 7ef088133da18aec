"""A plot of profiles, which is a function from a snapshot to curves. The lab does all the rest for it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array, Documented
from collapse_lab.solver.scheme import Fields

MOST_CURVES, MOST_PLOTS = 4, 6
Curves = Callable[[Snapshot, Fields], Any]


@dataclass(frozen=True)
class Plot(Documented):
    """A plot of your own for a `Lab`, with a title, help or a range that you choose.

    Args:
        curves: A function of a `Snapshot` and its `Fields`. It returns a value at each of `fields.r`, or a
            dict of up to four such arrays under their labels.
        title: The card's title. The default is the function's name.
        subtitle: A few words beside the title.
        help_text: The card's help. The default is the function's docstring.
        heights: The ends of the vertical axis. By default it holds the whole run.
        logarithms: Whether the values are logarithms to base 10. They are then shown as such only on the
            logarithmic scale.
    """

    curves: Curves
    title: str = ""
    subtitle: str = ""
    help_text: str = ""
    heights: tuple[float, float] | None = None
    logarithms: bool = False

    def __post_init__(self) -> None:
        if not callable(self.curves):
            raise ValueError(f"plots must be functions of a snapshot and its fields, not {self.curves!r:.40}")

    @property
    def name(self) -> str:
        """The name by which `show` knows this plot."""
        return re.sub(r"\W+", "_", self.title if self._is_nameless else self.curves.__name__) or "plot"

    @property
    def _is_nameless(self) -> bool:
        return not getattr(self.curves, "__name__", "").isidentifier()

    @property
    def card(self) -> dict[str, Any]:
        """What static/js/views/profiles.js needs in order to make this plot's card."""
        return {
            "name": self.name,
            "title": self.title or self.name.replace("_", " "),
            "subtitle": self.subtitle,
            "help": self.help_text or " ".join((self.curves.__doc__ or "").split()),
            "heights": self.heights,
            "logarithms": self.logarithms,
        }

    def columns(self, snapshot: Snapshot, fields: Fields) -> dict[str, Array]:
        """Return the curves by name. A single one has the plot's name, and several add their labels to it."""
        result = self.curves(snapshot, fields)
        curves = result if isinstance(result, Mapping) else {"": result}
        if not 0 < len(curves) <= MOST_CURVES:
            raise ValueError(f"a plot has 1 to {MOST_CURVES} curves, not {len(curves)}")
        columns = {}
        for label, values in curves.items():
            if values is None or np.shape(values) not in ((), fields.r.shape) or np.iscomplexobj(values):
                raise ValueError(
                    f"a curve needs a real number for each of the {len(fields.r)} radii in fields.r"
                )
            columns[f"{self.name} {label}".strip()] = np.full(fields.r.shape, values, float)
        return columns

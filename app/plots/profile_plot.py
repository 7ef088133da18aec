"""A plot is a function from a snapshot to curves. All else about it is done for it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array
from collapse_lab.solver.scheme import Fields

MOST_CURVES, MOST_PLOTS = 4, 6
Curves = Callable[[Snapshot, Fields], Any]


@dataclass(frozen=True)
class Plot:
    """`curves(snapshot, fields)` gives a value at each of `fields.r`, or a dict of up to four such arrays.

    The title and the help default to the function's name and its docstring.
    """

    curves: Curves
    title: str = ""
    subtitle: str = ""
    help_text: str = ""
    heights: tuple[float, float] | None = None  # of the axis; by default it holds the whole run
    logarithms: bool = False  # the values are log₁₀, and are shown as such only on the log scale

    def __post_init__(self) -> None:
        if not callable(self.curves):
            raise ValueError(f"plots must be functions of a snapshot and its fields, not {self.curves!r:.40}")

    @property
    def name(self) -> str:
        """By which `show` knows it."""
        return re.sub(r"\W+", "_", self.title if self._is_nameless else self.curves.__name__) or "plot"

    @property
    def _is_nameless(self) -> bool:
        return not getattr(self.curves, "__name__", "").isidentifier()

    @property
    def card(self) -> dict[str, Any]:
        """For static/js/views/profiles.js."""
        return {
            "name": self.name,
            "title": self.title or self.name.replace("_", " "),
            "subtitle": self.subtitle,
            "help": self.help_text or " ".join((self.curves.__doc__ or "").split()),
            "heights": self.heights,
            "logarithms": self.logarithms,
        }

    def columns(self, snapshot: Snapshot, fields: Fields) -> dict[str, Array]:
        """One curve has the plot's name. Several add their labels to it, behind a space."""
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

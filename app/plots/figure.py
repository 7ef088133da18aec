"""A figure is declared once, as layers of HoloViews elements, and filled with a `Drawing` of plain data.

A notebook gets the filled element. The page gets it empty, rendered once for all visitors, and the browser
fills it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from collapse_lab.solver.common import Array

Columns = Mapping[str, Any]
Range = tuple[float, float]


@dataclass(frozen=True)
class Layer:
    """One kind of mark in a figure. Its `kind` is the name of a HoloViews element."""

    kind: str
    style: Mapping[str, Any]
    label: str = ""  # in the legend
    extras: tuple[str, ...] = ()  # further columns, for tooltips and colours
    tooltips: tuple[tuple[str, str], ...] = ()
    pixels: tuple[int, int] = (2, 2)  # an image's rows and columns, which the browser fills in place
    moves: bool = False  # drawn above the rest, so that it can change without them


@dataclass
class Drawing:
    """What a figure shows. An image's columns are `image` [row, column] and `box` (x, y, width, height)."""

    layers: dict[str, Columns] = field(default_factory=dict)
    x: Range | None = None
    y: Range | None = None
    colours: Range | None = None
    labels: dict[str, str] = field(default_factory=dict)  # of layers, "x", "y", "title" and "colours"
    palette: str | None = None
    ticks: dict[str, list[float]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Figure:
    """The declaration of a figure: its words, its axes and its layers, without any data."""

    name: str
    title: str
    subtitle: str
    help_text: str
    axes: tuple[str, str]
    layers: Mapping[str, Layer]
    log: str = ""  # "x", "y" or "xy"
    fixed_ticks: str = ""  # the axes whose ticks each drawing gives
    has_tiny_heights: bool = False  # so that its ticks are written as 3e-8, and not as 3.000e-8
    usual_layers: tuple[str, ...] = ()  # those that the first frame needs, if not all
    square: bool = False  # the same scale along both axes, and no y axis


def covering(*values: Array | float, log: bool = False, least: float = 0.0) -> Range | None:
    """Return a range with a little room around all the finite values, or None if there are none."""
    everything = np.concatenate([np.empty(0), *map(np.ravel, values)]).astype(float)
    everything = np.log(everything[everything > 0]) if log else everything[np.isfinite(everything)]
    if not len(everything):
        return None
    low, high = everything.min(), everything.max()
    room = max((high - low) / 14, (least - (high - low)) / 2) or max(abs(high) / 10, 1e-12)
    ends = (low - room, high + room)
    return (float(np.exp(ends[0])), float(np.exp(ends[1]))) if log else (float(ends[0]), float(ends[1]))

"""Pinned runs and their colours. A pin keeps its colour when another is taken away.

static/js/site/pins.js does the same for a site.
"""

from typing import Any

from collapse_lab.solver import Problem

from .view import MOST_PINS, View

_COLOURS = range(1, MOST_PINS + 1)


def pins_by_colour(view: View) -> dict[int, Problem]:
    """Return the pins in their order. One whose colour is not given takes the first that is free."""
    given = view.pin_colours[: len(view.pins)]
    colours = (*given, *(colour for colour in _COLOURS if colour not in given))
    return dict(zip(colours, view.pins, strict=False))


def _as_settings(pins: dict[int, Problem]) -> dict[str, Any]:
    is_in_order = [*pins] == [*_COLOURS[: len(pins)]]
    return {"pins": tuple(pins.values()), "pin_colours": () if is_in_order else tuple(pins)}


def with_pin(view: View, problem: Problem) -> dict[str, Any]:
    """Return the settings that add a pin, if it is new and there is a colour for it."""
    pins = pins_by_colour(view)
    free = [colour for colour in _COLOURS if colour not in pins]
    return _as_settings(pins | {free[0]: problem}) if free and problem not in view.pins else {}


def without_pin(view: View, index: int) -> dict[str, Any]:
    """Return the settings that take away the pin at this place in the list."""
    pins = enumerate(pins_by_colour(view).items())
    return _as_settings({colour: pin for place, (colour, pin) in pins if place != index})

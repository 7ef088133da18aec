"""How a visitor looks at the problem."""

from functools import partial
from typing import Any

import param

from app.server import limits
from app.state.parsers import Parser, flag, one_of, several
from solver.model import LIMITS, Limit
from solver.studies import (
    CELLS,
    COUNT,
    DEFAULT_COUNT,
    DEFAULT_GRID_SIDE,
    DEFAULT_REFERENCE_CELLS,
    DIGITS,
    grid_axis,
)

TABS = {
    "collapse": "Collapse",
    "far": "Far away",
    "times": "Several times",
    "convergence": "Convergence",
    "threshold": "Threshold",
    "echoes": "Echoes",
    "map": "Parameter map",
}
DIAGRAMS = {"compactness": "2m/r", "u_tilde": "field", "log_g": "log₁₀ g", "conformal": "Penrose"}
DISCS = {"density": "energy", "u_tilde": "field"}
RIVALS = {"other": "another family", "example1": "a step", "example3": "a pulse", "none": "nothing"}
# What a link can pick out to be shown alone, as in a frame on another page.
SHOWN_PLOTS = {
    "disc": "Disc",
    "diagram": "Space-time",
    "history": "Mass",
    "u_tilde": "Field",
    "g_tilde": "g̃",
    "g": "g",
}
SHOWN_CONTROLS = {
    "transport": "Play bar",
    "status": "Fate",
    "preset": "Preset",
    "amplitude": "Amplitude",
    "steepness": "Steepness",
    "degree": "Degree",
    "cells": "Cells",
}
SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)
MOST_PINS, MOST_TIMES, MOST_ECHOES = 4, 6, 200


def _times(name: str, text: str) -> tuple[float, ...]:
    times = tuple(sorted(set(several(LIMITS["t_end"].parsed, name, text))))
    if len(times) > MOST_TIMES:
        raise ValueError(f"{name} can be {MOST_TIMES} at most")
    return times


def _ends(setting: str, name: str, text: str) -> tuple[float, ...]:
    ends = several(LIMITS[setting].parsed, name, text)
    if len(ends) not in (0, 2):
        raise ValueError(f"{name} must be two numbers, the lowest and the highest")
    if ends:
        grid_axis(setting, ends, 2)
    return ends


def _optional(limit: Limit, name: str, text: str) -> float | None:
    return limit.parsed(name, text) if text.strip() else None


VIEW_PARSERS: dict[str, Parser] = {
    "tab": partial(one_of, TABS),
    **dict.fromkeys(("dark", "present", "log", "limits", "more", "scaling"), flag),
    "diagram": partial(one_of, DIAGRAMS),
    "disc": partial(one_of, DISCS),
    "speed": partial(one_of, SPEEDS),
    "t": partial(_optional, LIMITS["t_end"]),
    "show": partial(several, partial(one_of, (*SHOWN_PLOTS, "compactness", "mass_aspect", *SHOWN_CONTROLS))),
    "times": _times,
    "error_time": partial(_optional, Limit(1e-20, LIMITS["t_end"].high)),
    "reference_cells": Limit(2 * CELLS[-1], limits.MAX_CELLS, whole=True).parsed,
    "digits": DIGITS.parsed,
    "count": Limit(COUNT.low, MOST_ECHOES, whole=True).parsed,
    "rival": partial(one_of, RIVALS),
    "grid": Limit(2, limits.MAX_GRID, whole=True).parsed,
    "amplitudes": partial(_ends, "amplitude"),
    "steepnesses": partial(_ends, "steepness"),
    "lesson": lambda name, text: text[:100],
    "step": Limit(1, 1000, whole=True).parsed,
}


class View(param.Parameterized):
    """Everything but the problem. An empty tuple or None leaves the choice to the page."""

    tab = param.Selector(objects=list(TABS))
    dark = param.Boolean(False)
    present = param.Boolean(False)
    log = param.Boolean(False)
    limits = param.Boolean(False)
    more = param.Boolean(False)
    diagram = param.Selector(objects=list(DIAGRAMS))
    disc = param.Selector(objects=list(DISCS))
    speed = param.Selector(default=1.0, objects=list(SPEEDS))
    t = param.Number(None, doc="Where playback is paused.")
    show = param.Parameter(())
    pins = param.Parameter((), doc="The pinned problems.")
    times = param.Parameter(())
    error_time = param.Number(None)
    reference_cells = param.Integer(DEFAULT_REFERENCE_CELLS)
    digits = param.Integer(int(DIGITS.high))
    scaling = param.Boolean(True)
    count = param.Integer(DEFAULT_COUNT)
    rival = param.Selector(objects=list(RIVALS))
    grid = param.Integer(DEFAULT_GRID_SIDE)
    amplitudes = param.Parameter(())
    steepnesses = param.Parameter(())
    lesson = param.String("")
    step = param.Integer(1)

    def change(self, **values: Any) -> None:
        """Scaling needs every digit, so each of the two settings gives way to the other."""
        if values.get("scaling"):
            values["digits"] = int(DIGITS.high)
        elif values.get("digits", DIGITS.high) < DIGITS.high:
            values["scaling"] = False
        self.param.update(**values)


View.grid = min(DEFAULT_GRID_SIDE, limits.MAX_GRID)
DEFAULTS = {name: getattr(View, name) for name in (*VIEW_PARSERS, "pins")}

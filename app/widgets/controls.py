"""Every labelled input of the page, and what each shows. templates/parts.html makes them HTML."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from app.server import limits
from app.state.parsers import PROBLEM_PARSERS, text_of
from app.state.settings import preset_name
from app.state.view import MOST_ECHOES, MOST_PINS, MOST_TIMES, RIVALS, VIEW_PARSERS
from app.widgets.context import Context, Shown
from solver import preset
from solver.model import FIELD_CONVENTIONS, FIELD_SYMBOLS, OPEN_SPACE, describe_data, describe_mesh


@dataclass(frozen=True)
class Control:
    kind: str  # slider, entry, wide, select or switch
    label: str
    help_text: str
    options: Mapping[str, str] = field(default_factory=dict)


_PRESETS = {
    "shell": "A falling shell",
    "example1": "Example 1: step",
    "example2": "Example 2: slope",
    "example3": "Example 3: pulse",
    "dispersal": "Dispersal",
    "pulse": "Shell, fixed inflow",
}
_PROFILES = {
    "tanh": "step (tanh)",
    "gaussian": "pulse (Gaussian)",
    "formula": "formula",
    "drawing": "draw it",
}
_FAMILY_FORMULAS = {"tanh": "A tanh(s (r - c))", "gaussian": "A r^2 exp(-s^2 (r - c)^2)"}
_ENDS = "The lowest and the highest, with a space between. Leave it empty for a default."
CONTROLS = {
    "preset": Control(
        "select", "Preset", "A falling shell, the paper's three examples, and a pulse too weak to collapse."
    ),
    "amplitude": Control(
        "slider", "Amplitude A", "The field's strength. Weak fields disperse; strong ones collapse."
    ),
    "steepness": Control(
        "slider", "Steepness s", "One over the profile's width. A steeper profile holds more energy."
    ),
    "degree": Control(
        "slider", "Degree k", "The degree of the polynomials in each cell. Higher is more accurate."
    ),
    "cells": Control(
        "slider", "Cells N", "The number of equal cells, which an adaptive mesh then splits as needed."
    ),
    "adaptive": Control(
        "switch", "Adaptive mesh", "Split and merge cells while running, to keep the horizon resolved."
    ),
    "profile": Control(
        "select", "Profile", "The shape of the initial field: a step, a pulse, a formula or your drawing."
    ),
    "formula": Control(
        "wide", "Formula in r", "Use r, A, s, c, b, exp, sech and the like, and name values as in '; w=2'."
    ),
    "columns": Control(
        "entry", "Columns", "The table's radius and field, by name or number, as in r,phi or 1,3."
    ),
    "field": Control("select", "It gives", "Which field the profile and the inflow give.", FIELD_CONVENTIONS),
    "center": Control("slider", "Center c", "The radius at which the step or the pulse starts."),
    "radius": Control(
        "slider", "Radius b", "The outer boundary, where the mass is measured; if open, the plots' range."
    ),
    "open": Control(
        "switch", "Open boundary", "Continue the data and the solution beyond b, out to infinity."
    ),
    "inflow": Control(
        "wide", "Inflow at b", "u at the boundary: a number or a formula in t. Empty keeps its first value."
    ),
    "t_end": Control("slider", "End time", "How long the run lasts, in Bondi time."),
    "tolerance": Control(
        "entry", "Tolerance", "The adaptive mesh's accuracy, here and in the labs: 1e-10 to 1e-3."
    ),
    "log": Control("switch", "Log scale for g and g̃", "Shows how far they fall inside a horizon."),
    "limits": Control("switch", "Limiting profiles", "Where g and g̃ end up if all the mass falls in."),
    "more": Control("switch", "Also plot 2m/r and m(r)", "The compactness and the enclosed mass."),
    "times": Control(
        "entry", "Times", f"Up to {MOST_TIMES} times, separated by spaces. Leave it empty for a default."
    ),
    "error_time": Control("entry", "At time", "When the errors are measured; the paper has 0.5."),
    "reference_cells": Control(
        "entry", "Reference N", f"Up to {limits.MAX_CELLS} cells. The paper uses 6400."
    ),
    "digits": Control("entry", "Digits", "How far to narrow the bracket: 1 to 13 digits."),
    "scaling": Control("switch", "Measure γ and Δ", "The whole experiment; it needs 13 digits."),
    "count": Control(
        "entry", "Echoes", f"How many to compute, up to {MOST_ECHOES}. The zoom then repeats the last two."
    ),
    "rival": Control(
        "select", "Compare with", "Other initial data, whose echoes are laid over these.", RIVALS
    ),
    "grid": Control("entry", "Grid", f"Runs along each axis, up to {limits.MAX_GRID}."),
    "amplitudes": Control("entry", "Amplitudes", _ENDS),
    "steepnesses": Control("entry", "Steepnesses", _ENDS),
    "picker": Control(
        "select", "Run", "Choose a run to watch in the main view. Clicking its point does the same."
    ),
    "lesson": Control(
        "select", "Lesson", "Each step sets the controls, says what to watch and asks a question."
    ),
}
# Each lab chooses some settings for itself, and hides their controls.
_OWN_MESH = ("degree", "cells", "adaptive", "t_end")
HIDDEN_IN_TAB = {
    "far": (*_OWN_MESH, "open", "inflow"),
    "convergence": (*_OWN_MESH, "tolerance"),
    "threshold": (*_OWN_MESH, "amplitude"),
    "echoes": (*_OWN_MESH, "amplitude"),
    "map": (*_OWN_MESH, "amplitude", "steepness"),
}


class Controls:
    def __init__(self, context: Context) -> None:
        self._context, self._settings, self._view = context, context.settings, context.view
        context.actions |= {"pin": self._pin, "unpin": self._unpin, "remedy": self._remedy}

    def set(self, name: str, text: str) -> None:
        """Take what was typed into a control, or show beside it why not."""
        context = self._context
        try:
            if name == "preset":
                context.start_with(preset(text))
            elif name in VIEW_PARSERS:
                context.errors.pop(name, None)
                self._view.change(
                    **{name: VIEW_PARSERS[name](CONTROLS[name].label if name in CONTROLS else name, text)}
                )
            elif name in PROBLEM_PARSERS:
                context.errors.clear()
                self._settings.change(context.refuser(name), **{name: PROBLEM_PARSERS[name](name, text)})
                if name == "profile":
                    context.cue(0 if text == "drawing" else None)
        except ValueError as error:
            context.errors[name] = str(error)

    def _remedy(self, request: Any) -> None:
        setting, value = json.loads(request["value"])
        self._settings.change(self._context.notify, **(OPEN_SPACE if setting == "open" else {setting: value}))

    def _pin(self, request: Any) -> None:
        if self._settings.problem not in self._view.pins:
            self._view.pins = (*self._view.pins, self._settings.problem)[:MOST_PINS]

    def _unpin(self, request: Any) -> None:
        self._view.pins = tuple(
            pin for index, pin in enumerate(self._view.pins) if index != int(request["value"])
        )

    def _problem_states(self) -> dict[str, dict[str, Any]]:
        problem, spans = self._settings.problem, self._settings.spans
        states: dict[str, dict[str, Any]] = {
            name: {"text": text_of(getattr(problem, name)), "span": spans.get(name)}
            for name in PROBLEM_PARSERS
        }
        for name in ("steepness", "center"):
            states[name]["disabled"] = not problem.uses(name)
        known = preset_name(problem)
        states["preset"] = {
            "text": known or "",
            "options": _PRESETS | ({} if known else {"": "Your own settings"}),
        }
        states["profile"]["options"] = _PROFILES | ({"table": "table"} if problem.table else {})
        states["formula"] |= {
            "text": problem.formula or _FAMILY_FORMULAS.get(problem.profile, ""),
            "hidden": bool(problem.drawing),
        }
        states["inflow"] |= {
            "placeholder": f"as at t = 0, in {FIELD_SYMBOLS[problem.field]}'s units",
            "hidden": problem.open,
        }
        return states

    def show(self, shown: Shown) -> None:
        view, errors = self._view, self._context.errors
        states = self._problem_states()
        states |= {name: {"text": text_of(getattr(view, name))} for name in VIEW_PARSERS}
        for name in HIDDEN_IN_TAB.get(view.tab, ()):
            states[name]["hidden"] = True
        shown |= {
            f"control {name}": state | {"error": errors.get(name, "")} for name, state in states.items()
        }
        shown["pins"] = [
            {
                "label": f"✕ A={pin.amplitude:.4g} s={pin.steepness:.3g} k={pin.degree} N={pin.cells}",
                "help": f"Unpin {describe_data(pin)}; {describe_mesh(pin)}.",
            }
            for pin in view.pins
        ]
        shown["button pin"] = {"disabled": len(view.pins) == MOST_PINS}

"""Every labelled input of the page, and what each shows. templates/parts.html makes them HTML."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import param

from solver import preset
from solver.model import FIELD_CONVENTIONS, FIELD_SYMBOLS, OPEN_SPACE, describe_data, describe_mesh

from ..state.parameters import PRESET_LABELS, PROBLEM_PARSERS, ProblemSettings
from ..state.parsers import one_of, text_of
from ..state.settings import preset_name
from ..state.view import MAP_VIEWS, MOST_PINS, RIVALS, VIEW_PARSERS, View
from .context import Context, Shown


@dataclass(frozen=True)
class Control:
    kind: str  # slider, entry, wide, select or switch
    label: str
    help_text: str
    options: Mapping[str, str] = field(default_factory=dict)


_PROFILES = {
    "tanh": "step (tanh)",
    "gaussian": "pulse (Gaussian)",
    "formula": "formula",
    "drawing": "draw it",
}
_FAMILY_FORMULAS = {"tanh": "A tanh(s (r - c))", "gaussian": "A r^2 exp(-s^2 (r - c)^2)"}
_OPTIONS = {"field": FIELD_CONVENTIONS, "rival": RIVALS, "map": MAP_VIEWS}
_BOUNDARIES: dict[str, tuple[str, dict[str, Any]]] = {
    "fixed": ("fixed inflow", {"open": False, "mirror": False}),
    "open": ("open space", OPEN_SPACE),
    "mirror": ("a mirror", {"mirror": True, "inflow": None}),
}
_KINDS = {"formula": "wide", "inflow": "wide", "lesson": "select"}


def _control(declared: Any) -> Control:
    kind = "slider" if getattr(declared, "softbounds", None) else _KINDS.get(declared.name, "entry")
    if isinstance(declared, param.Boolean | param.Selector):
        kind = "switch" if isinstance(declared, param.Boolean) else "select"
    return Control(kind, declared.label, declared.doc, _OPTIONS.get(declared.name, {}))


CONTROLS = {
    **{name: _control(each.param[name]) for each in (ProblemSettings, View) for name in each.param},
    "columns": Control(
        "entry", "Columns", "The table's radius and field, by name or number, as in r,phi or 1,3."
    ),
    "boundary": Control(
        "select",
        "At b",
        "The paper's fixed inflow; open space, out to infinity; or a mirror, which keeps all the mass in.",
        {name: label for name, (label, _) in _BOUNDARIES.items()},
    ),
    "picker": Control(
        "select", "Run", "Choose a run to watch in the main view. Clicking its point does the same."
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
            elif name == "boundary":
                context.errors.clear()
                self._settings.change(
                    context.refuser(name), **_BOUNDARIES[one_of(_BOUNDARIES, name, text)][1]
                )
            elif name == "t":
                context.paused_at = self._view.t = VIEW_PARSERS[name](name, text)
            elif name in VIEW_PARSERS:
                context.errors.pop(name, None)
                self._view.change(**{name: VIEW_PARSERS[name](CONTROLS[name].label, text)})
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
            "options": PRESET_LABELS | ({} if known else {"": "Your own settings"}),
        }
        states["profile"]["options"] = _PROFILES | ({"table": "table"} if problem.table else {})
        states["formula"] |= {
            "text": problem.formula or _FAMILY_FORMULAS.get(problem.profile, ""),
            "hidden": bool(problem.drawing),
        }
        states["inflow"] |= {
            "placeholder": f"as at t = 0, in {FIELD_SYMBOLS[problem.field]}'s units",
            "hidden": problem.open or problem.mirror,
        }
        states["boundary"] = {"text": "open" if problem.open else "mirror" if problem.mirror else "fixed"}
        return states

    def show(self, shown: Shown) -> None:
        view, errors = self._view, self._context.errors
        states = self._problem_states()
        states |= {name: {"text": text_of(getattr(view, name))} for name in VIEW_PARSERS}
        for name in HIDDEN_IN_TAB.get(view.tab, ()):
            states[name]["hidden"] = not (name == "steepness" and view.map == "staircase")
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

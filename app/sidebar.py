"""The controls of the problem and of the main view."""

import math
from collections.abc import Callable
from typing import Any

from app import host, wording
from app.context import Context
from app.controls import FAMILY_SLIDERS, MOST_PINS, PROBLEM_PARSERS, SLIDERS, preset_name
from app.links import text_of
from app.widgets import Field, Upload, box, button
from solver import Problem, preset, read_table
from solver.problem import LIMITS
from solver.profiles.table_file import MAX_FILE_BYTES

_PRESETS = {
    "example1": "Example 1: step",
    "example2": "Example 2: slope",
    "example3": "Example 3: pulse",
    "dispersal": "Dispersal",
}
_FAMILY_FORMULAS = {"tanh": "A tanh(s (r - c))", "gaussian": "A r^2 exp(-s^2 (r - c)^2)"}
_FIELDS = {
    "amplitude": (
        "slider",
        "Amplitude A",
        "The field's strength. Weak fields disperse; strong ones collapse.",
    ),
    "steepness": (
        "slider",
        "Steepness s",
        "One over the profile's width. A steeper profile holds more energy.",
    ),
    "degree": ("slider", "Degree k", "The degree of the polynomials in each cell. Higher is more accurate."),
    "cells": (
        "slider",
        "Cells N",
        "The number of equal cells, which an adaptive mesh then splits as needed.",
    ),
    "adaptive": (
        "switch",
        "Adaptive mesh",
        "Split and merge cells while running, to keep the horizon resolved.",
    ),
    "profile": ("select", "Profile", "The shape of the initial field: a step, a pulse, or your own."),
    "formula": (
        "wide",
        "Formula for ũ₀(r)",
        "Use r, A, s, c, b, pi, ^, exp, sech, tanh and the like; then Enter.",
    ),
    "center": ("slider", "Center c", "The radius at which the step or the pulse starts."),
    "radius": ("slider", "Radius b", "The outer boundary, where the mass is measured."),
    "t_end": ("slider", "End time", "How long the run lasts, in Bondi time."),
    "tolerance": ("entry", "Tolerance", "The adaptive mesh's accuracy, here and in the labs: 1e-10 to 1e-3."),
}
_MAIN_SLIDERS = ("amplitude", "steepness", "degree", "cells")


class ProblemControls:
    def __init__(self, context: Context) -> None:
        self._context, self._settings = context, context.settings
        self.preset = Field(
            lambda name: context.restart_with(preset(name)),
            kind="select",
            label="Preset",
            help_text="The paper's three examples, and a pulse too weak to collapse.",
        )
        self._fields = {name: self._field(name) for name in _FIELDS}
        self._table = Upload(
            self._read_table,
            label="Upload a table of r and ũ…",
            help_text="A text file with two columns. It is interpolated, and the amplitude scales it.",
            max_bytes=min(MAX_FILE_BYTES, host.MAX_UPLOAD_BYTES),
        )
        self._own_data: tuple[Any, ...] = ()
        self._own_amplitudes: tuple[float, float, float] = (0, 2, 0.01)
        self.sliders = box("stack sliders", *(self._fields[name] for name in _MAIN_SLIDERS))
        self.adaptive = self._fields["adaptive"]
        others = [field for name, field in self._fields.items() if name not in (*_MAIN_SLIDERS, "adaptive")]
        self.data = box("stack", *others[:2], self._table, *others[2:])
        self._settings.param.watch(lambda event: self._show(), "problem", onlychanged=False)
        self._show()

    def _field(self, name: str) -> Field:
        def received(text: str) -> None:
            self._settings.change(field.refuse, **{name: PROBLEM_PARSERS[name](name, text)})

        kind, label, help_text = _FIELDS[name]
        field = Field(received, kind=kind, label=label, help_text=help_text)
        return field

    def _read_table(self, content: bytes) -> None:
        refuse = self._table.refuse
        self._context.errands.start(
            "table",
            lambda: read_table(content),
            lambda table: self._settings.change(refuse, table=table),
            refuse,
        )

    def _spans(self, problem: Problem) -> dict[str, Any]:
        if (own_data := (problem.formula, problem.table)) != self._own_data:
            self._own_data, reach = own_data, 2.5 * (problem.amplitude or 1)
            step = 10.0 ** math.floor(math.log10(max(reach, 1e-12)) - 2)
            self._own_amplitudes = (0, min(reach, LIMITS["amplitude"].high), step)
        own = FAMILY_SLIDERS["tanh"] | {"amplitude": self._own_amplitudes}
        return SLIDERS | FAMILY_SLIDERS.get(problem.profile, own) | {"center": (0, problem.radius, 0.05)}

    def _show(self) -> None:
        problem: Problem = self._settings.problem
        name = preset_name(problem)
        options = [list(pair) for pair in _PRESETS.items()] + ([] if name else [["", "Your own settings"]])
        self.preset.show(options=options, text=name or "", error="")
        self._table.error = ""
        spans = self._spans(problem)
        profiles = dict.fromkeys(("tanh", "gaussian", "formula", problem.profile))
        self._fields["profile"].show(options=[[profile, profile] for profile in profiles])
        for name, field in self._fields.items():
            value = getattr(problem, name)
            field.show(
                text=_FAMILY_FORMULAS.get(problem.profile, "") if value is None else text_of(value),
                span=list(spans.get(name, ())),
                enabled=name not in ("steepness", "center") or problem.uses(name),
                error="",
            )


def view_controls(context: Context, unzoom: Callable[[], None]) -> Any:
    view, settings = context.view, context.settings

    def pin() -> None:
        if settings.problem not in view.pins:
            view.pins = (*view.pins, settings.problem)[:MOST_PINS]

    def unpin_button(problem: Problem) -> Any:
        def unpin() -> None:
            view.pins = tuple(other for other in view.pins if other != problem)

        label = f"✕ A={problem.amplitude:.4g} s={problem.steepness:.3g} k={problem.degree} N={problem.cells}"
        # A description is Markdown, in which a formula's * and [] would not stay text.
        family = wording.data(problem).replace(problem.formula or problem.profile, problem.profile)
        return button(label, f"Unpin {family}; {wording.mesh(problem)}.", unpin)

    def show_pins() -> None:
        pin_button.disabled = len(view.pins) == MOST_PINS
        pinned.param.update(objects=[unpin_button(problem) for problem in view.pins], visible=bool(view.pins))

    pin_button = button("Pin this run", f"Keep up to {MOST_PINS} runs as ghosts to compare with.", pin)
    pinned = box("stack")
    context.follow(show_pins, "pins")
    return box(
        "stack",
        context.view_field(
            "log", "switch", "Log scale for g and g̃", "Shows how far they fall inside a horizon."
        ),
        context.view_field(
            "limits", "switch", "Limiting profiles", "Where g and g̃ end up if all the mass falls in."
        ),
        context.view_field(
            "more", "switch", "Also plot 2m/r and m(r)", "The compactness and the enclosed mass."
        ),
        box("pair", pin_button, button("Reset zoom", "Scroll over a plot to zoom, and drag to pan.", unzoom)),
        pinned,
    )

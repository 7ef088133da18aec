"""Warnings in the page's terms: a setting is named by its label, and a remedy is a button where it can be."""

import re
from collections.abc import Sequence
from typing import Any

from typing_extensions import override

from collapse_lab.solver.model import SETTINGS, Adjustment, Choice, Remedy, Terms, capitalised, listed

from .parameters import BOUNDARIES, BOUNDARY_LABEL, PRESET_LABELS

_ADVICE = {
    "momentum": "if that is wrong, write -Pi, Pi/a or -Pi/a in the box Momentum",
    "columns": "choose the radius and the field in the box Columns, as in 1,2",
    "field": "choose the convention under “It gives”",
    "t_end": "choose a later end time",
}
# For these changes there are better words than those that `_instruction` puts together.
_INSTRUCTIONS = {
    ("open", True): "use open space",
    ("open", False): "use a fixed inflow",
    ("mirror", True): "use a mirror",
    ("adaptive", True): "rerun adaptively",
    ("adaptive", False): "use a uniform mesh",
    ("mirror", False): "use a fixed inflow",
    ("dt", None): "let the solver choose the step",
    ("slice", "cone"): "give the data on the light cone",
    ("slice", "areal"): "use an areal slice",
}


def _instruction(name: str, value: Any) -> str:
    if name == "preset":
        return f"open the preset “{PRESET_LABELS[value]}”"
    if name in ("formula", "momentum", "potential") and value:
        return f"rewrite the {name}"
    if special := _INSTRUCTIONS.get((name, value)):
        return special
    if not value:
        return f"take the {name.removeprefix('field_')} away"
    symbol = SETTINGS[name].symbol
    return f"use {f'{symbol} =' if symbol else name} {PAGE_TERMS.value(name, value)}"


class PageTerms(Terms):
    """Words warnings with the labels of the page's controls."""

    @override
    def name(self, setting: str) -> str:
        return f"“{SETTINGS[setting].label}”" if setting in SETTINGS else setting

    @override
    def value(self, setting: str, value: Any) -> str:
        if isinstance(choice := SETTINGS[setting].type, Choice):
            return choice.labels[value]
        if value is None or isinstance(value, bool):
            return {None: "none", True: "on", False: "off"}[value]
        if isinstance(value, int | float):
            return f"{value:.6g}"
        return f"{value:.60}" if isinstance(value, str) else "your own"

    def sentence(self, text: str) -> str:
        """Also label the setting with which a refusal starts, which may be a plain word such as slice."""
        return super().sentence(re.sub(r"^[a-z]+(?= must )", lambda found: self.name(found[0]), text))

    def adjustments(self, changes: Sequence[Adjustment]) -> list[str]:
        """Word the boundary's two switches as the one menu that they are on the page."""
        phrases = super().adjustments([each for each in changes if each.setting not in BOUNDARIES])
        if switches := [each for each in changes if each.setting in BOUNDARIES]:
            before = next((each.setting for each in switches if each.before), "fixed")
            after = next((each.setting for each in switches if each.after), "fixed")
            phrases.insert(0, f"“{BOUNDARY_LABEL}” from {BOUNDARIES[before][0]} to {BOUNDARIES[after][0]}")
        return phrases

    @override
    def advice(self, setting: str) -> str:
        return _ADVICE[setting]

    @override
    def remedy(self, remedy: Remedy) -> str:
        return ""  # it is a button

    def button(self, remedy: Remedy) -> str:
        """Return the label of a remedy's button."""
        return capitalised(listed([_instruction(*change) for change in remedy.changes.items()]))


PAGE_TERMS = PageTerms()

"""Warnings in the page's terms: a remedy is a button where it can be, and otherwise names a control."""

from dataclasses import replace

from collapse_lab.solver.model import LabWarning

from ..state.parsers import text_of
from .messages import Remedy, ShownWarning

_BUTTONS = {
    "open": "Use open space",
    "adaptive": "Rerun adaptively",
    "preset": "Open the preset {}",
    "twist": "Take the twist away",
    "field_mass": "Take the mass away",
    "slice": "Use an {} slice",
    "radius": "Use b = {:g}",
    "degree": "Use degree {}",
    "tolerance": "Use tolerance {:g}",
}
_CONTROLS = {
    "amplitude": "lower the amplitude",
    "momentum": "if that is wrong, write -Pi, Pi/a or -Pi/a in the box Momentum",
    "columns": "choose the radius and the field in the box Columns, as in 1,2",
    "field": "choose the convention under “It gives”",
    "t_end": "choose a later end time",
}


def in_words(warning: LabWarning) -> str:
    unpressable = tuple(remedy for remedy in warning.remedies if remedy.value is None)
    return replace(warning, remedies=unpressable).worded(lambda remedy: _CONTROLS[remedy.setting])


def _button(setting: str, value: object) -> Remedy:
    order = ("boundary", "open") if setting == "open" else (setting, text_of(value))
    return Remedy(_BUTTONS[setting].format(value), *order)


def shown(*warnings: LabWarning | None) -> list[ShownWarning]:
    return [
        ShownWarning(
            each.kind, in_words(each), each.quiet, [_button(*r) for r in each.remedies if r.value is not None]
        )
        for each in filter(None, warnings)
    ]

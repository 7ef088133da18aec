"""Warnings in the page's terms: a remedy is a button where it can be, and otherwise names a control."""

import html
import json
from collections.abc import Iterable
from dataclasses import replace

from solver.model import LabWarning, Refusal, Remedy

_BUTTONS = {
    "open": "Use open space",
    "adaptive": "Rerun adaptively",
    "radius": "Use b = {:g}",
    "degree": "Use degree {}",
    "tolerance": "Use tolerance {:g}",
}
_CONTROLS = {
    "columns": "choose the radius and the field in the box Columns, as in 1,2",
    "field": "choose the convention under “It gives”",
    "t_end": "choose a later end time",
}


def _in_words(warning: LabWarning) -> str:
    unpressable = tuple(remedy for remedy in warning.remedies if remedy.value is None)
    return replace(warning, remedies=unpressable).worded(lambda remedy: _CONTROLS[remedy.setting])


def describe_refusal(error: ValueError) -> str:
    return _in_words(error.warning) if isinstance(error, Refusal) else str(error)


def _button(remedy: Remedy) -> str:
    order, label = json.dumps(list(remedy)), _BUTTONS[remedy.setting].format(remedy.value)
    return f'<button data-action="remedy" value="{html.escape(order)}">{label}</button>'


def warnings_html(warnings: Iterable[LabWarning], *, buttons: bool = True) -> str:
    """Each remedy is offered once, however many warnings it would end."""
    offered, paragraphs = set[Remedy](), []
    for warning in warnings:
        fresh = [
            each for each in warning.remedies if buttons and each.value is not None and each not in offered
        ]
        offered.update(fresh)
        paragraphs.append(
            f'<p class="warning {"muted" if warning.quiet else "problem"}" data-kind="{warning.kind}">'
            f"<span>{html.escape(_in_words(warning))}</span>{''.join(map(_button, fresh))}</p>"
        )
    return "".join(paragraphs)

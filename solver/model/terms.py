"""Warnings in the terms of whoever reads them.

These are Python's; the page and the command have their own.
"""

import re
from collections.abc import Sequence
from typing import Any

from .warnings import OWN_CHOICE, Adjustment, LabWarning, Remedy

# A name such as field_mass, unless it is inside quotes: that is the user's own text.
_IDENTIFIER = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\b([a-z]+(?:_[a-z]+)+)\b""")
_ADVICE = {
    "columns": "choose the radius and the field with the argument columns of read_table",
    "field": "choose the convention with the argument field",
    "momentum": "if that is wrong, use momentum='-Pi', 'Pi/a' or '-Pi/a'",
    "t_end": "run for longer with a later t_end",
}


def listed(parts: list[str]) -> str:
    """Join phrases as "a, b and c"."""
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]


def capitalised(text: str) -> str:
    """Make the first letter a capital. Unlike `str.capitalize`, this leaves the others alone."""
    return text[:1].upper() + text[1:]


class Terms:
    """How a Python user names settings, values and remedies."""

    def name(self, setting: str) -> str:
        """Return the name of a setting. Any other word stays as it is."""
        return setting

    def value(self, setting: str, value: Any) -> str:
        """Write a setting's value as this reader would give it."""
        return f"{value!r:.60}"

    def advice(self, setting: str) -> str:
        """Return a remedy for which the user has to choose the value."""
        return _ADVICE[setting]

    def remedy(self, remedy: Remedy) -> str:
        """Return a remedy as an instruction, or nothing if it is offered in some other way."""
        if remedy.setting == "preset":
            return f"start from preset({remedy.value!r})"
        return f"use {listed([f'{name}={value!r}' for name, value in remedy.changes.items()])}"

    def sentence(self, text: str) -> str:
        """Translate the names of settings in a sentence or in an error's message."""
        return _IDENTIFIER.sub(lambda found: self.name(found[1]) if found[1] else found[0], text)

    def adjustments(self, changes: Sequence[Adjustment]) -> list[str]:
        """Return a phrase for each of the settings that had to change."""
        return [
            f"{self.name(each.setting)} from {self.value(each.setting, each.before)} "
            f"to {self.value(each.setting, each.after)}"
            for each in changes
        ]

    def warning(self, warning: LabWarning) -> str:
        """Return the whole of a warning: its sentence, what has changed, and what can be done."""
        sentences = [self.sentence(warning.sentence)]
        if warning.adjustments:
            sentences.append(f"This changes {listed(self.adjustments(warning.adjustments))}.")
        offered = (
            self.advice(each.setting) if each.value is OWN_CHOICE else self.remedy(each)
            for each in warning.remedies
        )
        if remedies := ", or ".join(filter(None, offered)):
            sentences.append(f"{capitalised(remedies)}.")
        return " ".join(sentences)


PYTHON_TERMS = Terms()

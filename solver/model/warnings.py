"""Warnings as data. The page, the command and Python each word the remedies in their own terms."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple


class Concern(StrEnum):
    CUT_OFF = "cut_off"
    BOUNDARY = "boundary"
    READING = "reading"  # of a table or a formula
    IDLE_SETTING = "idle_setting"
    UNRESOLVED = "unresolved"
    STOPPED = "stopped"
    UNSETTLED = "unsettled"
    MATTER = "matter"  # for which a study means nothing
    TRAPPED = "trapped"  # from the start


class Remedy(NamedTuple):
    setting: str
    value: Any = None  # None where only the user can choose


WEAKER = Remedy("amplitude")


@dataclass(frozen=True)
class LabWarning:
    kind: Concern
    sentence: str
    remedies: tuple[Remedy, ...] = ()  # any one will do
    quiet: bool = False  # worth knowing, but no cause for alarm

    def worded(self, phrase: Callable[[Remedy], str]) -> str:
        remedies = ", or ".join(map(phrase, self.remedies))
        return f"{self.sentence} {remedies[0].upper()}{remedies[1:]}." if remedies else self.sentence


class Refusal(ValueError):
    """Bad input that a setting can mend."""

    def __init__(self, warning: LabWarning) -> None:
        super().__init__(warning)
        self.warning = warning

    def __str__(self) -> str:
        return self.warning.worded(
            lambda remedy: (
                f"choose with the argument {remedy.setting}"
                if remedy.value is None
                else f"use {remedy.setting}={remedy.value!r}"
            )
        )


class TrappedData(Refusal):
    """Data that are too strong to have a first cone."""

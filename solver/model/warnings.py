"""Warnings as data.

terms.py words them for Python, and the page and the command each do so in their own way.
"""

from dataclasses import dataclass
from enum import Enum, IntEnum, StrEnum
from typing import Any, NamedTuple


class Concern(StrEnum):
    """What a warning is about."""

    CUT_OFF = "cut_off"  # data beyond the boundary are left out
    BOUNDARY = "boundary"
    READING = "reading"  # how a table or a formula was understood
    ASSUMPTION = "assumption"  # about something that the data do not determine
    IDLE_SETTING = "idle_setting"  # one that has no effect
    ADJUSTED = "adjusted"  # a change has changed other settings, or has kept them
    CONFLICT = "conflict"  # settings that do not go together
    UNRESOLVED = "unresolved"
    LONG_STEP = "long_step"  # a fixed time step is not stable
    STOPPED = "stopped"
    UNSETTLED = "unsettled"  # the black hole is still growing
    MATTER = "matter"  # a study means nothing for this matter
    TRAPPED = "trapped"  # the data are trapped from the start


class _Unstated(Enum):
    OWN_CHOICE = "the user's own choice"


OWN_CHOICE = _Unstated.OWN_CHOICE  # in place of a value that only the user can choose


class Remedy(NamedTuple):
    """A change that ends a warning or a refusal. The setting "preset" stands for starting afresh from one."""

    setting: str
    value: Any = OWN_CHOICE
    also: tuple[tuple[str, Any], ...] = ()  # further settings that must change with it

    @property
    def changes(self) -> dict[str, Any]:
        return {self.setting: self.value, **dict(self.also)}


USE_OPEN_SPACE = Remedy("open", True)


class Importance(IntEnum):
    """How much an adjustment can surprise the one who asked for the change."""

    IMPLIED = 0  # it is what was meant, as when a formula selects the profile "formula"
    NEW_START = 1  # new data bring a value of their own, such as a table its radius
    LOSS = 2  # a choice is dropped, such as the mirror


class Adjustment(NamedTuple):
    """A setting that had to change because another did."""

    setting: str
    before: Any
    after: Any
    reason: str  # a full sentence
    importance: Importance


@dataclass(frozen=True)
class LabWarning:
    """Something that the user should know about a problem or a result."""

    kind: Concern
    sentence: str  # it names a setting as Python does, and each caller translates that
    remedies: tuple[Remedy, ...] = ()  # any one will do
    quiet: bool = False  # it is worth knowing, but no cause for alarm
    adjustments: tuple[Adjustment, ...] = ()  # for which the sentence is the reason

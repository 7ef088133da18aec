"""The types of value that a setting can have, beside the numbers of limits.py.

Each type checks a value from Python, reads one from the text of a flag, a link or a box, and says in words
what it allows. Its errors are ValueErrors that start with the name of the setting.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..common.typed_numbers import split_list
from .boundaries.driven import INFLOW_LIMIT, inflow_from_text
from .limits import ANY, Limit
from .profiles.table import Table

_YES, _NO = ("", "1", "true", "yes", "on"), ("0", "false", "no", "off")


class ValueType(Protocol):
    """What every type of value can do. Each error starts with the setting's name."""

    @property
    def allowed(self) -> str: ...

    def checked(self, name: str, value: Any) -> Any:
        """Return a value from Python in its plain form, or raise a ValueError."""

    def parsed(self, name: str, text: str) -> Any:
        """Return the value that a text stands for, or raise a ValueError."""


@dataclass(frozen=True)
class Choice:
    """One of a few names, each with a label for the page's menu."""

    labels: Mapping[str, str]

    @property
    def allowed(self) -> str:
        return f"one of {', '.join(self.labels)}"

    def checked(self, name: str, value: Any) -> str:
        if value not in tuple(self.labels):
            raise ValueError(f"{name} must be {self.allowed}, not {value!r:.40}")
        return str(value)

    parsed = checked


class Switch:
    """A setting that is on or off."""

    allowed = "True or False"

    def checked(self, name: str, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValueError(f"{name} must be {self.allowed}, not {value!r:.40}")
        return value

    def parsed(self, name: str, text: str) -> bool:
        if text.lower() not in (*_YES, *_NO):
            raise ValueError(f"{name} must be 1 or 0, not {text!r:.40}")
        return text.lower() in _YES


@dataclass(frozen=True)
class Text:
    """A formula, or None. The part of the problem that uses it checks what it says."""

    allowed: str
    blank_means_none: bool = False

    def checked(self, name: str, value: Any) -> str | None:
        if not isinstance(value, str | None):
            raise ValueError(f"{name} must be {self.allowed}, not {value!r:.40}")
        return value

    def parsed(self, name: str, text: str) -> str | None:
        return (text.strip() or None) if self.blank_means_none else text


@dataclass(frozen=True)
class Numbers:
    """A list of numbers, or None."""

    allowed: str

    def checked(self, name: str, value: Any) -> tuple[float, ...] | None:
        try:
            return None if value is None else tuple(np.array(value, float).reshape(len(value)).tolist())
        except (TypeError, ValueError):
            raise ValueError(f"{name} must be a list of numbers") from None

    def parsed(self, name: str, text: str) -> tuple[float, ...]:
        return tuple(ANY.parsed(name, part) for part in split_list(text))


@dataclass(frozen=True)
class NumberOrNone:
    """A number within a limit, or None. An empty text stands for None."""

    limit: Limit

    @property
    def allowed(self) -> str:
        return f"{self.limit.allowed}, or None"

    def checked(self, name: str, value: Any) -> float | None:
        return None if value is None else self.limit.checked(name, value)

    def parsed(self, name: str, text: str) -> float | None:
        return self.limit.parsed(name, text) if text.strip() else None


class Tabulated:
    """A `Table`, or None. It comes from a file, and cannot be typed."""

    allowed = "a Table"

    def checked(self, name: str, value: Any) -> Table | None:
        if not isinstance(value, Table | None):
            raise ValueError(f"{name} must be {self.allowed}, not {value!r:.40}")
        return value

    def parsed(self, name: str, text: str) -> Table:
        raise ValueError(f"{name} must be read from a file")


class Inflow:
    """A number, a formula in t, a Python function of t, or None."""

    allowed = f"{INFLOW_LIMIT.allowed}, a formula in t, or a Python function of t"

    def checked(self, name: str, value: Any) -> float | str | Callable[[float], float] | None:
        is_number = not (value is None or isinstance(value, str) or callable(value))
        return INFLOW_LIMIT.checked(name, value) if is_number else value

    def parsed(self, name: str, text: str) -> float | str | None:
        return inflow_from_text(name, text) if text.strip() else None

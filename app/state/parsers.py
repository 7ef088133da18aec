"""From what was typed, in a control or a link, to values. Each parser's errors start with the name it is
given.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from app.server import limits
from solver.common import number, split_list
from solver.model import ANY, FIELD_FACTORS, LIMITS, PROFILES, Limit, inflow_from_text

Parser = Callable[[str, str], Any]


def flag(name: str, text: str) -> bool:
    if text.lower() not in ("", "1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ValueError(f"{name} must be 1 or 0, not {text!r:.40}")
    return text.lower() in ("", "1", "true", "yes", "on")


def one_of(choices: Any, name: str, text: str) -> Any:
    for choice in choices:
        if text in (str(choice), str(choice).removesuffix(".0")):
            return choice
    raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {text!r:.40}")


def several(parse: Parser, name: str, text: str) -> tuple[Any, ...]:
    return tuple(parse(name, part) for part in split_list(text))


def text_of(value: Any) -> str:
    if isinstance(value, tuple):
        return " ".join(map(text_of, value))
    if isinstance(value, bool):
        return str(int(value))
    return number(value) if isinstance(value, float) else "" if value is None else str(value)


PROBLEM_PARSERS: dict[str, Parser] = {
    "profile": partial(one_of, PROFILES),
    "formula": lambda name, text: text,
    **{name: limit.parsed for name, limit in LIMITS.items()},
    "cells": Limit(1, limits.MAX_CELLS, whole=True).parsed,
    "adaptive": flag,
    "inflow": lambda name, text: inflow_from_text(name, text) if text.strip() else None,
    "field": partial(one_of, FIELD_FACTORS),
    "open": flag,
    "drawing": partial(several, ANY.parsed),
}

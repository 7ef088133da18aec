"""Turns what was typed, in a control or a link, into values.

Each parser takes a name and a text, and its errors start with that name.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import param

from collapse_lab.solver.common import number, split_list
from collapse_lab.solver.model import Limit, Switch

Parser = Callable[[str, str], Any]


def one_of(choices: Any, name: str, text: str) -> Any:
    """Return the choice that a text spells."""
    for choice in choices:
        if text in (str(choice), str(choice).removesuffix(".0")):
            return choice
    raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {text!r:.40}")


def several(parse: Parser, name: str, text: str) -> tuple[Any, ...]:
    """Read a list, each of whose entries `parse` reads."""
    return tuple(parse(name, part) for part in split_list(text))


def text_of(value: Any) -> str:
    """Write a value as its parser would read it."""
    if isinstance(value, tuple | list):
        return " ".join(map(text_of, value))
    if isinstance(value, bool):
        return str(int(value))
    return number(value) if isinstance(value, float) else "" if value is None else str(value)


class Written(param.Parameter):
    """A setting whose text needs a parser of its own."""

    __slots__ = ["parse"]

    def __init__(self, default: Any = None, *, parse: Parser, **options: Any) -> None:
        super().__init__(default, **options)
        self.parse = parse


class OptionalNumber(param.Number):
    """A number or None. Its upper bound is kept apart, or Panel would make a slider that cannot hold None."""

    __slots__ = ["most"]

    def __init__(self, least: float = 0, most: float = math.inf, **options: Any) -> None:
        super().__init__(None, bounds=(least, None), **options)
        self.most = most


def _optional(parse: Parser, name: str, text: str) -> Any:
    return parse(name, text) if text.strip() else None


def _parser_for(declared: Any) -> Parser:
    if isinstance(declared, Written):
        return declared.parse
    if isinstance(declared, param.Boolean):
        return Switch().parsed
    if isinstance(declared, param.Selector):
        return partial(one_of, tuple(declared.objects))
    if isinstance(declared, OptionalNumber):
        return partial(_optional, Limit(declared.bounds[0], declared.most).parsed)
    if isinstance(declared, param.Number):
        low, high = declared.bounds
        return Limit(low, high, isinstance(declared, param.Integer)).parsed
    return lambda name, text: text


def parsers_of(settings: Any, *, without: tuple[str, ...]) -> dict[str, Parser]:
    """Return a parser for each Parameter of a class, made from its type and its bounds."""
    names = (name for name in settings.param if name not in ("name", *without))
    return {name: _parser_for(settings.param[name]) for name in names}

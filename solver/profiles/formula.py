"""A typed formula for ũ₀(r): parsed by a small grammar, and evaluated together with its derivative.

Python's own parser would not do: people write `A r^2 exp(-r)`, with `^` and without `*`.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

import numpy as np

from solver.basis import Array

MAX_LENGTH = 300
MAX_NESTING = 20

Dual = tuple[Any, Any]  # a value and its derivative in r
Expression = Callable[[Mapping[str, Dual]], Dual]


def _sech(x: Array) -> Array:
    return 1 / np.cosh(x)


FUNCTIONS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "exp": (np.exp, np.exp),
    "log": (np.log, np.reciprocal),
    "ln": (np.log, np.reciprocal),
    "sqrt": (np.sqrt, lambda x: 0.5 / np.sqrt(x)),
    "abs": (np.abs, lambda x: np.where(x < 0, -1.0, 1.0)),
    "sin": (np.sin, np.cos),
    "cos": (np.cos, lambda x: -np.sin(x)),
    "tan": (np.tan, lambda x: np.cos(x) ** -2),
    "atan": (np.arctan, lambda x: 1 / (1 + x * x)),
    "arctan": (np.arctan, lambda x: 1 / (1 + x * x)),
    "sinh": (np.sinh, np.cosh),
    "cosh": (np.cosh, np.sinh),
    "tanh": (np.tanh, lambda x: _sech(x) ** 2),
    "sech": (_sech, lambda x: -_sech(x) * np.tanh(x)),
}
_CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_SLIDERS = {"a": "amplitude", "s": "steepness", "c": "center", "b": "radius"}
_VARIABLES = {"r": "r", **_SLIDERS, **{name: name for name in _SLIDERS.values()}}
_SPELLINGS = {"**": "^", "−": "-", "–": "-", "·": "*", "×": "*", "÷": "/"}
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_POWERS = {"²": 2.0, "³": 3.0, "⁴": 4.0}
_TOKEN = re.compile(
    r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?P<name>[A-Za-z_]\w*|π)|\*\*|\S", re.A
)


def _power(base: Dual, exponent: Dual) -> Dual:
    value = np.power(base[0], exponent[0])
    slope = np.where(
        exponent[0] * base[1] == 0, 0, exponent[0] * np.power(base[0], exponent[0] - 1) * base[1]
    )
    return value, slope + np.where(exponent[1] == 0, 0, value * np.log(base[0]) * exponent[1])


_OPERATORS: dict[str, Callable[[Dual, Dual], Dual]] = {
    "+": lambda x, y: (x[0] + y[0], x[1] + y[1]),
    "-": lambda x, y: (x[0] - y[0], x[1] - y[1]),
    "*": lambda x, y: (x[0] * y[0], x[1] * y[0] + x[0] * y[1]),
    "/": lambda x, y: (x[0] / y[0], (x[1] - x[0] / y[0] * y[1]) / y[0]),
    "^": _power,
}


def _number(value: float) -> Expression:
    return lambda variables: (np.float64(value), np.float64(0))


def _combined(symbol: str, left: Expression, right: Expression) -> Expression:
    return lambda variables: _OPERATORS[symbol](left(variables), right(variables))


def _applied(name: str, argument: Expression) -> Expression:
    function, derivative = FUNCTIONS[name]

    def evaluate(variables: Mapping[str, Dual]) -> Dual:
        value, slope = argument(variables)
        return function(value), np.where(slope == 0, 0, derivative(value) * slope)

    return evaluate


class _Token(NamedTuple):
    kind: str | None
    text: str
    start: int


class _Parser:
    """Recursive descent: sum → product → signed → power → atom."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [
            _Token(m.lastgroup, _SPELLINGS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)
        ]
        self.tokens = [token for token in self.tokens if not token.text.isspace()] + [
            _Token("end", "", len(text))
        ]
        self.position = self.nesting = 0
        self.used: set[str] = set()

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def fail(self, reason: str, token: _Token) -> NoReturn:
        before, after = (
            self.text[max(token.start - 15, 0) : token.start],
            self.text[token.start : token.start + 15],
        )
        place = " ".join(f"{before}▸{after}".split())
        raise ValueError(f"formula: {reason}, at character {token.start + 1}: {place}")

    def whole(self) -> Expression:
        expression = self.sum()
        if self.next.kind != "end":
            hint = " (decimals take a point)" if self.next.text == "," else ""
            self.fail(f"unexpected {self.next.text!r}{hint}", self.next)
        return expression

    def sum(self) -> Expression:
        expression = self.product()
        while self.next.text in ("+", "-"):
            expression = _combined(self.take().text, expression, self.product())
        return expression

    def product(self) -> Expression:
        expression, symbol = self.signed(), "*"
        while True:
            if self.next.text in ("*", "/"):
                symbol = self.take().text
            elif self.next.kind == "number":
                self.fail("an operator is missing", self.next)
            elif self.next.kind != "name" and self.next.text not in _BRACKETS:
                return expression
            elif symbol == "/":
                self.fail("it is unclear what is divided; add brackets or *", self.next)
            expression = _combined(symbol, expression, self.signed())

    def signed(self) -> Expression:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            self.fail(f"nested more than {MAX_NESTING} deep", self.next)
        if self.next.text in ("+", "-"):
            expression = _combined(self.take().text, _number(0), self.signed())
        else:
            expression = self.power()
        self.nesting -= 1
        return expression

    def power(self) -> Expression:
        base = self.atom()
        if self.next.text in _POWERS:
            return _combined("^", base, _number(_POWERS[self.take().text]))
        return _combined(self.take().text, base, self.signed()) if self.next.text == "^" else base

    def atom(self) -> Expression:
        token = self.take()
        name = token.text.lower()
        if token.kind == "number":
            return _number(float(token.text))
        if token.text in _BRACKETS:
            inside = self.sum()
            if self.next.text != _BRACKETS[token.text]:
                self.fail(f"expected {_BRACKETS[token.text]!r}", self.next)
            self.take()
            return inside
        if name in FUNCTIONS:
            if self.next.text not in _BRACKETS:
                self.fail(f"{name} needs brackets, as in {name}(r) or {name}(r)^2", self.next)
            return _applied(name, self.atom())
        if name in _CONSTANTS:
            return _number(_CONSTANTS[name])
        if name in _VARIABLES:
            self.used.add(_VARIABLES[name])
            return lambda variables: variables[_VARIABLES[name]]
        if token.kind == "name":
            self.fail(
                f"unknown name {token.text!r} (use r, A, s, c, b, pi, e, {', '.join(FUNCTIONS)})", token
            )
        self.fail("a value is missing" if token.kind == "end" else f"unexpected {token.text!r}", token)


@dataclass(frozen=True)
class Formula:
    expression: Expression
    uses: frozenset[str]

    def __call__(self, r: Array, **sliders: float) -> tuple[Array, Array]:
        """ũ₀ and its derivative. The amplitude multiplies a formula that does not mention it."""
        variables: dict[str, Dual] = {
            name: (np.float64(value), np.float64(0)) for name, value in sliders.items()
        }
        with np.errstate(all="ignore"):
            value, slope = self.expression({**variables, "r": (r, np.float64(1))})
            factor = np.full_like(r, 1.0 if "amplitude" in self.uses else sliders["amplitude"])
            return factor * value, factor * slope


@lru_cache(maxsize=64)
def parse_formula(text: str) -> Formula:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"formula has {len(text)} characters; the limit is {MAX_LENGTH}")
    parser = _Parser(text)
    return Formula(parser.whole(), frozenset(parser.used))

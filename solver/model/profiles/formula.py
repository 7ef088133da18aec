"""A typed formula: what its names mean, and its value together with its derivative."""

import math
from collections.abc import Mapping
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from ...common.arrays import Array
from .grammar import Call, Node, Parser
from .operations import FOR_REAL_NUMBERS, FUNCTIONS, Operation
from .spelling import Token
from .wide_numbers import WideNumbers

MAX_LENGTH = 300
_CONSTANTS = {"pi": math.pi, "m_pi": math.pi, "e": math.e, "m_e": math.e}
_SLIDERS = {"a": "amplitude", "s": "steepness", "c": "center", "b": "radius"}
_SLIDERS |= {name: name for name in _SLIDERS.values()}
_OF_POTENTIAL = {"coupling": "coupling", "mu": "field_mass"}  # what a formula in f has in their place
_IMAGINARY_UNITS = ("i", "im", "j")  # the last two as in Julia and Python
_PROBE = 1e-4  # of the radius: the spacing of the points from which a limit is taken
_EXTRAPOLATION = np.array([6.0, -15, 20, -15, 6, -1])  # to 0, from 1 … 6

Step = complex | str | tuple[Operation, list[int]]  # a number, a variable, or an operation on earlier steps


class Formula:
    """A list of steps, in which a named value is computed once however often it is used."""

    def __init__(self, text: str, subject: str, variable: str) -> None:
        self._text = text
        self._parser, self._variable = Parser(text, subject, variable), variable
        self._settings, self._symbols = (
            (_OF_POTENTIAL, "coupling, mu") if variable == "f" else (_SLIDERS, "A, s, c, b")
        )
        self._steps: list[Step] = []
        self._places: dict[str, int | None] = {}
        self._unknown: dict[str, Token] = {}
        try:
            main, self._named = self._parser.statements()
        except ValueError:
            self._blame_unknown_function()
            raise
        if clash := next((name for name in self._named if name.lower() == variable), None):
            raise ValueError(f"{subject}: {clash} is the variable, and cannot be given a value")
        names = {token.text.lower() for token in self._parser.tokens if token.kind == "name"}
        self.takes_x_for_r = (
            variable == "r" and "r" not in names and "x" in names - {*map(str.lower, self._named)}
        )
        self._variable = "x" if self.takes_x_for_r else variable
        self._result = self._add(main)
        if self._unknown:
            self._ask_for_values()
        self.uses = frozenset(step for step in self._steps if isinstance(step, str))
        self._is_complex = self._complex_steps()
        self.is_complex = self._is_complex[self._result]

    def _complex_steps(self) -> list[bool]:
        """Return whether each step is complex, and refuse an operation that has no derivative then."""
        found: list[bool] = []
        for step in self._steps:
            given = [found[place] for place in step[1]] if isinstance(step, tuple) else []
            if isinstance(step, tuple) and any(given[: FOR_REAL_NUMBERS.get(step[0], 0)]):
                raise ValueError(f"{self._parser.subject}: abs, min, max and tests take real numbers only")
            found.append(any(given) or isinstance(step, complex))
        return found

    def _arguments(self, step: int, places: list[int], column: list[Any]) -> list[Any]:
        """Return a step's arguments. Wide numbers are real, so a complex step takes ordinary ones."""
        return [np.asarray(column[place]) if self._is_complex[step] else column[place] for place in places]

    def with_term_added(self, term: str) -> str:
        """Return the text of the formula with a term added to it. Its named values stay as they are."""
        first, following = self._parser.main_tokens
        start, end = first.start, len(self._text) if following.kind == "end" else following.start
        return f"{self._text[:start]}({self._text[start:end].strip()}) + {term}{self._text[end:]}"

    def _blame_unknown_function(self) -> None:
        """Name any unknown word before a bracket, which is the likelier cause of an error."""
        for token, following in pairwise(self._parser.tokens[: self._parser.position + 1]):
            known = token.text.lower() in {
                *_CONSTANTS,
                *self._settings,
                self._variable,
            } or self._parser.is_word(token)
            if token.kind == "name" and following[1:] == ("(", token.start + len(token.text)) and not known:
                self._parser.fail(
                    f"unknown name {token.text!r} (the functions are {', '.join(FUNCTIONS)})", token
                )

    def _ask_for_values(self) -> None:
        names, many = list(self._unknown), len(self._unknown) > 1
        example = "".join(f"; {name}=1" for name in names)
        self._parser.fail(
            f"unknown name{'s' * many} {', '.join(map(repr, names))}: give "
            f"{'their values' if many else 'its value'} after the formula, as in '…{example}', or use "
            f"{self._variable}, {self._symbols}, pi, e and the functions {', '.join(FUNCTIONS)}",
            self._unknown[names[0]],
        )

    def _add(self, node: Node) -> int:
        if isinstance(node, Token):
            return self._add_name(node)
        self._steps.append(
            (node.operation, [*map(self._add, node.arguments)]) if isinstance(node, Call) else node
        )
        return len(self._steps) - 1

    def _add_name(self, token: Token) -> int:
        """Add the step for a constant, a slider, the variable or a named value, and return its place."""
        plain = token.text.lower()
        built_in = (
            _CONSTANTS.get(plain) or self._settings.get(plain) or (plain if plain == self._variable else None)
        )
        # Case counts only where it tells a named value from another, or from a slider.
        alike = [name for name in self._named if name.lower() == plain and built_in is None]
        name = token.text if token.text in self._named else alike[0] if len(alike) == 1 else None
        if name is None and plain in _IMAGINARY_UNITS and self._takes_complex(token):
            self._steps.append(1j)
            return len(self._steps) - 1
        if name is None:
            if built_in is None:
                self._unknown.setdefault(token.text, token)
            self._steps.append(built_in or 0.0)
            return len(self._steps) - 1
        if name not in self._places:
            self._places[name] = None
            self._places[name] = self._add(self._named[name])
        if (place := self._places[name]) is None:
            self._parser.fail(f"{name} is defined by itself", token)
        return place

    def _takes_complex(self, token: Token) -> bool:
        """Return whether i, im or j means √−1. It does only in initial data, and j only as in 2j."""
        follows_number = self._text[token.start - 1 : token.start] in (*"0123456789.",)
        return self._variable in ("r", "x") and (token.text.lower() != "j" or follows_number)

    def _values(self, x: Any, sliders: Mapping[str, float]) -> list[Any]:
        values: list[Any] = []
        for index, step in enumerate(self._steps):
            if isinstance(step, tuple):
                values.append(step[0].value(*self._arguments(index, step[1], values)))
            elif isinstance(step, complex):
                values.append(np.complex128(step))
            else:
                values.append(x if step == self._variable else np.float64(sliders.get(step, step)))
        return values

    def value(self, x: Any, sliders: Mapping[str, float]) -> Any:
        """Return the formula's value alone, for these values of its variable and of the sliders."""
        return self._values(x, sliders)[self._result]

    def value_and_slope(self, r: Any, sliders: Mapping[str, float]) -> tuple[Array, Array]:
        """Return the value and its derivative by the variable, without mending what is not finite."""
        values, slopes = self._values(r, sliders), list[Any]()
        for index, step in enumerate(self._steps):
            if isinstance(step, tuple):
                slopes.append(
                    step[0].slope(*(self._arguments(index, step[1], each) for each in (values, slopes)))
                )
            else:
                slopes.append(np.float64(step == self._variable))
        results = (np.asarray(each[self._result]) for each in (values, slopes))
        value, slope = (
            np.full(np.shape(r), result, complex if self.is_complex else float) for result in results
        )
        return value, slope

    def _overflows(self, r: Array, sliders: Mapping[str, float]) -> Any:
        """Return where a step is infinite. The result may be finite but wrong, as in a test of inf > inf."""
        return reduce(np.logical_or, map(np.isinf, self._values(r, sliders)))

    def _mended(self, r: Array, sliders: Mapping[str, float]) -> tuple[Array, Array]:
        """Recover what an overflow or a 0/0 has hidden, first with wider numbers and then with limits."""
        value, slope = self.value_and_slope(WideNumbers(r), sliders)
        step = _PROBE * sliders["radius"]
        nearby = r[:, None, None] + step * np.array([[1.0], [0.5]]) * np.arange(1, 7)
        values, slopes = self.value_and_slope(nearby, sliders)
        flat_to_rounding = ~np.isfinite(slopes) & (values == value[:, None, None])
        slopes = np.where(flat_to_rounding, 0, slopes)

        def limit(samples: Array, floor: Array) -> Array:
            coarse, fine = (samples @ _EXTRAPOLATION).T
            return np.where(np.abs(coarse - fine) <= 1e-5 * np.abs(fine) + floor, fine, np.nan)

        size = max(abs(sliders["amplitude"]) if "amplitude" in self.uses else 1.0, 1e-300)
        value = np.where(np.isfinite(value), value, limit(values, np.full(len(r), 1e-9 * size)))
        floor = 1e-6 * (size + np.abs(value)) / step
        return value, np.where(np.isfinite(slope), slope, limit(slopes, floor))

    def profile(self, r: Array, sliders: Mapping[str, float]) -> tuple[Array, Array]:
        """Return the field and its slope. The amplitude multiplies a formula that does not mention it."""
        with np.errstate(all="ignore"):
            value, slope = self.value_and_slope(r, sliders)
            if (bad := ~np.isfinite(value + slope) | self._overflows(r, sliders)).any():
                value[bad], slope[bad] = self._mended(r[bad], sliders)
            factor = 1.0 if "amplitude" in self.uses else sliders["amplitude"]
            return factor * value, factor * slope


@lru_cache(maxsize=64)
def parse_formula(text: str, subject: str = "formula", variable: str = "r") -> Formula:
    """Read a formula in one variable. An error starts with `subject`, and shows where the text is wrong."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"{subject} has {len(text)} characters; the limit is {MAX_LENGTH}")
    return Formula(text, subject, variable)

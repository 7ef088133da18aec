"""The ranges of the settings. The equations have no scale, so lengths are limited relative to the radius."""

from numbers import Real
from typing import Any, NamedTuple

from ..common.typed_numbers import read_number

MAX_DEGREE = 8
MAX_ADAPTIVE_CELLS = 4000
MAX_STEPS = 20_000_000


class Limit(NamedTuple):
    low: float
    high: float
    whole: bool = False

    def checked(self, name: str, value: Any) -> Any:
        """The value as an int or a float, or a ValueError that starts with its name."""
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not (is_number and self.low <= value <= self.high and (not self.whole or value == int(value))):
            kind = "a whole number" if self.whole else "a number"
            span = f"{kind} from {self.low:g} to {self.high:g}" if self != ANY else "a finite number"
            raise ValueError(f"{name} must be {span}, not {value!r:.40}")
        return int(value) if self.whole else float(value)

    def parsed(self, name: str, text: str) -> Any:
        if (value := read_number(name, text)) is None:
            return self.checked(name, text)
        return self.checked(name, int(value) if value % 1 == 0 and abs(value) < 1e9 else value)

    def times(self, factor: float) -> "Limit":
        """With a little slack, so that rounding cannot refuse a value on the limit."""
        low, high = self.low * factor, self.high * factor
        return Limit(low - 1e-12 * abs(low), high + 1e-12 * abs(high))


ANY = Limit(-1e100, 1e100)
LIMITS = {
    "amplitude": ANY,
    "steepness": Limit(1e-30, 1e30),
    "center": ANY,
    "radius": Limit(1e-12, 1e12),
    "degree": Limit(1, MAX_DEGREE, whole=True),
    "cells": Limit(1, 20_000, whole=True),
    "t_end": Limit(0, 1e17),
    "tolerance": Limit(1e-10, 1e-3),
    "twist": ANY,
    "field_charge": ANY,
    "field_mass": Limit(0, 1e30),
    "perturbation": Limit(-0.9, 1),
}
# These mean the same whatever the profile. A wave may have so many radians in b.
MATTER_LIMITS = {"twist": Limit(-1000, 1000), "field_charge": Limit(-1000, 1000), "field_mass": Limit(0, 200)}
LIGHTEST_FIELD = 1e-4  # in 1/b
MOST_MASSIVE_SLICE = 150  # μ times the radius that the data reach
STAR_CENTRES = Limit(1e-3, 1.2)
INFLOW_LIMIT = Limit(-1000, 1000)
# In units of the radius b. Each has a power of length, by which it scales.
RELATIVE_LIMITS = {
    "steepness": (Limit(1e-4, 1e5), -1),
    "center": (Limit(-1e4, 1e4), 1),
    "t_end": (Limit(0, 1e5), 1),
}
AMPLITUDE_LIMITS = {"tanh": (Limit(-100, 100), 0), "gaussian": (Limit(-1e8, 1e8), -2)}

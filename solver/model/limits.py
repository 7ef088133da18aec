"""Ranges of numbers, and the limits on the work of one run."""

from numbers import Real
from typing import Any, NamedTuple

from ..common.typed_numbers import read_number

MAX_DEGREE = 8
MAX_ADAPTIVE_CELLS = 4000
MAX_STEPS = 20_000_000


class Limit(NamedTuple):
    """The numbers from `low` to `high`, or only the `whole` ones among them."""

    low: float
    high: float
    whole: bool = False

    @property
    def allowed(self) -> str:
        """What a value may be, in words."""
        if self == ANY:
            return "a finite number"
        return f"{'a whole number' if self.whole else 'a number'} from {self.low:g} to {self.high:g}"

    def checked(self, name: str, value: Any) -> Any:
        """Return the value as an int or a float, or raise a ValueError that starts with its name."""
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not (is_number and self.low <= value <= self.high and (not self.whole or value == int(value))):
            raise ValueError(f"{name} must be {self.allowed}, not {value!r:.40}")
        return int(value) if self.whole else float(value)

    def parsed(self, name: str, text: str) -> Any:
        """Read a number as someone has typed it, and check it."""
        if (value := read_number(name, text)) is None:
            return self.checked(name, text)
        return self.checked(name, int(value) if value % 1 == 0 and abs(value) < 1e9 else value)

    def times(self, factor: float) -> "Limit":
        """Scale both ends, with a little slack so that rounding cannot refuse a value on the limit."""
        low, high = self.low * factor, self.high * factor
        return Limit(low - 1e-12 * abs(low), high + 1e-12 * abs(high))


ANY = Limit(-1e100, 1e100)

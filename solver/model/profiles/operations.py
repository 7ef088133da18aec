"""What a formula may do, each operation with its derivative."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    """A function, together with its partial derivatives."""

    value: Callable[..., Any]
    partials: tuple[Callable[..., Any], ...]  # one for each argument

    def slope(self, values: list[Any], slopes: list[Any]) -> Any:
        """Apply the chain rule. A factor of zero hides one that is not finite, as in a piece not taken."""
        total: Any = 0.0
        for partial, slope in zip(self.partials, slopes, strict=True):
            if np.any(slope):
                factor = partial(*values)
                total = total + np.where((slope == 0) | (factor == 0), 0, factor * slope)
        return total


def _operation(value: Callable[..., Any], *partials: Callable[..., Any]) -> Operation:
    return Operation(value, partials)


def _flat(*arguments: Any) -> float:
    return 0.0


def _test(holds: Callable[[Any, Any], Any]) -> Operation:
    return _operation(lambda x, y: 1.0 * holds(x, y), _flat, _flat)


def _sech(x: Any) -> Any:
    return 1 / np.cosh(x)


def _erf(x: Any) -> Any:
    from scipy.special import erf  # slow to import

    return erf(x)


def _bell(x: Any) -> Any:
    return 2 / math.sqrt(math.pi) * np.exp(-x * x)


OPERATORS = {
    "+": _operation(np.add, lambda x, y: 1.0, lambda x, y: 1.0),
    "-": _operation(np.subtract, lambda x, y: 1.0, lambda x, y: -1.0),
    "*": _operation(np.multiply, lambda x, y: y, lambda x, y: x),
    "/": _operation(np.divide, lambda x, y: 1 / y, lambda x, y: -x / y / y),
    "^": _operation(
        np.power, lambda x, y: np.where(y == 0, 0, y * x ** (y - 1)), lambda x, y: x**y * np.log(x)
    ),
    "<": _test(np.less),
    ">": _test(np.greater),
    "<=": _test(np.less_equal),
    ">=": _test(np.greater_equal),
    "and": _test(np.logical_and),
    "or": _test(np.logical_or),
}
FUNCTIONS = {
    "exp": _operation(np.exp, np.exp),
    "log": _operation(np.log, np.reciprocal),
    "log10": _operation(np.log10, lambda x: 1 / (x * math.log(10))),
    "sqrt": _operation(np.sqrt, lambda x: 0.5 / np.sqrt(x)),
    "square": _operation(np.square, lambda x: 2 * x),
    "abs": _operation(np.abs, lambda x: np.where(x < 0, -1.0, 1.0)),
    "sin": _operation(np.sin, np.cos),
    "cos": _operation(np.cos, lambda x: -np.sin(x)),
    "tan": _operation(np.tan, lambda x: np.cos(x) ** -2),
    "atan": _operation(np.arctan, lambda x: 1 / (1 + x * x)),
    "sinh": _operation(np.sinh, np.cosh),
    "cosh": _operation(np.cosh, np.sinh),
    "tanh": _operation(np.tanh, lambda x: _sech(x) ** 2),
    "asinh": _operation(np.arcsinh, lambda x: 1 / np.sqrt(1 + x * x)),
    "sech": _operation(_sech, lambda x: -_sech(x) * np.tanh(x)),
    "erf": _operation(_erf, _bell),
    "erfc": _operation(lambda x: 1 - _erf(x), lambda x: -_bell(x)),
    "heaviside": _operation(lambda x: 1.0 * (x >= 0), _flat),
    "pow": OPERATORS["^"],
    "min": _operation(np.minimum, lambda x, y: 1.0 * (x <= y), lambda x, y: 1.0 * (x > y)),
    "max": _operation(np.maximum, lambda x, y: 1.0 * (x >= y), lambda x, y: 1.0 * (x < y)),
    "where": _operation(
        np.where, _flat, lambda test, x, y: 1.0 * (test != 0), lambda test, x, y: 1.0 * (test == 0)
    ),
}
# So many of these operations' first arguments must be real.
FOR_REAL_NUMBERS = {
    **{OPERATORS[name]: 2 for name in ("<", ">", "<=", ">=", "and", "or")},
    **{FUNCTIONS[name]: 2 for name in ("abs", "heaviside", "min", "max")},
    FUNCTIONS["where"]: 1,
}
_OTHER_NAMES = {
    "ln": "log",
    "alog": "log",
    "arctan": "atan",
    "arcsinh": "asinh",
    "absolute": "abs",
    "power": "pow",
    "minimum": "min",
    "maximum": "max",
    "min1": "min",
    "max1": "max",
    "if": "where",
    "ifelse": "where",
    "unitstep": "heaviside",
    "heavisidetheta": "heaviside",
}


def function_named(name: str) -> str | None:
    """Return our name for a function, or None. Fortran may put a d before it, and C an f at either end."""
    for plain in (name, name.removeprefix("d"), name.removeprefix("f"), name.removesuffix("f")):
        if (usual := _OTHER_NAMES.get(plain, plain)) in FUNCTIONS:
            return usual
    return None

"""Numbers that do not overflow, for formulas such as exp(x) / (1 + exp(x)) at a large x.

NumPy's `longdouble` would do on Linux, but on Windows and on Apple's processors it is an ordinary double.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ...common.arrays import Array

_BEYOND_DOUBLES = 1100  # a power of two that overflows a double, and whose inverse underflows
_ROUNDING = 4 * np.finfo(float).eps
_LN_2 = math.log(2)


class WideNumbers(NDArrayOperatorsMixin):
    """An array of the numbers mantissa × 2^exponent, which works with NumPy's functions and operators.

    The mantissa has the digits of a double, and the exponent can be of any size. A function that has no rule
    of its own here, such as the sine, is applied to the nearest doubles.
    """

    def __init__(self, mantissa: Any, exponent: Any = 0.0) -> None:
        self.mantissa, shift = np.frexp(np.asarray(mantissa, float))
        self.exponent = np.where(self.mantissa == 0, -np.inf, exponent + shift)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.asarray(self.over_power_of_two(0.0), dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *arguments: Any) -> Any:
        if rule := _RULES.get(ufunc):
            return rule(*map(_widened, arguments))
        return ufunc(*map(np.asarray, arguments))

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function is np.where:
            return _where(*map(_widened, arguments))
        if function is np.any:
            return self.mantissa.any()
        return function(*map(np.asarray, arguments), **options)

    def over_power_of_two(self, exponent: Any) -> Array:
        """Return the numbers divided by 2^exponent, as doubles."""
        shift = np.clip(np.nan_to_num(self.exponent - exponent), -_BEYOND_DOUBLES, _BEYOND_DOUBLES)
        return np.ldexp(self.mantissa, shift.astype(np.int32))


def _widened(value: Any) -> WideNumbers:
    return value if isinstance(value, WideNumbers) else WideNumbers(value)


def _where(test: WideNumbers, x: WideNumbers, y: WideNumbers) -> WideNumbers:
    holds = test.mantissa != 0
    return WideNumbers(np.where(holds, x.mantissa, y.mantissa), np.where(holds, x.exponent, y.exponent))


def _add(x: WideNumbers, y: WideNumbers) -> WideNumbers:
    exponent = np.maximum(x.exponent, y.exponent)
    total = x.over_power_of_two(exponent) + y.over_power_of_two(exponent)
    # When two terms cancel, what is left is rounding. Far out, such noise in a slope would weigh a lot.
    return WideNumbers(np.where(np.abs(total) < _ROUNDING, 0, total), exponent)


def _exp(x: Any) -> WideNumbers:
    twos = np.asarray(x) / _LN_2
    whole = np.where(np.isfinite(twos), np.floor(twos), 0)
    return WideNumbers(np.exp2(twos - whole), whole)


def _log(x: WideNumbers) -> Array:
    return np.log(x.mantissa) + _LN_2 * x.exponent


def _power(x: WideNumbers, y: WideNumbers) -> WideNumbers:
    power = np.asarray(y)
    with_sign = np.sign(x.mantissa) ** power * _exp(power * _log(abs(x)))
    return _where(WideNumbers(x.mantissa == 0), WideNumbers(0.0**power), with_sign)


def _comparison(holds: np.ufunc) -> Callable[[WideNumbers, WideNumbers], Array]:
    def compare(x: WideNumbers, y: WideNumbers) -> Array:
        exponent = np.maximum(x.exponent, y.exponent)
        return holds(x.over_power_of_two(exponent), y.over_power_of_two(exponent))

    return compare


_COMPARISONS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)
_RULES: dict[np.ufunc, Callable[..., Any]] = {
    np.add: _add,
    np.subtract: lambda x, y: x + -y,
    np.negative: lambda x: WideNumbers(-x.mantissa, x.exponent),
    np.absolute: lambda x: WideNumbers(np.abs(x.mantissa), x.exponent),
    np.multiply: lambda x, y: WideNumbers(x.mantissa * y.mantissa, x.exponent + y.exponent),
    np.divide: lambda x, y: WideNumbers(x.mantissa / y.mantissa, x.exponent - y.exponent),
    np.reciprocal: lambda x: 1 / x,
    np.square: lambda x: x * x,
    np.sqrt: lambda x: x**0.5,
    np.power: _power,
    np.exp: _exp,
    np.log: _log,
    np.log10: lambda x: _log(x) / math.log(10),
    np.cosh: lambda x: (_exp(x) + _exp(-x)) / 2,
    np.sinh: lambda x: np.tanh(x) * np.cosh(x),
    np.hypot: lambda x, y: np.sqrt(x * x + y * y),
    np.arcsinh: lambda x: np.sign(x.mantissa) * np.log(abs(x) + np.hypot(1, x)),
    np.minimum: lambda x, y: np.where(x <= y, x, y),
    np.maximum: lambda x, y: np.where(x >= y, x, y),
    **{holds: _comparison(holds) for holds in _COMPARISONS},
}

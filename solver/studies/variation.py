"""The settings that a threshold or a map can vary, and the values that it tries for them."""

from collections.abc import Iterator
from itertools import count

from ..model.conventions import FIELD_FACTORS
from ..model.limits import Limit
from ..model.matter.typed_potential import named_potential
from ..model.problem import Problem
from ..model.settings import LIMITS, SETTINGS, Part

# Every real number that says what collapses. Those of the mesh say only how that is computed.
VARIABLE = (*(name for name in LIMITS if SETTINGS[name].part is not Part.MESH), "inflow")
_WIDEST_STRIDE = 256
_INFLOW_RANGE = 0.08  # a larger jump from the data's own makes a front that is slow to follow


def variable_named(name: str, text: str) -> str:
    """Return the setting that a text names, as Python or as a flag spells it. Errors start with `name`."""
    if (setting := str(text).strip().replace("-", "_")) not in VARIABLE:
        raise ValueError(f"{name} must be one of {', '.join(VARIABLE)}, not {text!r:.40}")
    return setting


def symbol_of(name: str) -> str:
    """Return what stands for a setting in a formula or a summary."""
    return SETTINGS[name].symbol or name


def value_of(problem: Problem, name: str) -> float:
    """Return the value of a setting that can be varied. An inflow that is left out is the data's own."""
    if isinstance(value := getattr(problem, name), float):
        return value
    inflow = problem.boundary.inflow
    return 0.0 if callable(inflow) else inflow.real / FIELD_FACTORS[problem.field]


def check_has_effect(problem: Problem, name: str, value: float) -> None:
    """Refuse to vary a setting on which nothing depends. `value` is one that it will take."""
    changed = problem.varied(**{name: value})
    is_unused = name == "coupling" and not changed.uses(name)
    if is_unused or name in changed.idle_settings([name]):
        raise ValueError(f"{name} cannot be varied, since it has no effect on this problem")


def usual_range(problem: Problem, name: str) -> tuple[float, float]:
    """Return a range for a setting: that of its slider if it is usually 0, or else around its value."""
    setting, value = SETTINGS[name], value_of(problem, name)
    if name == "coupling" and (named := named_potential(problem.potential)):
        return named.couplings[:2]
    if name == "inflow":
        return value - _INFLOW_RANGE, value + _INFLOW_RANGE
    if setting.slider and not setting.default:
        unit = problem.length_unit**setting.length_power
        return setting.slider[0] * unit, setting.slider[1] * unit
    low, high = sorted((value / 2, 1.5 * value)) if value else (-1.0, 1.0)
    return low, high


def ever_further(problem: Problem, name: str) -> Iterator[float]:
    """Yield a setting's value, and then values ever further above and below it, within its limits."""
    value, (low, high) = value_of(problem, name), usual_range(problem, name)
    limit = problem.limit(name) if name in LIMITS else Limit(-100, 100)
    yield value
    for stride in (2.0**power for power in count()):
        if stride > _WIDEST_STRIDE:
            return
        step = stride * (high - low) / 8
        for other in (value + step, value / (1 + stride / 4) if limit.low > 0 else value - step):
            if limit.low <= other <= limit.high:
                yield other

"""An inflow that is a formula in t."""

from functools import lru_cache

import numpy as np

from solver.limits import INFLOW_LIMIT
from solver.profiles.formula import Formula, parse_formula

_STEADY = 1e-9  # of the inflow's whole range


def parse_inflow(text: str) -> Formula:
    return parse_formula(text, "inflow", "t")


def inflow_from_text(name: str, text: str) -> float | str:
    """A number if the text is one, and otherwise the formula, checked."""
    try:
        float(text.replace("−", "-"))
    except ValueError:
        parse_inflow(text)
        return text
    return INFLOW_LIMIT.parsed(name, text)


@lru_cache(maxsize=64)
def steady_from(text: str, t_end: float, sliders: tuple[tuple[str, float], ...]) -> float:
    """When the formula becomes constant, or infinity. Refuses one that is unusable before `t_end`."""
    settings = dict(sliders)
    horizon = max(t_end, settings["radius"])
    t = np.union1d(np.linspace(0, horizon, 10_001), horizon * np.geomspace(1, 1e5, 10_000))
    with np.errstate(all="ignore"):
        values = np.broadcast_to(parse_inflow(text).value(t, settings), t.shape)
        bad = ~(np.abs(values) <= INFLOW_LIMIT.high)
    if (bad & (t <= t_end)).any():
        raise ValueError(
            f"inflow is not finite, or exceeds {INFLOW_LIMIT.high:g}, at t = {t[bad.argmax()]:g}"
        )
    if bad.any():
        return np.inf
    varying = t[:-1][np.abs(values[:-1] - values[-1]) > _STEADY * np.ptp(values)]
    last = float(t[np.searchsorted(t, varying[-1]) + 1]) if len(varying) else 0.0
    return last if last < t[-1] / 10 else np.inf

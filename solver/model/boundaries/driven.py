"""An inflow that varies: a formula in t, or a Python function."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from typing_extensions import override

from ...common.typed_numbers import read_number
from ..limits import Limit
from ..profiles.formula import Formula, parse_formula
from .boundary import Boundary, Instant
from .fixed import mass_after_relaxing

INFLOW_LIMIT = Limit(-1000, 1000)
_STEADY = 1e-9  # of the inflow's whole range


def parse_inflow(text: str) -> Formula:
    """Read a formula in t."""
    return parse_formula(text, "inflow", "t")


def inflow_from_text(name: str, text: str) -> float | str:
    """Return the number that a text holds, or else the text itself once it has been checked as a formula."""
    if "/" in text or read_number(name, text) is None:
        parse_inflow(text)
        return text
    return INFLOW_LIMIT.parsed(name, text)


@lru_cache(maxsize=64)
def _steady_from(text: str, t_end: float, sliders: tuple[tuple[str, float], ...]) -> float:
    """Return when the formula becomes constant, or infinity. Refuse one that is unusable before `t_end`."""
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


class DrivenInflow(Boundary):
    """The value of u at b is a function of time. `factor` takes it from the user's convention to ũ's."""

    is_chosen = True

    def __init__(
        self,
        radius: float,
        given: str | Callable[[float], float],
        factor: float,
        sliders: Mapping[str, float],
        t_end: float,
    ) -> None:
        super().__init__(radius)
        self._given, self._factor, self._sliders = given, factor, sliders
        self.inflow = self._at
        self.description = f"inflow {given if isinstance(given, str) else 'from a function'}"
        self.steady_from = (
            _steady_from(given, t_end, tuple(sliders.items())) if isinstance(given, str) else math.inf
        )

    def _at(self, t: float) -> float:
        if not isinstance(self._given, str):
            return self._factor * self._given(t)
        with np.errstate(all="ignore"):
            return self._factor * float(parse_inflow(self._given).value(np.float64(t), self._sliders))

    @override
    def most_mass(self, now: Instant) -> float:
        if now.t < self.steady_from:
            return self.radius / 2
        return mass_after_relaxing(now, self._at(now.t), self.radius)

"""The values at which a site's sliders stop."""

import math
from collections import deque
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np

from collapse_lab.solver import Problem, for_study
from collapse_lab.solver.model import LIMITS, SETTINGS, Part, names_in
from collapse_lab.solver.runs import first_stable_step
from collapse_lab.solver.studies import bracket, family_of

from ...state.sliders import spans_for

_EVEN, _NEAR_THRESHOLD = 30, 8  # about so many over the whole range, and on either side
_CLOSING_DIGITS = 12  # as static/js/controls/closing_in.js has them
_UNIFORM = {"degree": (1, 2, 3, 5), "cells": (20, 50, 200)}
_ADAPTIVE = {"degree": (3, 5, 7), "cells": (10, 20, 40)}
_FEW_CELLS = {"degree": (0, 1, 2, 3, 5), "cells": (10, 20, 40, 80)}
_STEP_SHARES = (0.5, 0.9, 1.1, 1.2, 1.5, 2)
_PERTURBATIONS, _FACTORS = (-0.02, 0, 0.02, 0.06), (0.3, 0.6, 1.4)
_STROKES, _STROKE_HEIGHT, _BRUSH = 3, 0.15, 1.3  # the brush is that of static/js/controls/drawing.js
_thresholds: dict[object, float] = {}  # by family, which many presets and lessons share


def _round_step(size: float) -> Decimal:
    power = Decimal(10) ** math.floor(math.log10(size))
    return min(
        (power * Decimal(lead) for lead in ("1", "2", "2.5", "5", "10")),
        key=lambda step: abs(math.log(float(step) / size)),
    )


def _rough_threshold(problem: Problem) -> float:
    if problem.profile == "star":  # whose slider chooses among stars, and has no one threshold
        return 0
    if (family := family_of(studied := for_study(problem))) not in _thresholds:
        try:
            _thresholds[family] = abs(deque(bracket(studied, 2), maxlen=1)[0].amplitude or 0)
        except ValueError:  # there is none
            _thresholds[family] = 0
    return _thresholds[family]


def amplitudes(problem: Problem) -> tuple[list[float], list[float], list[float]]:
    """Round ones across the threshold: all of them, about a dozen, and a few."""
    threshold, own = _rough_threshold(problem), abs(problem.amplitude)
    slider = max(map(abs, spans_for(problem)["amplitude"][:2]))
    reach = slider if problem.profile == "star" else max(2 * own, 2.5 * threshold)
    top = max(min(reach or slider, slider), own, 1.5 * threshold)
    step = _round_step(top / _EVEN)
    even, near = [n * step for n in range(1, int(top / float(step) + 1e-9) + 1)], []
    if threshold:
        fine = _round_step(min(threshold / 25, float(step) / 2))
        below = int(threshold / float(fine))
        near = [(below + n) * fine for n in range(1 - _NEAR_THRESHOLD, _NEAR_THRESHOLD + 1)]
    sixth = len(even) // 6
    lists = (
        [*even, *near],
        [*even[sixth - 1 :: sixth], *near[4::2][:4]],
        [*even[2 * sixth - 1 :: 2 * sixth], *near[3:4]],
    )
    sign = math.copysign(1, problem.amplitude)
    everything, some, few = (
        sorted({*(sign * float(each) for each in values), problem.amplitude}) for values in lists
    )
    return everything, some, few


def steepnesses(problem: Problem) -> list[float]:
    """Return both ends of the steepness slider, which lessons ask for, and one value on either side."""
    low, high, _ = spans_for(problem)["steepness"]
    between = (float(f"{math.sqrt(end * problem.steepness):.2g}") for end in (low, high))
    return sorted({low, high, *between} - {problem.steepness}) * problem.uses("steepness")


def other_data(problem: Problem) -> list[dict[str, float]]:
    """Return changes of each slider that matters to these data, apart from the amplitude."""
    lines: dict[str, Any] = {"steepness": steepnesses(problem)}
    if problem.profile == "star":
        lines["perturbation"] = _PERTURBATIONS
        if problem.uses("coupling"):
            lines["coupling"] = [float(f"{factor * problem.coupling:.3g}") for factor in _FACTORS]
    else:
        numbers = (name for name in names_in(Part.MATTER) if name in LIMITS)
        names = (name for name in numbers if getattr(problem, name) != SETTINGS[name].default)
        lines |= {
            name: [float(f"{factor * getattr(problem, name):.3g}") for factor in _FACTORS] for name in names
        }
    return [{name: value} for name, values in lines.items() for value in values]


def meshes(problem: Problem, *, crossed: bool = False) -> Iterator[dict[str, Any]]:
    """Yield changes of the degree and of the cells. If `crossed`, some change both at once."""
    if problem.edges:
        return
    lines = _ADAPTIVE if problem.adaptive else _UNIFORM
    yield from ({name: value} for name, values in lines.items() for value in values)
    if not problem.adaptive:
        yield from ({name: int(spans_for(problem)[name][1])} for name in lines)
    if crossed:
        yield from (dict(zip(lines, pair, strict=True)) for pair in product(*lines.values()))


def for_method(problem: Problem) -> Iterator[dict[str, Any]]:
    """Yield the changes of the mesh, and of any fixed step, that a lesson on the method can try."""
    yield from ({name: value} for name, values in _FEW_CELLS.items() for value in values)
    if problem.dt:
        yield {"dt": None}
        yield from ({"dt": float(f"{share * first_stable_step(problem):.3g}")} for share in _STEP_SHARES)


def near_threshold(threshold: float) -> list[float]:
    """Return the amplitudes of the slider that closes in on a threshold, one digit at a time."""
    return [
        threshold * (1 + side * 10.0**-digits) for digits in range(1, _CLOSING_DIGITS + 1) for side in (-1, 1)
    ]


def strokes(problem: Problem) -> Iterator[tuple[float, ...]]:
    """Yield a problem's drawing, pulled up and down at a few places."""
    points = np.arange(len(problem.drawing or ()))
    for place, sign in product(range(1, _STROKES + 1) if len(points) else (), (1, -1)):
        pull = np.exp(-(((points - round(place * points[-1] / (_STROKES + 1))) / _BRUSH) ** 2) / 2)
        yield tuple(
            np.round(problem.drawing + sign * _STROKE_HEIGHT / (problem.amplitude or 1) * pull, 4).tolist()
        )

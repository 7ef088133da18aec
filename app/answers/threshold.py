"""The search for a threshold, as the page shows it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from typing_extensions import override

from collapse_lab.solver import Problem, for_study
from collapse_lab.solver.common import number
from collapse_lab.solver.files import echoes_csv, threshold_csv
from collapse_lab.solver.model import LabWarning, describe_data
from collapse_lab.solver.studies import (
    Steering,
    Threshold,
    Trial,
    boundary_effect_on_threshold,
    find_threshold,
    follow_echoes,
    symbol_of,
    value_of,
)

from ..plots.figure import Figure
from ..plots.scaling import DRAWERS, figures_for
from .messages import FigureDrawing, Tap
from .study import Study, drawn, findings_html

_STEERED_ECHOES = 7
_TAP_REACH = 0.05  # of a figure's size

Found = tuple[Threshold, Steering]


def _last(results: list[Found]) -> Found:
    return results[-1] if results else (Threshold(), Steering())


class ThresholdSearch(Study):
    """The search for the threshold, and the power laws and echoes near it."""

    digits: int
    scaling: bool
    vary: str = "amplitude"
    between: tuple[float, ...] = ()
    until: float | None = None

    name, figures = "threshold", tuple(DRAWERS)
    is_slow = True

    @property
    def varied(self) -> tuple[str, ...]:
        return (self.vary,)

    @cached_property
    def _family(self) -> Problem:
        return for_study(self.problem, **({"t_end": self.until} if self.until else {}))

    @override
    def placeholders(self) -> dict[str, str]:
        return {"between": "any", "until": f"{for_study(self.problem).t_end:.4g}"}

    @override
    def figures_in_use(self, results: list[Found]) -> list[Figure]:
        return figures_for(_last(results)[0])

    @override
    def subject(self) -> str:
        data = describe_data(self.problem, without=self.varied)
        return f"The {self.vary.replace('field_', 'field’s ')} at which collapse begins, for {data}."

    @override
    def results(self) -> Iterator[Found]:
        family = self._family
        for found in find_threshold(
            family, digits=self.digits, scaling=self.scaling, vary=self.vary, between=self.between
        ):
            yield found, Steering()
        if self.scaling and not found.failure and self.vary == "amplitude" and family.matter.allows("echoes"):
            for steering in follow_echoes(family, count=_STEERED_ECHOES, found=found):
                yield found, steering

    @override
    def drawings(self, results: list[Found]) -> list[FigureDrawing]:
        return [drawn(figure, draw(_last(results)[0])) for figure, draw in DRAWERS.items()]

    @override
    def html(self, results: list[Found]) -> dict[str, str]:
        found, steering = _last(results)
        lines = found.findings()
        lines[-1:-1] = steering.findings()[:1]
        return {"findings": findings_html(lines, f"{found.runs} runs in {found.seconds:.1f} s")}

    @override
    def conclude(self, results: list[Found]) -> list[LabWarning]:
        found, steering = results[-1]
        if failure := found.failure or steering.failure:
            raise ValueError(failure)
        return boundary_effect_on_threshold(self.problem, found)

    @override
    def trials(self, results: list[Found]) -> list[tuple[str, Trial]]:
        found = _last(results)[0]
        trials = found.search_trials + found.scaling_trials + found.curvature_trials
        return [(f"{symbol_of(self.vary)} = {number(found.value_in(trial))}", trial) for trial in trials]

    @override
    def tapped(self, tap: Tap, results: list[Found]) -> Trial | None:
        drawing = {each.figure: each for each in self.drawings(results)}[tap.figure]
        nearest, chosen = _TAP_REACH, None
        for points in (each for each in drawing.layers.values() if each and len(each.get("value", ()))):
            offsets = ((points[axis] - getattr(tap, axis)) / np.ptp(getattr(drawing, axis)) for axis in "xy")
            if (distances := np.hypot(*offsets)).min() < nearest:
                nearest, chosen = distances.min(), points["value"][distances.argmin()]
        return next(
            (trial for _, trial in self.trials(results) if value_of(trial.problem, self.vary) == chosen), None
        )

    @override
    def table(self, name: str, results: list[Found]) -> str:
        found = results[-1][0]
        if name == "threshold":
            return threshold_csv(found)
        return echoes_csv(found.echoes) if found.echoes else ""

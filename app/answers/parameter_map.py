"""The map of fates over amplitude and steepness, as the page shows it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from typing_extensions import override

from collapse_lab.solver import Problem, for_study
from collapse_lab.solver.files import SweepTable, csv_text
from collapse_lab.solver.model import LabWarning, describe_data, problem_warnings
from collapse_lab.solver.studies import (
    SweepPoint,
    Trial,
    boundary_effect_on_map,
    default_ranges,
    grid_axes,
    sweep,
    trapped_warnings,
    widest_point,
)

from ..plots.fates import COLOURINGS, FATES, Tiling
from ..plots.staircase import STAIRCASE, draw_staircase, staircase_axes
from ..plots.stars import STARS
from ..state.view import View
from .messages import FigureDrawing, Tap
from .star_curve import StarCurve
from .study import OWN_MESH, Study, drawn


class ParameterMap(Study):
    """The fates on a grid of amplitudes and steepnesses, or along the amplitude alone."""

    grid: int
    amplitudes: tuple[float, ...]
    steepnesses: tuple[float, ...]
    map: str  # "staircase"; or "mass", whose answer holds the other colourings too

    name, figures, chooses = "map", (FATES, STAIRCASE, STARS), (*OWN_MESH, "amplitude", "steepness")
    is_slow = True

    @classmethod
    @override
    def asked(cls, problem: Problem, view: View) -> Study:
        if problem.profile == "star":
            return StarCurve.asked(problem, view)
        shown = "mass" if view.map in COLOURINGS else view.map
        return cls(problem.varied(**OWN_MESH), view.grid, view.amplitudes, view.steepnesses, shown)

    def topic(self) -> list[Any]:
        """Add the usual ranges to the topic, since they can follow the two hidden sliders."""
        return [*super().topic(), default_ranges(self.problem), self._is_staircase and self.problem.steepness]

    @property
    def _is_staircase(self) -> bool:
        return self.map == "staircase"

    @property
    def _varied(self) -> tuple[str, ...]:
        return () if self.steepnesses else ("steepness",)

    @cached_property
    def _axes(self) -> tuple[list[float], list[float]]:
        if self._is_staircase:
            return staircase_axes(self.problem, self.grid, self.amplitudes)
        return grid_axes(self.problem, self.grid, self.amplitudes, self.steepnesses)

    @override
    def subject(self) -> str:
        data = describe_data(self.problem, without=("amplitude", *["steepness"] * (not self._is_staircase)))
        return f"{len(self._axes[0])} × {len(self._axes[1])} adaptive runs of {data}."

    @override
    def assumptions(self) -> list[LabWarning]:
        return problem_warnings(widest_point(self.problem, *self._axes), varied=self._varied)

    @override
    def results(self) -> Iterator[SweepPoint]:
        return sweep(for_study(self.problem), *self._axes)

    @override
    def drawings(self, results: list[SweepPoint]) -> list[FigureDrawing]:
        if self._is_staircase:
            return [drawn(STAIRCASE, draw_staircase(results))]
        tiling = Tiling(results, *self._axes)
        return [drawn(FATES, tiling.drawing(view), view) for view in COLOURINGS]

    @override
    def placeholders(self) -> dict[str, str]:
        ranges = zip(("amplitudes", "steepnesses"), default_ranges(self.problem), strict=True)
        return {name: f"{low:.3g} {high:.3g}" for name, (low, high) in ranges}

    @override
    def conclude(self, results: list[SweepPoint]) -> list[LabWarning]:
        return trapped_warnings(results) + boundary_effect_on_map(results, self._varied)

    @override
    def trials(self, results: list[SweepPoint]) -> list[tuple[str, Trial]]:
        trials = [
            each.trial for each in sorted(results, key=lambda p: (p.amplitude_index, p.steepness_index))
        ]
        return [
            (f"A = {each.problem.amplitude:.3g}, s = {each.problem.steepness:.3g}", each) for each in trials
        ]

    @override
    def tapped(self, tap: Tap, results: list[SweepPoint]) -> Trial | None:
        return Tiling(results, *self._axes).trial_at(tap.x, self._axes[1][0] if self._is_staircase else tap.y)

    @override
    def table(self, name: str, results: list[SweepPoint]) -> str:
        table = SweepTable(results[0].trial.problem, *self._axes)
        return csv_text([table.header, *map(table.row, results)])

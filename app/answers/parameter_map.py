"""The map of fates over two settings, as the page shows it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from typing_extensions import override

from collapse_lab.solver import Problem, for_study
from collapse_lab.solver.files import SweepTable, csv_text
from collapse_lab.solver.model import LabWarning, describe_data, problem_warnings
from collapse_lab.solver.studies import (
    USUAL_PAIR,
    SweepPoint,
    Trial,
    boundary_effect_on_map,
    checked_pair,
    default_ranges,
    grid_axes,
    sweep,
    trapped_warnings,
    widest_point,
)

from ..plots.fates import COLOURINGS, EVEN_FATES, FATES, Tiling
from ..plots.figure import Figure
from ..plots.staircase import STAIRCASE, draw_staircase, staircase_axes
from ..state.view import View
from .messages import FigureDrawing, Tap
from .star_curve import MAP_FIGURES, StarCurve
from .study import Study, drawn


class ParameterMap(Study):
    """The fates on a grid of two settings, or along the amplitude alone."""

    grid: int
    amplitudes: tuple[float, ...]
    steepnesses: tuple[float, ...]
    map: str  # "staircase"; or "mass", whose answer holds the other colourings too
    across: str = USUAL_PAIR[0]
    upwards: str = USUAL_PAIR[1]
    across_range: tuple[float, ...] = ()  # of any setting but those two
    upwards_range: tuple[float, ...] = ()

    name, figures = "map", MAP_FIGURES
    is_slow = True

    @classmethod
    @override
    def asked(cls, problem: Problem, view: View) -> Study:
        if problem.profile == "star" and view.stars != "fates":
            return StarCurve.asked(problem, view)
        return super().asked(
            problem, View(**vars(view) | {"map": "mass" if view.map in COLOURINGS else view.map})
        )

    def topic(self) -> list[Any]:
        """Add the usual ranges to the topic, since they can follow the two hidden sliders."""
        return [*super().topic(), default_ranges(self.problem, self._pair)]

    @property
    def _is_staircase(self) -> bool:
        return self.map == "staircase"

    @property
    def _pair(self) -> tuple[str, str]:
        return USUAL_PAIR if self._is_staircase else (self.across, self.upwards)

    @property
    def varied(self) -> tuple[str, ...]:
        return self._pair[:1] if self._is_staircase else self._pair

    @property
    def _range_names(self) -> list[str]:
        """The names of the boxes that hold the ends of the two axes."""
        usual = dict(zip(USUAL_PAIR, ("amplitudes", "steepnesses"), strict=True))
        return [
            usual.get(name, own)
            for name, own in zip(self._pair, ("across_range", "upwards_range"), strict=True)
        ]

    @property
    def _chosen_for_user(self) -> tuple[str, ...]:
        return ("steepness",) if self._pair == USUAL_PAIR and not self.steepnesses else ()

    @cached_property
    def _axes(self) -> tuple[list[float], list[float]]:
        if self._is_staircase:
            return staircase_axes(self.problem, self.grid, self.amplitudes)
        first, second = (getattr(self, name) for name in self._range_names)
        return grid_axes(self.problem, self.grid, first, second, checked_pair(self._pair))

    def _tiling(self, results: list[SweepPoint]) -> Tiling:
        return Tiling(results, *self._axes, self._pair)

    @override
    def figures_in_use(self, results: list[SweepPoint]) -> list[Figure]:
        return [STAIRCASE if self._is_staircase else FATES if self._pair == USUAL_PAIR else EVEN_FATES]

    @override
    def subject(self) -> str:
        data = describe_data(self.problem, without=self.varied)
        return f"{len(self._axes[0])} × {len(self._axes[1])} adaptive runs of {data}."

    @override
    def assumptions(self) -> list[LabWarning]:
        return problem_warnings(
            widest_point(self.problem, *self._axes, self._pair), varied=self._chosen_for_user
        )

    @override
    def results(self) -> Iterator[SweepPoint]:
        return sweep(for_study(self.problem), *self._axes, vary=self._pair)

    @override
    def drawings(self, results: list[SweepPoint]) -> list[FigureDrawing]:
        if self._is_staircase:
            return [drawn(STAIRCASE, draw_staircase(results))]
        tiling, (figure,) = self._tiling(results), self.figures_in_use(results)
        return [drawn(figure, tiling.drawing(view), view) for view in COLOURINGS]

    @override
    def placeholders(self) -> dict[str, str]:
        ranges = zip(self._range_names, default_ranges(self.problem, self._pair), strict=True)
        return {name: f"{low:.3g} {high:.3g}" for name, (low, high) in ranges}

    @override
    def conclude(self, results: list[SweepPoint]) -> list[LabWarning]:
        return trapped_warnings(results) + boundary_effect_on_map(results, self._chosen_for_user)

    @override
    def trials(self, results: list[SweepPoint]) -> list[tuple[str, Trial]]:
        points = sorted(results, key=lambda point: (point.amplitude_index, point.steepness_index))
        return [(point.place(3), point.trial) for point in points]

    @override
    def tapped(self, tap: Tap, results: list[SweepPoint]) -> Trial | None:
        return self._tiling(results).trial_at(tap.x, self._axes[1][0] if self._is_staircase else tap.y)

    @override
    def table(self, name: str, results: list[SweepPoint]) -> str:
        table = SweepTable(results[0].trial.problem, *self._axes, self._pair)
        return csv_text([table.header, *map(table.row, results)])

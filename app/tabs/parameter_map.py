"""The parameter map."""

from collections.abc import Hashable
from functools import partial

from solver import for_study, sweep
from solver.files import SweepTable, csv_text
from solver.model import describe_data
from solver.studies import (
    SweepPoint,
    Trial,
    boundary_effect_on_map,
    default_ranges,
    grid_axes,
    grid_axis,
    widest_point,
)

from ..plots.fates import FATES, Tiling
from ..plots.figure import Drawing, Figure
from ..plots.staircase import STAIRCASE, draw_staircase
from ..stream.packets import Message
from ..widgets.context import Shown
from .study import Plan, StudyTab

_STAIRS_PER_SIDE = 3  # the staircase has one row, and can afford more amplitudes


class MapTab(StudyTab[SweepPoint]):
    name, figures, view_settings = "map", (FATES, STAIRCASE), ("grid", "amplitudes", "steepnesses")
    _axes, _drawn = ([1.0], [1.0]), ""

    def _question(self) -> Hashable:
        # The ranges can follow the two hidden sliders.
        return (
            super()._question(),
            default_ranges(self.problem),
            self._is_staircase and self.problem.steepness,
        )

    @property
    def _is_staircase(self) -> bool:
        return self.view.map == "staircase"

    def show(self, shown: Shown) -> list[bytes]:
        if self._drawn != self.view.map:
            self._drawn = self.view.map
            self.resend()
        return super().show(shown)

    def plan(self) -> Plan[SweepPoint]:
        problem, view = self.problem, self.view
        axes = self._axes = grid_axes(problem, view.grid, view.amplitudes, view.steepnesses)
        if self._is_staircase:
            amplitudes = grid_axis(
                "amplitude", (axes[0][0], axes[0][-1]), min(_STAIRS_PER_SIDE * view.grid, 256)
            )
            axes = self._axes = (amplitudes, [problem.steepness])
        data = describe_data(problem, without=("amplitude", *["steepness"] * (not self._is_staircase)))
        subject = f"{len(axes[0])} × {len(axes[1])} adaptive runs of {data}."
        family, varied = for_study(problem), () if view.steepnesses else ("steepness",)
        effect = partial(boundary_effect_on_map, varied=varied)
        return Plan(subject, lambda: sweep(family, *axes), widest_point(family, *axes), varied, effect)

    def drawings(self) -> dict[Figure, Drawing]:
        if self._is_staircase:
            return {STAIRCASE: draw_staircase(self.results)}
        return {FATES: Tiling(self.results, *self._axes).drawing(times=self.view.map == "time")}

    def describe(self, shown: Shown) -> None:
        for name, (low, high) in zip(
            ("amplitudes", "steepnesses"), default_ranges(self.problem), strict=True
        ):
            shown[f"placeholder {name}"] = f"{low:.3g} {high:.3g}"

    def choices(self) -> list[tuple[str, Trial]]:
        in_order = sorted(self.results, key=lambda point: (point.amplitude_index, point.steepness_index))
        return [
            (f"A = {p.trial.problem.amplitude:.3g}, s = {p.trial.problem.steepness:.3g}", p.trial)
            for p in in_order
        ]

    def tapped(self, request: Message) -> None:
        self.open_trial(
            Tiling(self.results, *self._axes).trial_at(
                request["x"], self._axes[1][0] if self._is_staircase else request["y"]
            )
        )

    def table(self, name: str) -> str:
        table = SweepTable(self.results[0].trial.problem, *self._axes)
        return csv_text([table.header, *map(table.row, self.results)])

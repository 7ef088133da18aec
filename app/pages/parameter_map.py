"""The parameter map."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from app import host, wording
from app.context import Context
from app.pages.study import RunPicker, StudyPage, settings_of
from app.plots.fates import FatePlot
from app.widgets import box
from solver import Problem, for_study, sweep
from solver.export import csv_text
from solver.studies.sweep import SweepPoint, default_ranges, grid_axes
from solver.studies.sweep_file import SweepTable


class MapPage(StudyPage[SweepPoint]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._picker = RunPicker(context)
        self._plot = context.styled(FatePlot(self._picker.open))
        self._axes: tuple[list[float], list[float]] = ([], [])
        ends = "The lowest and the highest, with a space between. Leave it empty for a default."
        self._ranges = [
            context.view_field("amplitudes", "entry", "Amplitudes", ends),
            context.view_field("steepnesses", "entry", "Steepnesses", ends),
        ]
        header = self.header(
            context.view_field(
                "grid", "entry", "Grid", f"Runs along each axis, up to {host.MAX_GRID}.", variant="narrow"
            ),
            *self._ranges,
            *self._picker.controls,
            downloads=[self.download_button("CSV", "map", self._csv)],
        )
        self.layout = box("tab", header, box("grid", self._plot.card("whole")))

    def _csv(self) -> str:
        table = SweepTable(self.results[0].trial.problem, *self._axes)
        return csv_text([table.header, *map(table.row, self.results)])

    def question(self) -> Any:
        view = self.view
        settings = settings_of(self.problem, without=("amplitude", "steepness"))
        return settings, view.grid, view.amplitudes, view.steepnesses

    def prepare(self) -> tuple[str, Callable[[], Iterable[SweepPoint]]]:
        problem, view = self.problem, self.view
        for field, (low, high) in zip(self._ranges, default_ranges(problem), strict=True):
            field.placeholder = f"{low:.3g} {high:.3g}"
        axes = self._axes = grid_axes(problem, view.grid, view.amplitudes, view.steepnesses)
        self._plot.lay_out(*axes)

        def study() -> Iterator[SweepPoint]:
            return sweep(for_study(problem), *axes)

        data = wording.data(problem, without=("amplitude", "steepness"))
        return f"{len(axes[0])} × {len(axes[1])} adaptive runs of {data}.", study

    def show(self, *, finished: bool) -> None:
        self._plot.show(self.results)
        if finished or not self.results:
            in_order = sorted(self.results, key=lambda point: (point.amplitude_index, point.steepness_index))
            self._picker.offer([point.trial for point in in_order], _label)


def _label(problem: Problem) -> str:
    return f"A = {problem.amplitude:.3g}, s = {problem.steepness:.3g}"

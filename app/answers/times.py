"""The profiles at several times at once."""

from collections.abc import Iterator

from typing_extensions import override

from collapse_lab.solver import Snapshot
from collapse_lab.solver.files import profiles_over_time_csv
from collapse_lab.solver.model import LabWarning, describe_data, describe_mesh, preset_name
from collapse_lab.solver.runs import Window, evolve

from ..plots.overlay import EXAMPLE_TIMES, OVERLAYS, draw_overlay
from ..state.parsers import text_of
from .messages import FigureDrawing
from .study import Study, drawn


class SeveralTimes(Study):
    """The profiles of one run at a few times, laid over each other."""

    times: tuple[float, ...]

    name, figures, chooses = "times", tuple(OVERLAYS.values()), ()

    def _usual_times(self) -> tuple[float, ...]:
        quarters = tuple(self.problem.t_end * n / 4 for n in range(5))
        return EXAMPLE_TIMES.get(preset_name(self.problem) or "", quarters)

    @override
    def subject(self) -> str:
        return f"{describe_data(self.problem)}; {describe_mesh(self.problem)}."

    @override
    def results(self) -> Iterator[Snapshot]:
        times = self.times or sorted(set(self._usual_times()))
        return evolve(self.problem.varied(t_end=times[-1]), times=times)

    @override
    def drawings(self, results: list[Snapshot], window: Window | None = None) -> list[FigureDrawing]:
        return [drawn(figure, draw_overlay(results, name, window)) for name, figure in OVERLAYS.items()]

    @override
    def placeholders(self) -> dict[str, str]:
        return {"times": text_of(self._usual_times())}

    @override
    def conclude(self, results: list[Snapshot]) -> list[LabWarning]:
        return results[-1].run_cautions(next((each.t for each in results if not each.resolved), None))

    @override
    def table(self, name: str, results: list[Snapshot]) -> str:
        return profiles_over_time_csv(results)

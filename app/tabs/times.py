"""The profiles at several times at once."""

from solver import Snapshot, evolve
from solver.files import profiles_over_time_csv
from solver.model import LabWarning, describe_data, describe_mesh
from solver.runs import run_warnings

from ..plots.curves import Window
from ..plots.figure import Drawing, Figure
from ..plots.overlay import EXAMPLE_TIMES, OVERLAYS, draw_overlay
from ..state.parsers import text_of
from ..state.settings import preset_name
from ..stream.packets import Message
from ..widgets.context import Context, Shown
from .study import Plan, StudyTab


def _warnings(snapshots: list[Snapshot]) -> list[LabWarning]:
    return run_warnings(snapshots[-1], next((each.t for each in snapshots if not each.resolved), None))


class TimesTab(StudyTab[Snapshot]):
    name, figures, view_settings = "times", tuple(OVERLAYS.values()), ("times",)

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._window: Window | None = None
        context.actions["times window"] = self._zoomed

    def _zoomed(self, request: Message) -> None:
        """Sample anew, so that a front stays sharp."""
        low, high = map(float, request["window"])
        self._window = (low, high)
        self.resend()

    def _usual_times(self) -> tuple[float, ...]:
        quarters = tuple(self.problem.t_end * n / 4 for n in range(5))
        return EXAMPLE_TIMES.get(preset_name(self.problem) or "", quarters)

    def plan(self) -> Plan[Snapshot]:
        times, self._window = self.view.times or tuple(sorted(set(self._usual_times()))), None
        problem = self.problem.replace(t_end=times[-1])
        return Plan(
            f"{describe_data(problem)}; {describe_mesh(problem)}.",
            lambda: evolve(problem, times=times),
            problem,
            afterthoughts=_warnings,
        )

    def drawings(self) -> dict[Figure, Drawing]:
        return {figure: draw_overlay(self.results, name, self._window) for name, figure in OVERLAYS.items()}

    def describe(self, shown: Shown) -> None:
        shown["placeholder times"] = text_of(self._usual_times())

    def table(self, name: str) -> str:
        return profiles_over_time_csv(self.results)

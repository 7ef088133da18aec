"""The profiles at several times at once."""

from collections.abc import Callable, Iterable
from typing import Any

from app import wording
from app.channel import Frame
from app.context import Context
from app.controls import MOST_TIMES, preset_name
from app.links import text_of
from app.pages.study import StudyPage
from app.plots.curves import QUANTITIES
from app.plots.overlay import OverlayPlot
from app.plots.ranges import SteadyRange
from app.widgets import box
from solver import Snapshot, Stop, evolve
from solver.export import profiles_over_time_csv

_EXAMPLE_TIMES = {
    "example1": (0.0, 5.0, 15.0, 40.0),
    "example2": (0.0, 20.0, 40.0, 60.0, 90.0),
    "example3": (0.0, 20.0, 60.0),  # the paper's
    "dispersal": (0.0, 12.0, 20.0, 28.0, 40.0),
}


class TimesPage(StudyPage[Snapshot]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._r = SteadyRange(bounded=True)
        self._window = self._r.window
        self._plots = [context.styled(OverlayPlot(name, self._r)) for name in QUANTITIES]
        help_text = f"Up to {MOST_TIMES} times, separated by spaces. Leave it empty for a default."
        self._field = context.view_field("times", "entry", "Times", help_text)
        header = self.header(self._field, downloads=[self.download_button("CSV", "times", self._csv)])
        cards = [plot.card("third" if index < 3 else "half") for index, plot in enumerate(self._plots)]
        self.layout = box("tab", header, box("grid", *cards))

    def _csv(self) -> str:
        return profiles_over_time_csv(self.results)

    def question(self) -> Any:
        return self.problem, self.view.times

    def prepare(self) -> tuple[str, Callable[[], Iterable[Snapshot]]]:
        problem = self.problem
        usual = _EXAMPLE_TIMES.get(preset_name(problem) or "", tuple(problem.t_end * n / 4 for n in range(5)))
        times = self.view.times or tuple(sorted(set(usual)))
        self._field.placeholder = text_of(usual)
        self._r.fix(0, problem.radius, keep_zoom=False)
        subject = f"{wording.data(problem)}; {wording.mesh(problem)}."
        return subject, lambda: evolve(problem.replace(t_end=times[-1]), times=times)

    def complaint(self) -> str | None:
        for snapshot in self.results:
            if snapshot.stop and snapshot.stop is not Stop.FINISHED:
                return snapshot.stop.message
        doubted = [snapshot for snapshot in self.results if not snapshot.resolved]
        return wording.unresolved(doubted[0].problem, doubted[0].t) if doubted else None

    def show(self, *, finished: bool) -> None:
        self._window = self._r.window
        for plot in self._plots:
            plot.show(self.results)

    def draw(self, frame: Frame) -> None:
        super().draw(frame)
        if self._window != self._r.window:  # sample anew, so that a zoomed front stays sharp
            self.show(finished=False)

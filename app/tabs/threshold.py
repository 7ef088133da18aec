"""The threshold lab: Choptuik's experiment."""

from collections.abc import Iterator

import numpy as np

from solver import Problem, find_threshold, follow_echoes, for_study
from solver.common import number
from solver.files import echoes_csv, threshold_csv
from solver.model import describe_data
from solver.studies import Steering, Threshold, Trial, boundary_effect_on_threshold

from ..plots import echoes, scaling, search
from ..plots.figure import Drawing, Figure
from ..stream.packets import Message
from ..widgets.context import Shown
from .notices import findings_html
from .study import Plan, StudyTab

_DRAWERS = {
    search.SEARCH: search.draw_search,
    echoes.ECHOES: echoes.draw_echoes,
    scaling.SCALING: scaling.draw_scaling,
    scaling.WIGGLE: scaling.draw_wiggle,
    scaling.CURVATURE: scaling.draw_curvature,
}
_STEERED_ECHOES = 7
_TAP_REACH = 0.05  # of a figure's size

Found = tuple[Threshold, Steering]


def _experiment(problem: Problem, digits: int, whole: bool) -> Iterator[Found]:
    for found in find_threshold(for_study(problem), digits=digits, scaling=whole):
        yield found, Steering()
    if whole and not found.failure:
        *_, steering = follow_echoes(for_study(problem), count=_STEERED_ECHOES, found=found)
        yield found, steering


class ThresholdTab(StudyTab[Found]):
    name, figures, view_settings = "threshold", tuple(_DRAWERS), ("digits", "scaling")
    not_in_a_mirror = "In a mirror every field collapses in the end, so there is no threshold to find."

    @property
    def _found(self) -> Found:
        return self.results[-1] if self.results else (Threshold(), Steering())

    def plan(self) -> Plan[Found]:
        problem, digits, whole = self.problem, self.view.digits, self.view.scaling
        subject = (
            "The amplitude between dispersal and collapse for "
            f"{describe_data(problem, without=('amplitude',))}."
        )
        return Plan(
            subject,
            lambda: _experiment(problem, digits, whole),
            problem.replace(adaptive=True, cells=1),
            afterthoughts=lambda results: boundary_effect_on_threshold(problem, results[-1][0]),
        )

    def complaint(self) -> str | None:
        return self._found[0].failure or self._found[1].failure

    def drawings(self) -> dict[Figure, Drawing]:
        return {figure: draw(self._found[0]) for figure, draw in _DRAWERS.items()}

    def describe(self, shown: Shown) -> None:
        found, steering = self._found
        lines = found.findings()
        lines[-1:-1] = steering.findings()[:1]
        shown["html threshold findings"] = findings_html(lines, f"{found.runs} runs in {found.seconds:.1f} s")

    def choices(self) -> list[tuple[str, Trial]]:
        found = self._found[0]
        trials = found.search_trials + found.scaling_trials + found.curvature_trials
        return [(f"A = {number(trial.problem.amplitude)}", trial) for trial in trials]

    def tapped(self, request: Message) -> None:
        drawing = next(
            draw(self._found[0]) for figure, draw in _DRAWERS.items() if figure.name == request["figure"]
        )
        nearest, chosen = _TAP_REACH, None
        for points in (columns for columns in drawing.layers.values() if len(columns.get("amplitude", ()))):
            distances = np.hypot(
                *((points[axis] - request[axis]) / np.ptp(getattr(drawing, axis)) for axis in "xy")
            )
            if distances.min() < nearest:
                nearest, chosen = distances.min(), points["amplitude"][distances.argmin()]
        self.open_trial(
            next((trial for _, trial in self.choices() if trial.problem.amplitude == chosen), None)
        )

    def table(self, name: str) -> str:
        found = self._found[0]
        return (
            threshold_csv(found) if name == "threshold" else echoes_csv(found.echoes) if found.echoes else ""
        )

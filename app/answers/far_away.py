"""What a distant observer receives."""

import html
from collections.abc import Iterator

from typing_extensions import override

from collapse_lab.solver import Problem
from collapse_lab.solver.files import history_csv
from collapse_lab.solver.model import LabWarning, describe_data, problem_warnings
from collapse_lab.solver.studies import Signal, check_has_signal, for_open_study, measure_signal

from ..plots.signal import DRAWERS
from .messages import FigureDrawing
from .study import OWN_MESH, Study, drawn, findings_html


class FarAway(Study):
    """The signal at infinity, with its ringdown and its tail."""

    name, figures, chooses = "far", tuple(DRAWERS), (*OWN_MESH, "inflow")

    def _studied(self) -> Problem:
        check_has_signal(self.problem)
        return for_open_study(self.problem)

    @override
    def subject(self) -> str:
        differs = " This tab always uses open space, so its mass can differ from the main view's."
        return f"{describe_data(self._studied())}.{differs * (self._studied().open != self.problem.open)}"

    @override
    def assumptions(self) -> list[LabWarning]:
        return problem_warnings(self._studied())

    @override
    def results(self) -> Iterator[Signal]:
        return measure_signal(self._studied())

    @override
    def drawings(self, results: list[Signal]) -> list[FigureDrawing]:
        return [drawn(figure, draw([Signal(), *results][-1])) for figure, draw in DRAWERS.items()]

    @override
    def html(self, results: list[Signal]) -> dict[str, str]:
        last = [Signal(), *results][-1]
        reason = f'<p class="muted">{html.escape(last.reason or "")}</p>'
        return {"findings": findings_html(last.findings(), f"{last.seconds:.1f} s") + reason}

    @override
    def conclude(self, results: list[Signal]) -> list[LabWarning]:
        if results[-1].failure:
            raise ValueError(results[-1].failure)
        return []

    @override
    def table(self, name: str, results: list[Signal]) -> str:
        return history_csv(results[-1].recording) if results[-1].recording.snapshots else ""

"""What a distant observer receives."""

import html

from solver import measure_signal
from solver.files import history_csv
from solver.model import describe_data
from solver.studies import Signal, for_open_study

from ..plots import signal
from ..plots.figure import Drawing, Figure
from ..widgets.context import Shown
from .notices import findings_html
from .study import Plan, StudyTab


class FarAwayTab(StudyTab[Signal]):
    name, figures = "far", (*signal.SIGNALS.values(), signal.BONDI_MASS, signal.ENERGY)
    not_in_a_mirror = "Nothing gets out of a mirror, so a distant observer receives nothing."

    @property
    def _last(self) -> Signal:
        return self.results[-1] if self.results else Signal()

    def plan(self) -> Plan[Signal]:
        problem = for_open_study(self.problem)
        ignored = " This tab always uses open space, so its mass can differ from the main view's." * (
            not self.problem.open
        )
        return Plan(f"{describe_data(problem)}.{ignored}", lambda: measure_signal(problem), problem)

    def complaint(self) -> str | None:
        return self._last.failure

    def drawings(self) -> dict[Figure, Drawing]:
        signals = {figure: signal.draw_signal(self._last, log) for log, figure in signal.SIGNALS.items()}
        return signals | {
            signal.BONDI_MASS: signal.draw_bondi_mass(self._last),
            signal.ENERGY: signal.draw_energy(self._last),
        }

    def describe(self, shown: Shown) -> None:
        reason = f'<p class="muted">{html.escape(self._last.reason or "")}</p>'
        shown["html far findings"] = (
            findings_html(self._last.findings(), f"{self._last.seconds:.1f} s") + reason
        )

    def table(self, name: str) -> str:
        return history_csv(self._last.recording) if self._last.recording.snapshots else ""

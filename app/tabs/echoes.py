"""The endless echoes of a steered run. static/js/views/zoom.js plays them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solver import Problem, follow_echoes, for_study, preset
from solver.files import columns_csv
from solver.model import describe_data
from solver.studies import Steering

from ..plots import zoom
from ..plots.figure import Drawing, Figure
from ..stream.packets import pack
from ..stream.zoom import echo_message
from ..widgets.context import Context, Shown
from .notices import findings_html
from .study import Plan, StudyTab

_RIVAL_ECHOES = 4


class Stage(NamedTuple):
    own: Steering
    rival: Steering
    frames: bytes  # of the echo that is new, packed


def _stages(problem: Problem, count: int, rival: Problem | None) -> Iterator[Stage]:
    own = Steering()
    for steering in follow_echoes(for_study(problem), count=count):
        frames = pack(echo_message(steering.latest[-1], "own")) if steering.echoes > own.echoes else b""
        yield Stage(own := replace(steering, latest=()), Steering(), frames)
    if rival and not own.failure:
        *_, other = follow_echoes(for_study(rival), count=_RIVAL_ECHOES)
        frames = b"".join(pack(echo_message(echo, "rival")) for echo in other.latest[-1:])
        yield Stage(own, replace(other, latest=()), frames)


class EchoesTab(StudyTab[Stage]):
    name, view_settings = "echoes", ("count", "rival")
    figures = (zoom.ZOOM_DISC, zoom.ZOOM_FIELD, zoom.ZOOM_COMPACTNESS, zoom.NUDGES)
    not_in_a_mirror = "The echoes lie on the threshold of collapse, and a mirror has none."

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._sent = 0
        self._rival: Problem | None = None

    @property
    def _last(self) -> Stage:
        return self.results[-1] if self.results else Stage(Steering(), Steering(), b"")

    def plan(self) -> Plan[Stage]:
        problem, count, name = self.problem, self.view.count, self.view.rival
        name = ("example3" if problem.profile == "tanh" else "example1") if name == "other" else name
        rival = self._rival = None if name == "none" else preset(name)
        self.resend()
        data = describe_data(problem, without=("amplitude",))
        subject = (
            f"A steered run of {data}: it starts at the threshold, and is nudged at each echo to stay there."
        )
        return Plan(subject, lambda: _stages(problem, count, rival), problem.replace(adaptive=True, cells=1))

    def complaint(self) -> str | None:
        return self._last.own.failure

    def drawings(self) -> dict[Figure, Drawing]:
        return {zoom.NUDGES: zoom.draw_nudges(self._last.own)}

    def describe(self, shown: Shown) -> None:
        own, rival, _ = self._last
        lines = own.findings() or [("first", "the threshold, to 12 digits")]
        if rival.delta and self._rival:
            lines.append(
                (f"other data ({self._rival.profile})", f"γ = {rival.gamma:.4f}, Δ = {rival.delta:.3f}")
            )
        shown["html echoes findings"] = findings_html(lines, f"{own.seconds:.1f} s")

    def show(self, shown: Shown) -> list[bytes]:
        packets = super().show(shown)
        fresh, self._sent = self.results[self._sent :], len(self.results)
        return packets + [stage.frames for stage in fresh if stage.frames]

    def resend(self) -> None:
        super().resend()
        self._sent = 0
        self.context.post("echoes", {"kind": "forget echoes"})

    def table(self, name: str) -> str:
        stages = [stage.own for stage in self.results if stage.frames and not stage.rival.echoes]
        names = ("echoes", "gamma", "gamma_uncertainty", "delta", "delta_uncertainty")
        columns = {name: [getattr(each, name) for each in stages] for name in names}
        return columns_csv(columns | {"nudge": [each.nudges[-1] for each in stages]}) if stages else ""

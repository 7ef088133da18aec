"""The endless echoes of a steered run. static/js/views/zoom.js plays them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from typing_extensions import override

from collapse_lab.solver import Problem, for_study, preset
from collapse_lab.solver.files import columns_csv
from collapse_lab.solver.model import LabWarning, describe_data
from collapse_lab.solver.studies import Steering, echo_frames, follow_echoes

from ..plots import zoom
from .messages import EchoFrames, FigureDrawing
from .packets import pack
from .study import OWN_MESH, Study, drawn, findings_html

_RIVAL_ECHOES = 4


class Stage(NamedTuple):
    """What is known after one more echo, of the visitor's data and of their rival."""

    own: Steering = Steering()
    rival: Steering = Steering()
    frames: bytes = b""  # of the echo that is new


def _latest_frames(steering: Steering, *, is_rival: bool) -> bytes:
    for echo in steering.latest[-1:]:
        frames = echo_frames(echo, zoom.X)
        frames |= {name: frames[name].astype(np.float32) for name in ("field", "compactness")}
        return pack(EchoFrames(is_rival, zoom.X, -echo.sign, echo.delta, frames))
    return b""


class Echoes(Study):
    """The zoom into the critical solution, for the visitor's data and for a rival family."""

    count: int
    rival: str

    name, figures, chooses = "echoes", tuple(zoom.DRAWERS), (*OWN_MESH, "amplitude")
    is_slow = True

    def _rival(self) -> Problem:
        other = "example3" if self.problem.profile == "tanh" else "example1"
        return preset(other if self.rival == "other" else self.rival)

    @override
    def subject(self) -> str:
        data = describe_data(self.problem, without=("amplitude",))
        return f"A steered run of {data}, nudged at each echo to stay on the threshold."

    @override
    def results(self) -> Iterator[Stage]:
        own = Steering()
        for steering in follow_echoes(for_study(self.problem), count=self.count):
            frames = _latest_frames(steering, is_rival=False) if steering.echoes > own.echoes else b""
            yield Stage(own := replace(steering, latest=()), frames=frames)
        if self.rival != "none" and not own.failure:
            *_, other = follow_echoes(for_study(self._rival()), count=_RIVAL_ECHOES)
            yield Stage(own, replace(other, latest=()), _latest_frames(other, is_rival=True))

    @override
    def frames(self, result: Stage) -> bytes:
        return result.frames

    @override
    def drawings(self, results: list[Stage]) -> list[FigureDrawing]:
        return [drawn(zoom.NUDGES, zoom.draw_nudges([Stage(), *results][-1].own))]

    @override
    def html(self, results: list[Stage]) -> dict[str, str]:
        own, rival, _ = [Stage(), *results][-1]
        lines = own.findings() or [("first", "the threshold, to 12 digits")]
        if rival.delta:
            values = f"γ = {rival.gamma:.4f}, Δ = {rival.delta:.3f}"
            lines.append((f"other data ({self._rival().profile})", values))
        return {"findings": findings_html(lines, f"{own.seconds:.1f} s")}

    @override
    def conclude(self, results: list[Stage]) -> list[LabWarning]:
        if results[-1].own.failure:
            raise ValueError(results[-1].own.failure)
        return []

    @override
    def table(self, name: str, results: list[Stage]) -> str:
        stages = [stage.own for stage in results if stage.frames and not stage.rival.echoes]
        names = ("echoes", "gamma", "gamma_uncertainty", "delta", "delta_uncertainty")
        columns = {name: [getattr(each, name) for each in stages] for name in names}
        return columns_csv(columns | {"nudge": [each.nudges[-1] for each in stages]}) if stages else ""

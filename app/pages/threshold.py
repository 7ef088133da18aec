"""The threshold lab: Choptuik's experiment."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from bokeh.events import Tap

from app import wording
from app.channel import Frame
from app.context import Context
from app.controls import SPEEDS, VIEW_PARSERS
from app.pages.study import RunPicker, StudyPage, settings_of
from app.playback import Playhead
from app.plots.bisection import BisectionPlot
from app.plots.echoes import EchoPlot
from app.plots.replay import ReplayPlot
from app.plots.scaling import ScalingPlot
from app.widgets import Transport, box, markup
from solver import find_threshold, for_study
from solver.studies.reports import echoes_csv, threshold_csv
from solver.studies.threshold import Threshold


class ThresholdPage(StudyPage[Threshold]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._picker = RunPicker(context)
        self._search = context.styled(BisectionPlot(self._picker.open))
        self._scaling = [context.styled(ScalingPlot(self._picker.open, residuals=r)) for r in (False, True)]
        self._echoes, self._replay = context.styled(EchoPlot()), context.styled(ReplayPlot())
        self._playhead = Playhead(0, 1)
        self._echoes.figure.on_event(Tap, lambda tap: self._playhead.seek(tap.x))
        self._replayed: Any = None
        self._findings = markup()
        header = self.header(
            context.view_field(
                "digits",
                "entry",
                "Digits",
                "How far to narrow the bracket: 1 to 13 digits.",
                variant="narrow",
            ),
            context.view_field(
                "scaling", "switch", "Measure γ and Δ", "The whole experiment; it needs 13 digits."
            ),
            *self._picker.controls,
            downloads=[
                self.download_button("Runs CSV", "threshold", lambda: threshold_csv(self.found)),
                self.download_button("Echoes CSV", "echoes", self._echoes_csv),
            ],
        )
        transport = Transport(self._obey, readout="replay", label="Logarithmic time", speeds=list(SPEEDS))
        self._critical_cards = [
            self._scaling[0].card("third"),
            self._scaling[1].card("third"),
            self._echoes.card("third"),
            self._replay.card("third", below=transport),
        ]
        cards = [box("card third", self._findings), self._search.card("third"), *self._critical_cards]
        self.layout = box("tab", header, box("grid", *cards))

    @property
    def found(self) -> Threshold:
        return self.results[-1] if self.results else Threshold()

    def _echoes_csv(self) -> str:
        return echoes_csv(self.found.echoes) if self.found.echoes else ""

    def _obey(self, message: dict[str, Any]) -> None:
        if message["action"] == "speed":
            self.view.speed = VIEW_PARSERS["speed"]("speed", str(message["value"]))
        else:
            self._playhead.obey(message["action"], float(message["value"]))

    def question(self) -> Any:
        return settings_of(self.problem, without=("amplitude",)), self.view.digits, self.view.scaling

    def prepare(self) -> tuple[str, Callable[[], Iterable[Threshold]]]:
        problem, digits, scaling = self.problem, self.view.digits, self.view.scaling
        for card in self._critical_cards:
            card.visible = scaling
        subject = (
            "The amplitude between dispersal and collapse for "
            f"{wording.data(problem, without=('amplitude',))}."
        )
        return subject, lambda: find_threshold(for_study(problem), digits=digits, scaling=scaling)

    def complaint(self) -> str | None:
        return self.found.failure

    def show(self, *, finished: bool) -> None:
        found = self.found
        self._search.show(found)
        for plot in self._scaling:
            plot.show(found)
        self._echoes.show(found.echoes)
        if found.echoes:
            self._replay.fit(found.echoes)
            self._playhead = Playhead(float(found.echoes.log_time[0]), float(found.echoes.log_time[-1]))
        if finished or not self.results:
            trials = found.search_trials + found.scaling_trials
            self._picker.offer(trials, lambda problem: f"A = {wording.number(problem.amplitude)}")
        rows = "".join(f"<dt>{label}</dt><dd>{value}</dd>" for label, value in wording.findings(found))
        cost = f"{found.runs} runs in {found.seconds:.1f} s"
        self._findings.object = f'<h2>Findings <span>{cost}</span></h2><dl class="findings">{rows}</dl>'

    def draw(self, frame: Frame) -> None:
        super().draw(frame)
        echoes, head, snapshot = self.found.echoes, self._playhead, None
        if echoes:
            head.advance(self.view.speed)
            head.keep_within(head.end, complete=True)
            index = min(int(np.searchsorted(echoes.log_time, head.position)), len(echoes.snapshots) - 1)
            snapshot = echoes.snapshots[index]
        state = {"start": head.start, "end": head.end, "position": head.position, "speed": self.view.speed}
        state |= {"computed": head.end if echoes else head.start, "playing": bool(echoes) and head.playing}
        if (replayed := (snapshot, state, self._replay.x.window)) != self._replayed:
            self._replayed = replayed
            self._replay.draw(frame, snapshot)
            frame.set(self._echoes.cursor, location=head.position if echoes else None)
            frame.readout("replay", **state, text=f"{head.position:.1f}")

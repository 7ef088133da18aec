"""The main view: the live profiles, the history and the space-time diagram."""

import html
from itertools import cycle
from typing import Any

from bokeh.core.properties import value
from bokeh.events import Tap

from app import wording
from app.channel import Frame
from app.context import Context
from app.controls import DIAGRAMS, SPEEDS
from app.live_run import LiveRun
from app.pins import Pins
from app.player import Player
from app.plots import curves
from app.plots.base import Plot
from app.plots.diagram import DiagramPlot
from app.plots.history import HistoryPlot
from app.plots.profile import ProfilePlot, ProfileSources
from app.widgets import StatusLine, Transport, box, button, markup
from solver import Snapshot, Stop, compilation

_ALWAYS_SHOWN = ("u_tilde", "g_tilde", "g")


class CollapsePage:
    def __init__(self, context: Context) -> None:
        self._context, self._view = context, context.view
        self.player, self._pins = Player(context), Pins()
        self._sources = ProfileSources()
        self._profiles = {name: ProfilePlot(name, self._sources) for name in _ALWAYS_SHOWN}
        self._history = HistoryPlot()
        self._diagram = DiagramPlot(self._sources)
        self._legends = self._add_legends()
        self._drawn: dict[str, Any] = {}
        self._turns = cycle(("history", None, "diagram", None))
        self._history.figure.on_event(Tap, lambda tap: self.player.pause_at(tap.x))
        self._diagram.figure.on_event(Tap, lambda tap: self.player.pause_at(tap.y))

        options = [list(pair) for pair in DIAGRAMS.items()]
        choice = context.view_field(
            "diagram", "select", "Colour", "What the colours show.", options=options, variant="unlabelled"
        )
        self._grid = box(
            "grid",
            *(context.styled(plot).card("third") for plot in self._profiles.values()),
            context.styled(self._history).card("half"),
            context.styled(self._diagram).card("half", beside=choice),
        )
        self._extra_cards: list[Any] = []
        self._warning_text = markup()
        self._rerun = button(
            "Rerun adaptively", "The same data on a mesh that refines itself.", self._adapt, "primary"
        )
        self._warning = box("strip panel warning", self._warning_text, self._rerun, visible=False)
        transport = Transport(self._obey, readout="transport", label="Time", speeds=list(SPEEDS))
        self.layout = box("tab", box("stack panel", transport, StatusLine()), self._warning, self._grid)
        context.follow(self._arrange, "more", "log", "limits", "pins")

    def _add_legends(self) -> list[Any]:
        metric = self._profiles["g"]

        def pins(plot: Any) -> dict[str, Any]:
            return {f"pin {index + 1}": renderer for index, renderer in enumerate(plot.pins)}

        return [
            metric.add_legend(
                {"t = 0": metric.initial, "limit t → ∞": metric.limit, **pins(metric)}, "top_left"
            ),
            self._history.add_legend(pins(self._history), "top_right"),
        ]

    def _obey(self, message: dict[str, Any]) -> None:
        try:
            self.player.obey(message["action"], float(message["value"]))
        except ValueError as error:
            self._context.notify(str(error))

    def _adapt(self) -> None:
        self._context.settings.change(self._context.notify, adaptive=True)

    @property
    def _plots(self) -> tuple[Plot, ...]:
        return (*self._profiles.values(), self._history, self._diagram)

    def unzoom(self) -> None:
        for plot in self._plots:
            plot.x.unzoom()
            plot.y.unzoom()

    def _arrange(self) -> None:
        view = self._view
        self._pins.hold(view.pins)
        if view.more and not self._extra_cards:
            for name in [name for name in curves.QUANTITIES if name not in _ALWAYS_SHOWN]:
                self._profiles[name] = self._context.styled(ProfilePlot(name, self._sources))
                self._extra_cards.append(self._profiles[name].card("half"))
            self._grid[3:3] = self._extra_cards
        for card in self._extra_cards:
            card.visible = view.more
        for name, plot in self._profiles.items():
            plot.set_log(view.log)
            plot.limit.visible = view.limits and name in curves.METRIC
            for renderer, run in zip(plot.pins, self._pins.slots, strict=True):
                renderer.visible = run is not None
        self._legends[0].items[1].visible = view.limits
        self._legends[1].visible = bool(view.pins)
        self._drawn = {"axes": self._drawn.get("axes")}

    def _is_new(self, part: str, *state: Any) -> bool:
        """Whether a part of the page needs drawing, because what it shows has changed."""
        changed = self._drawn.get(part) != state
        self._drawn[part] = state
        return changed

    def draw(self, frame: Frame) -> None:
        self.player.advance()
        pins_grew = self._pins.catch_up()
        run, snapshot = self.player.run, self.player.shown
        if run is None:
            return
        self._draw_transport(frame, run, snapshot)
        self._draw_warning(run)
        if snapshot is None:
            if self._is_new("blank", run.failure) and run.failure:
                frame.data(self._sources.live, **curves.profiles(None, (0, 1), log=False))
                frame.readout("status", fate="unknown: the run failed", outcome="unresolved")
            return
        if new_run := self._is_new("run", run):
            self._start_axes(run)
        if pins_grew or new_run:
            self._draw_pin_histories(frame)
        # The plots over time change slowly, so in playback they take turns, to leave time for the profiles.
        turn = next(self._turns)
        at_once = new_run or not self.player.playhead.playing
        if at_once or turn == "history":
            self._draw_history(frame, run, snapshot)
        if at_once or turn == "diagram":
            self._draw_diagram(frame, run, snapshot)
        windows = [axis.window for plot in self._profiles.values() for axis in (plot.x, plot.y)]
        if self._is_new("instant", snapshot, windows) or pins_grew or new_run:
            self._draw_profiles(frame, run, snapshot)
            frame.readout("status", **_status(snapshot))
        for plot in self._plots:
            plot.x.draw(frame)
            plot.y.draw(frame)

    def _draw_history(self, frame: Frame, run: LiveRun, snapshot: Snapshot) -> None:
        if self._is_new("history", snapshot, run.last, self._history.x.window):
            self._history.draw(frame, run.recording, snapshot.t)

    def _draw_diagram(self, frame: Frame, run: LiveRun, snapshot: Snapshot) -> None:
        if self._is_new("diagram", snapshot, run.last):
            self._diagram.draw(frame, run.recording, snapshot.t)
        self._diagram.fill(frame, run.recording, self._view.diagram)

    def _start_axes(self, run: LiveRun) -> None:
        """A zoom outlives a slider's change, to compare with, but not a change of the domain."""
        radius, t_end = run.problem.radius, run.problem.t_end or 1
        same_domain = not self._is_new("axes", radius, t_end, run.problem.profile)
        self._sources.r.fix(0, radius, keep_zoom=same_domain)
        for time_axis in (self._history.x, self._diagram.y):
            time_axis.fix(0, t_end, keep_zoom=same_domain)
        for plot in (*self._profiles.values(), self._history):
            plot.y.forget()
            if not same_domain:
                plot.y.unzoom()

    def _draw_pin_histories(self, frame: Frame) -> None:
        self._history.draw_pins(frame, [run.recording if run else None for run in self._pins.slots])
        short, full = (legend.items[-len(self._pins.slots) :] for legend in self._legends)
        for brief, item, label in zip(short, full, self._pins.labels(), strict=True):
            brief.visible = item.visible = label is not None
            item.label = value(label or "")

    def _draw_profiles(self, frame: Frame, run: LiveRun, snapshot: Snapshot) -> None:
        sources, log, window = self._sources, self._view.log, self._sources.r.window
        shown = [(sources.live, snapshot)]
        if self._is_new("ghost", run, window):
            shown.append((sources.initial, run.recording.snapshots[0]))
        pinned = zip(sources.pins, self._pins.at(snapshot.t), strict=True)
        shown += [(source, pin) for source, pin in pinned if self._is_new(source.id, pin, window)]  # type: ignore[misc]
        columns = [curves.profiles(instant, window, log=log) for _, instant in shown]
        for (source, _), values in zip(shown, columns, strict=True):
            frame.data(source, **values)
        if self._is_new("mesh", run, snapshot if run.problem.adaptive else None, window):
            self._rug = curves.mesh_rug(snapshot, window)
        for name, plot in self._profiles.items():
            if self._view.more or name in _ALWAYS_SHOWN:
                plot.fit(columns)
                plot.draw(frame, snapshot, columns[0], self._rug)
        if self._view.limits:
            floor = min(self._profiles[name].y.window[0] for name in curves.METRIC) - 1 if log else None
            frame.data(sources.limit, **curves.limiting_profiles(snapshot, window, floor))

    def _draw_transport(self, frame: Frame, run: LiveRun, snapshot: Snapshot | None) -> None:
        head = self.player.playhead
        waiting = snapshot is None or (run.reached < head.position and not run.complete)
        state = {
            "start": head.start,
            "end": head.end,
            "position": head.position,
            "computed": max(run.reached, 0.0),
            "playing": head.playing,
            "speed": self._view.speed,
            "can_continue": self.player.can_continue,
            "text": f"{snapshot.t:.1f} of {head.end:.4g}" if snapshot and not waiting else "computing…",
        }
        if self._is_new("transport", state):
            frame.readout("transport", **state)

    def _draw_warning(self, run: LiveRun) -> None:
        last, since = run.last, run.recording.unresolved_from
        messages = [
            compilation.NOTICE if compilation.compiling.is_set() and last is None else None,
            run.failure,
            None if since is None else wording.unresolved(run.problem, since),
        ]
        if last and last.stop and last.stop is not Stop.FINISHED:
            messages.append(f"Stopped at t = {last.t:.6g}. {last.stop.message}")
        text = " ".join(filter(None, messages))
        # Between two runs the notice waits for the verdict on the new one, so that the plots do not jump.
        if (text or last) and self._is_new("warning", text):
            self._warning_text.object = f'<p role="status">{html.escape(text)}</p>'
            self._rerun.visible = since is not None and not run.problem.adaptive
            self._warning.visible = bool(text)

    def close(self) -> None:
        self.player.close()
        self._pins.hold(())


def _status(snapshot: Snapshot) -> dict[str, str]:
    return {
        "t": f"{snapshot.t:.2f}",
        "tau": f"{snapshot.tau:.4f}",
        "mass": f"{snapshot.mass:#.6g}" if snapshot.mass >= 0.01 else f"{snapshot.mass:.2e}",
        "compactness": wording.compactness(snapshot),
        "gauge": wording.gauge(snapshot),
        "fate": wording.fate(snapshot),
        "outcome": snapshot.fate.value if snapshot.resolved else "unresolved",
    }

"""The space-time diagram: one quantity over (r, t), with ingoing light rays and the curve 2M_h(t)."""

import math
from typing import Any

import holoviews as hv
import numpy as np
from bokeh import palettes
from bokeh.models import BasicTicker, BoxAnnotation, ColorBar, ColumnDataSource, CrosshairTool, Span

from app.channel import Frame
from app.controls import DIAGRAMS
from app.plots import look
from app.plots.base import Plot
from app.plots.profile import ProfileSources
from app.plots.ranges import LiveRange
from solver import Recording, Snapshot
from solver.basis import Array

ROWS, COLUMNS = 150, 256
_ROWS_PER_FRAME = 40  # after a zoom the picture refills over a few frames, and holds none of them up
_ROW_FRACTIONS = np.linspace(0, 1, ROWS)
_DARK = palettes.Viridis256[:230]
_STYLES = {
    "compactness": (_DARK, "white"),
    "u_tilde": (palettes.interp_palette(palettes.RdBu11[1:-1], 255), "#1b2430"),
    "log_g": (_DARK, "white"),
}


class DiagramPlot(Plot):
    def __init__(self, sources: ProfileSources) -> None:
        blank = np.full((ROWS, COLUMNS), np.nan, np.float32)
        image = hv.Image(np.zeros((2, 2)), ["r", "t"], bounds=(0, 0, 1, 1)).opts(clim=(0, 1))
        help_text = (
            "Time runs upwards. The thin lines are ingoing light rays, which pile up at a horizon; "
            "the dashed line is 2Mₕ. Click to go to that time."
        )
        super().__init__(
            image, "Space-time", "with light rays", help_text, x=sources.r, y=LiveRange(bounded=True)
        )
        figure = self.figure
        figure.grid.visible = False
        self.main.data_source.update(name="diagram", data={**self.main.data_source.data, "image": [blank]})
        self._colours = self.main.glyph.color_mapper
        ticker = BasicTicker(desired_num_ticks=4)
        # Titled from the start: Bokeh makes no room for a title that comes later.
        self._bar = ColorBar(color_mapper=self._colours, width=10, padding=4, ticker=ticker, title=" ")
        figure.add_layout(self._bar, "right")
        rays = ColumnDataSource({"r": [], "t": []}, name="rays")
        self._rays = self.add_line("r", "t", rays, width=1, alpha=0.75)
        self._horizon = ColumnDataSource({"r": [], "t": []}, name="horizon curve")
        self.add_line("r", "t", self._horizon, color="white", width=3)  # stands out on any colour
        self.add_line("r", "t", self._horizon, color=look.VERMILLION, width=2, dash=[6, 4])
        self._doubt = BoxAnnotation(
            fill_alpha=0,
            hatch_pattern="/",
            hatch_color=look.ORANGE,
            hatch_scale=26,
            hatch_alpha=0.7,
            visible=False,
        )
        self._cursor = Span(dimension="width", line_color=look.GREY, line_width=1.5, name="diagram cursor")
        figure.add_layout(self._doubt)
        figure.add_layout(self._cursor)
        figure.add_tools(CrosshairTool(overlay=sources.crosshair, visible=False))
        self._picture: tuple[Any, ...] = ()  # what the rows so far were computed for
        self._ray_rows: list[Array] = []
        self._extreme = 0.0

    def _row(self, snapshot: Snapshot, quantity: str, r: Array) -> Array:
        values = getattr(snapshot.fields(r), quantity)
        return values / math.log(10) if quantity == "log_g" else values

    def _scale(self, frame: Frame, quantity: str, rows: Array) -> None:
        extreme = 1.0 if quantity == "compactness" else max(float(np.abs(rows).max()), 1e-12)
        if extreme > self._extreme:
            size = self._extreme = 1.15 * extreme
            low, high = {"compactness": (0, 1), "u_tilde": (-size, size), "log_g": (-size, 0)}[quantity]
            frame.set(self._colours, low=low, high=high)

    def _draw_rays(self, frame: Frame, times: Array, radius: float) -> None:
        r = np.array(self._ray_rows)
        arrived = np.vstack([np.zeros_like(r[:1], bool), r[:-1] == 0])
        waiting = np.vstack([r[1:], r[-1:]]) > radius
        gap = np.full_like(r[:1], np.nan)  # lifts the pen between rays
        r = np.vstack([np.where(arrived | waiting, np.nan, r), gap]).T.ravel()
        t = np.tile(np.append(times, np.nan), len(gap[0]))
        drawn = ~(np.isnan(r) & np.isnan(np.roll(r, 1)))
        frame.data(self._rays.data_source, r=r[drawn].astype(np.float32), t=t[drawn].astype(np.float32))

    def fill(self, frame: Frame, recording: Recording, quantity: str) -> None:
        """Add the rows that have become known."""
        radius, (start, end) = recording.snapshots[0].problem.radius, self.y.window
        left, right = (min(max(side, 0.0), radius) for side in self.x.window)
        picture = (recording, quantity, left, right, start, end)
        if fresh := picture != self._picture:
            self._picture, self._ray_rows, self._extreme = picture, [], 0.0
        if self._bar.title != DIAGRAMS[quantity]:
            self._colours.palette, self._rays.glyph.line_color = _STYLES[quantity]
            self._bar.title = DIAGRAMS[quantity]
        times, done = start + (end - start) * _ROW_FRACTIONS, len(self._ray_rows)
        known = int(np.searchsorted(times, recording.snapshots[-1].t * (1 + 1e-12), "right"))
        snapshots = [recording.at(t) for t in times[done : min(known, done + _ROWS_PER_FRAME)]]
        if not (snapshots or fresh):
            return
        r = left + (np.arange(COLUMNS) + 0.5) * ((right - left) / COLUMNS)
        distinct = {snapshot: self._row(snapshot, quantity, r) for snapshot in set(snapshots)}
        rows = np.array([distinct[snapshot] for snapshot in snapshots]).reshape(-1, COLUMNS)
        step = times[1] - times[0]
        box = {"x": left, "dw": right - left, "y": start - step / 2, "dh": end - start + step}
        frame.image_rows(self.main.data_source, done, rows, **box)
        if snapshots:
            self._scale(frame, quantity, rows)
            self._ray_rows += [_rays_at(recording, t) for t in times[done : done + len(snapshots)]]
            self._draw_rays(frame, times[: len(self._ray_rows)], radius)
        else:
            frame.data(self._rays.data_source, r=np.empty(0), t=np.empty(0))

    def draw(self, frame: Frame, recording: Recording, t: float) -> None:
        since = recording.unresolved_from
        history = recording.history
        stride = len(history["t"]) // ROWS + 1
        frame.data(self._horizon, r=2 * history["mass"][::-stride], t=history["t"][::-stride])
        frame.set(self._cursor, location=t)
        frame.set(self._doubt, visible=since is not None, bottom=since or 0, top=recording.snapshots[-1].t)


def _rays_at(recording: Recording, t: float) -> Array:
    """Interpolated, or the gaps between snapshots would show as wobbles."""
    before, after = recording.at(t), recording.after(t)
    share = (t - before.t) / (after.t - before.t) if after.t > before.t else 0.0
    return before.rays + max(share, 0.0) * (after.rays - before.rays)

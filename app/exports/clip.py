"""A run, or the zoom into the echoes, as a labelled video. Matplotlib draws it: a server has no browser."""

import math
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from collapse_lab.solver import Problem, Recording
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_SYMBOLS, describe_data
from collapse_lab.solver.runs import describe_fate, evolve, sample_radii
from collapse_lab.solver.studies import Echo, echo_frames, follow_echoes

from ..plots import curves, disc, look, profile
from ..plots.figure import covering
from ..plots.palettes import PALETTES
from ..plots.titles import checked_title, drawn_title
from ..plots.zoom import REACH, SWING, X
from ..server.jobs import Progress
from . import video

RUN_FRAMES, ECHOES, _FRAMES_PER_ECHO = 216, 8, 30
_COMPUTING = 0.3  # about this share of the time goes before the first picture
_PAPER, _INK = "#0e131a", "#e6ebf1"


class _Stage:
    """A disc beside two plots. What never changes is drawn once."""

    def __init__(
        self, title: str, subject: str, palette: str, colours: tuple[float, float], bar: str, reach: float
    ) -> None:
        from matplotlib.backends.backend_agg import FigureCanvasAgg  # slow to import
        from matplotlib.colors import ListedColormap
        from matplotlib.figure import Figure

        self._figure = Figure((12.8, 7.2), dpi=100, facecolor=_PAPER)
        self._canvas: Any = FigureCanvasAgg(self._figure)
        self._moving: list[Any] = []
        self._background: Any = None
        heading = drawn_title(title, "bold")
        self.text(0.03, 0.94, heading.text, min(24, 1400 / len(title)), font=Path(heading.font))
        self.text(0.03, 0.895, textwrap.shorten(subject, 150), 12, color=look.GREY)
        self.disc = self.axes((0.03, 0.09, 0.405, 0.72), "r", (-reach, reach), (-reach, reach))
        self.disc.set_yticks([])
        shades = ListedColormap(PALETTES[palette]).with_extremes(under="black")
        options = {"extent": (-reach, reach) * 2, "clim": colours, "interpolation": "bilinear"}
        self.image = self.moving(self.disc.imshow(np.zeros((2, 2)), shades, **options))
        scale = self._figure.colorbar(self.image, self._figure.add_axes((0.445, 0.09, 0.01, 0.72)))
        scale.set_label(bar, color=_INK, size=13)
        scale.ax.tick_params(colors=_INK, labelsize=11)
        self.caption = self.moving(self.text(0.03, 0.835, "", 17))

    def text(self, x: float, y: float, text: str, size: float, **style: Any) -> Any:
        return self._figure.text(x, y, text, size=size, parse_math=False, **{"color": _INK, **style})

    def axes(
        self, place: tuple[float, float, float, float], label: str, x: Any, y: Any, name: str = ""
    ) -> Any:
        axes = self._figure.add_axes(place, facecolor=_PAPER, xlim=x, ylim=y)
        axes.tick_params(colors=_INK, labelsize=11)
        axes.set_xlabel(label, color=_INK, size=13, labelpad=0)
        axes.set_ylabel(name, color=_INK, size=13)
        for side, spine in axes.spines.items():
            spine.set(color=look.GREY, visible=side == "bottom" or (side == "left" and bool(name)))
        return axes

    def plots(self, *declared: tuple[str, Any, Any, str]) -> list[Any]:
        return [self.axes((0.6, y, 0.37, 0.3), *each) for y, each in zip((0.5, 0.09), declared, strict=True)]

    def moving(self, artist: Any) -> Any:
        artist.set_animated(True)
        self._moving.append(artist)
        return artist

    def line(self, axes: Any, colour: str, width: float = 2.5, **style: Any) -> Any:
        return self.moving(axes.plot([], [], color=colour, linewidth=width, **style)[0])

    def picture(self) -> Array:
        if self._background is None:
            self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(self._figure.bbox)
        self._canvas.restore_region(self._background)
        for artist in self._moving:
            self._figure.draw_artist(artist)
        return np.array(self._canvas.buffer_rgba())


def _after_computing(pictures: Iterator[Progress]) -> Iterator[Progress]:
    return (Progress(_COMPUTING + (1 - _COMPUTING) * done, content) for done, content in pictures)


def of_run(problem: Problem, title: str = "", kind: str = "mp4") -> Iterator[Progress]:
    """Make a video of the disc, the field and the mass, and yield its progress and at last its content."""
    video.check_format(kind)
    title = checked_title(title) or "A scalar field under its own gravity"
    run, radius = Recording(), problem.radius
    for snapshot in evolve(problem, frames=RUN_FRAMES):
        run.append(snapshot)
        yield Progress(_COMPUTING * snapshot.t / (problem.t_end or 1))
    sampled = [curves.profiles(each, sample_radii(each)) for each in run.snapshots]
    top = float(np.percentile([each["density"].max() for each in sampled], 85))
    stage = _Stage(
        title, describe_data(problem), "glow", (top - disc.DECADES, top), "log₁₀ energy density", radius
    )
    heights, history = covering(*(each["u_tilde"] for each in sampled)), run.history
    upper, lower = stage.plots(
        ("r", (0, radius), heights, f"field {FIELD_SYMBOLS[problem.field]}"),
        ("Bondi time t", (0, history["t"][-1] or 1), covering(history["mass"], 0), "mass"),
    )
    upper.plot(sampled[0]["r"], sampled[0]["u_tilde"], color=look.GREY, linewidth=1)
    lower.plot(history["t"], history["mass"], color=look.SKY, linewidth=2.5)
    field, now = stage.line(upper, look.SKY), stage.line(lower, look.ORANGE, marker="o", markersize=10)
    marker, ring = stage.line(upper, look.VERMILLION, 1.8), stage.line(stage.disc, "#ffd9a0", 1.8)

    def picture(index: int) -> Array:
        snapshot = run.snapshots[min(index, len(run.snapshots) - 1)]
        layers = disc.draw_disc(snapshot, top).layers
        name = "horizon" if "horizon" in layers else "would-be"
        stage.image.set_data(disc.as_image(layers["picture"]))
        ring.set(data=tuple(layers[name].values()), linestyle="-" if name == "horizon" else "--")
        marker.set(data=([layers[name]["x"][0]] * 2, heights), linestyle=ring.get_linestyle())
        field.set_data(*profile.curve(snapshot, "u_tilde").values())
        now.set_data([snapshot.t], [snapshot.mass])
        stage.caption.set_text(f"t = {snapshot.t:<#8.3g} {describe_fate(snapshot)}")
        return stage.picture()

    yield from _after_computing(video.encode(picture, len(run.snapshots) + video.FRAME_RATE // 2, kind))


def of_echoes(problem: Problem, title: str = "", kind: str = "mp4") -> Iterator[Progress]:
    """Make a video of the zoom into the echoes, and yield its progress and at last its content."""
    video.check_format(kind)
    title, echoes = checked_title(title) or "Falling into the critical solution", list[Echo]()
    for steering in follow_echoes(problem, count=ECHOES):
        if steering.failure:
            raise ValueError(steering.failure)
        echoes += steering.latest[-1:]
        yield Progress(_COMPUTING * steering.echoes / ECHOES)
    each_echo = [(echo.sign, echo_frames(echo, X)) for echo in echoes]
    times = np.concatenate([each["log_time"] for _, each in each_echo])
    fields = np.concatenate([-sign * each["field"] for sign, each in each_echo])
    compactness = np.concatenate([each["compactness"] for _, each in each_echo])
    subject = (
        f"Steered by at most {max(map(abs, steering.nudges)):.0e} of the field in each echo; "
        f"{describe_data(problem, without=('amplitude',))}"
    )
    stage, scaled = _Stage(title, subject, "signed", (-SWING, SWING), "field ũ", REACH), "r / (τ* − τ)"
    stage.disc.set_xlabel(scaled)
    upper, lower = stage.plots(
        (scaled, (0, REACH), (-SWING, SWING), "field ũ"), (scaled, (0, REACH), (0, 0.6), "2m/r")
    )
    lines = stage.line(upper, look.SKY), stage.line(lower, look.ORANGE)
    rings = stage.line(stage.disc, "white", 1, alpha=0.4)
    moments = np.linspace(times[0], times[-1], ECHOES * _FRAMES_PER_ECHO)

    def picture(index: int) -> Array:
        place = min(float(np.interp(moments[index], times, np.arange(len(times)))), len(times) - 1.001)
        before, share = int(place), place % 1
        now = [(1 - share) * rows[before] + share * rows[before + 1] for rows in (fields, compactness)]
        stage.image.set_data(disc.as_image(disc.as_rings(X, now[0], REACH)))
        for line, values in zip(lines, now, strict=True):
            line.set_data(X, values)
        outermost = REACH * 2 ** (moments[index] / math.log(2) % 1)
        circles = [disc.ring(outermost / 2**halvings) for halvings in range(1, 7)]
        rings.set_data(*(np.concatenate([[*circle[axis], np.nan] for circle in circles]) for axis in "xy"))
        stage.caption.set_text(f"time left, τ* − τ = {math.exp(-moments[index]):.1e}")
        return stage.picture()

    yield from _after_computing(video.encode(picture, len(moments), kind))

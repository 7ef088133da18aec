"""A figure is declared once, as layers of HoloViews elements, and filled with a `Drawing` of plain data.

A notebook gets the filled element. The page gets it empty, rendered once for all visitors, and the browser
fills it.
"""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from solver.common import Array

from .palettes import PALETTES
from .theme import apply_usual_theme

Columns = Mapping[str, Any]
Range = tuple[float, float]

# The columns of each kind of element, under the names that its Bokeh glyph reads.
_COLUMNS = {
    "Curve": ("x", "y"),
    "Scatter": ("x", "y"),
    "Segments": ("x0", "y0", "x1", "y1"),
    "Rectangles": ("left", "bottom", "right", "top"),
    "VLines": ("x",),
    "HLines": ("y",),
    "Labels": ("x", "y", "text"),
    "Image": (),
    "Points": ("x", "y"),
}
_RENDERING = threading.Lock()  # HoloViews keeps options in global state
_TELL_PAGE = """dispatchEvent(new CustomEvent("collapse-lab-figure", {
    detail: { plot: cb_obj.origin ?? cb_obj, type: cb_obj.event_name ?? "resize", x: cb_obj.x, y: cb_obj.y },
}));"""
_EVENTS = ("tap", "mousemove", "mouseleave", "rangesupdate", "reset", "panstart", "pan", "panend")
# Only the buttons may cover the picture, or take the pointer from it.
_BARE_TOOLBAR = """:host(.bk-inner) { background: none; pointer-events: none; }
:host(.bk-inner) > * { background-color: white; pointer-events: auto; }"""


@dataclass(frozen=True)
class Layer:
    kind: str
    style: Mapping[str, Any]
    label: str = ""  # in the legend
    extras: tuple[str, ...] = ()  # further columns, for tooltips and colours
    tooltips: tuple[tuple[str, str], ...] = ()
    pixels: tuple[int, int] = (2, 2)  # an image's rows and columns, which the browser fills in place
    moves: bool = False  # drawn above the rest, so that it can change without them


@dataclass
class Drawing:
    """What a figure shows. An image's columns are `image` [row, column] and `box` (x, y, width, height)."""

    layers: dict[str, Columns] = field(default_factory=dict)
    x: Range | None = None
    y: Range | None = None
    colours: Range | None = None
    labels: dict[str, str] = field(default_factory=dict)  # of layers, "x", "y", "title" and "colours"
    palette: str | None = None
    ticks: dict[str, list[float]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    title: str
    subtitle: str
    help_text: str
    axes: tuple[str, str]
    layers: Mapping[str, Layer]
    log: str = ""  # "x", "y" or "xy"
    fixed_ticks: str = ""  # the axes whose ticks each drawing gives
    usual_layers: tuple[str, ...] = ()  # those that the first frame needs, if not all
    square: bool = False  # the same scale along both axes, and no y axis

    def _element(self, name: str, drawing: Drawing) -> Any:
        import holoviews as hv  # slow to import, and the commands that only draw with Matplotlib do without

        layer, columns = self.layers[name], drawing.layers.get(name)
        label, style = drawing.labels.get(name, layer.label), dict(layer.style)
        if layer.kind == "Image":
            image, (x, y, width, height) = (
                (columns["image"], columns["box"])
                if columns
                else (np.zeros(layer.pixels, np.float32), (0, 0, 1, 1))
            )
            element = hv.Image(image[::-1], bounds=(x, y, x + width, y + height))
        else:
            names = (*_COLUMNS[layer.kind], *layer.extras)
            keys = (
                1
                if layer.kind in ("Curve", "Scatter")
                else len(_COLUMNS[layer.kind]) - (layer.kind == "Labels")
            )
            # One made-up row gives the rendered figure every column; the page empties it.
            data = {key: columns[key] if columns else ["" if key == "text" else 1.0] for key in names}
            element = getattr(hv, layer.kind)(data, list(names[:keys]), list(names[keys:]), label=label)
        if "cmap" in style:
            style["cmap"], style["clim"] = (
                PALETTES[drawing.palette or style["cmap"]],
                drawing.colours or (0, 1),
            )
            style["clabel"] = drawing.labels.get("colours", style.get("clabel", " "))
        return element.opts(backend="bokeh", **style)

    def _overlay(self, names: list[str], drawing: Drawing, **options: Any) -> Any:
        import holoviews as hv
        import holoviews.plotting.bokeh

        for axis, default in zip("xy", self.axes, strict=True):
            options |= {f"{axis}label": drawing.labels.get(axis, default), f"log{axis}": axis in self.log}
            options[f"{axis}lim"] = getattr(drawing, axis) or (1, 2)
        options |= {"yaxis": None} if self.square else {}
        overlay = hv.Overlay([self._element(name, drawing) for name in names])
        return overlay.opts(backend="bokeh", shared_axes=False, show_grid=not self.square, **options)

    def holoviews(self, drawing: Drawing) -> Any:
        """The filled figure, for a notebook."""
        names = [name for name, columns in drawing.layers.items() if len(next(iter(columns.values())))]
        size = {"frame_width": 300, "frame_height": 300 if self.square else 220}
        title = f"{drawing.labels.get('title', self.title)}: {self.subtitle}".removesuffix(": ")
        return self._overlay([name for name in self.layers if name in names], drawing, title=title, **size)

    def _bokeh(self) -> Any:
        import holoviews as hv
        from bokeh import models

        options = {
            "responsive": True,
            "default_tools": [],
            "active_tools": [],
            "show_legend": False,
            "title": "",
        }
        plot = hv.render(self._overlay(list(self.layers), Drawing(), **options), backend="bokeh")
        # WebGL is slower without a graphics card, and its lines are rougher.
        plot.update(
            name=self.name, title=None, output_backend="canvas", toolbar_location="above", toolbar_inner=True
        )
        plot.update(x_range=models.Range1d(1, 2), y_range=models.Range1d(1, 2))
        pan, wheel = models.PanTool(), models.WheelZoomTool(maintain_focus=False)
        tools = [
            pan,
            models.BoxZoomTool(),
            wheel,
            models.ResetTool(),
            models.SaveTool(filename="collapse-lab"),
        ]
        plot.tools = tools[-1:] if self.square else tools
        plot.toolbar.update(logo=None, autohide=True, active_scroll=None if self.square else wheel)
        plot.toolbar.stylesheets = [_BARE_TOOLBAR]
        plot.toolbar.active_drag = None if self.square else pan
        for side, axis, grid in zip("xy", plot.axis, plot.grid, strict=True):
            axis.ticker.desired_num_ticks, axis.major_label_policy = 5, models.NoOverlap(min_distance=8)
            if side in self.fixed_ticks:
                axis.ticker = grid.ticker = models.FixedTicker()
                axis.formatter = models.PrintfTickFormatter(format="%g")
            axis.visible &= not (self.square and not self.axes["xy".index(side)])
        for (name, layer), renderer in zip(self.layers.items(), plot.renderers, strict=True):
            renderer.update(name=name, visible=False, level="overlay" if layer.moves else renderer.level)
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
            if layer.kind == "Points":  # HoloViews has made a constant of the one made-up radius
                renderer.glyph.radius, renderer.data_source.data["radius"] = "radius", [1.0]
            if layer.tooltips:
                mode = "vline" if layer.kind == "Curve" else "mouse"
                formats = dict.fromkeys(
                    (f"@{key}" for key in (*_COLUMNS[layer.kind], *layer.extras)), "printf"
                )
                hover = {"tooltips": list(layer.tooltips), "formatters": formats, "mode": mode, "limit": 1}
                plot.add_tools(models.HoverTool(renderers=[renderer], visible=False, **hover))
        # Every renderer that the browser builds delays its first frame, so most wait until they have data.
        plot.tags = list(plot.renderers)
        plot.renderers = [
            renderer for renderer in plot.tags if renderer.name in (self.usual_layers or self.layers)
        ]
        for bar in plot.right:
            bar.ticker = models.BasicTicker(desired_num_ticks=4)
        plot.grid.visible = not self.square
        apply_usual_theme(plot)
        tell = models.CustomJS(code=_TELL_PAGE, module=False)
        for event in _EVENTS:
            plot.js_on_event(event, tell)
        if self.square:
            for side in ("inner_width", "inner_height"):
                plot.js_on_change(side, tell)
        return plot

    @cached_property
    def for_browser(self) -> dict[str, Any]:
        from bokeh.embed import json_item

        keys = {
            name: {"label": layer.label, "kind": layer.kind, "pixels": layer.pixels}
            | {key: layer.style.get(key) for key in ("color", "line_dash", "marker")}
            for name, layer in self.layers.items()
        }
        with _RENDERING:
            item = json_item(self._bokeh())
        # Bokeh adds every custom model of the process, and the callbacks of whichever session is current.
        for foreign in ("defs", "callbacks"):
            item["doc"].pop(foreign, None)
        return {"name": self.name, "square": self.square, "keys": keys, "item": item}


def covering(*values: Array | float, log: bool = False, least: float = 0.0) -> Range | None:
    """A range with a little room around all the finite values, or None if there are none."""
    everything = np.concatenate([np.empty(0), *map(np.ravel, values)]).astype(float)
    everything = np.log(everything[everything > 0]) if log else everything[np.isfinite(everything)]
    if not len(everything):
        return None
    low, high = everything.min(), everything.max()
    room = max((high - low) / 14, (least - (high - low)) / 2) or max(abs(high) / 10, 1e-12)
    ends = (low - room, high + room)
    return (float(np.exp(ends[0])), float(np.exp(ends[1]))) if log else (float(ends[0]), float(ends[1]))

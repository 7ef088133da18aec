"""A figure, empty, as the Bokeh plot that the browser fills."""

import threading
from functools import cache
from typing import Any

from . import look
from .elements import COLUMNS, overlay
from .figure import Drawing, Figure
from .theme import apply_usual_theme

_RENDERING = threading.Lock()  # HoloViews keeps options in global state
_TELL_PAGE = """dispatchEvent(new CustomEvent("collapse-lab-figure", {
    detail: {
        plot: cb_obj.origin ?? cb_obj, type: cb_obj.event_name ?? "resize",
        x: cb_obj.x, y: cb_obj.y, scale: cb_obj.scale,
    },
}));"""
_EVENTS = ("tap", "mousemove", "mouseleave", "rangesupdate", "reset", "panstart", "pan", "panend")
_TOUCH_EVENTS = ("pinchstart", "pinch", "doubletap")
# Only the buttons may cover the picture, or take the pointer from it.
_BARE_TOOLBAR = """:host(.bk-inner) { background: none; pointer-events: none; }
:host(.bk-inner) > * { background-color: white; pointer-events: auto; }"""


def _bokeh(figure: Figure) -> Any:
    """Render a figure as an empty Bokeh plot, with the page's tools and look."""
    import holoviews as hv
    from bokeh import models

    options = {"responsive": True, "default_tools": [], "active_tools": [], "show_legend": False, "title": ""}
    plot = hv.render(
        overlay(figure, list(figure.layers), Drawing()).opts(backend="bokeh", **options), backend="bokeh"
    )
    # WebGL is slower without a graphics card, and its lines are rougher.
    plot.update(
        name=figure.name, title=None, output_backend="canvas", toolbar_location="above", toolbar_inner=True
    )
    plot.update(x_range=models.Range1d(1, 2), y_range=models.Range1d(1, 2))
    pan, wheel = models.PanTool(), models.WheelZoomTool(maintain_focus=False)
    tools = [pan, models.BoxZoomTool(), wheel, models.ResetTool(), models.SaveTool(filename="collapse-lab")]
    plot.tools = tools[-1:] if figure.square else tools
    plot.toolbar.update(logo=None, autohide=True, active_scroll=None if figure.square else wheel)
    plot.toolbar.stylesheets = [_BARE_TOOLBAR]
    plot.toolbar.active_drag = None if figure.square else pan
    for side, axis, grid in zip("xy", plot.axis, plot.grid, strict=True):
        axis.ticker.desired_num_ticks, axis.major_label_policy = 5, models.NoOverlap(min_distance=8)
        if side in figure.fixed_ticks:
            axis.ticker = grid.ticker = models.FixedTicker()
            axis.formatter = models.PrintfTickFormatter(format="%g")
        axis.visible &= not (figure.square and not figure.axes["xy".index(side)])
    if figure.has_tiny_heights:
        plot.yaxis.formatter = models.PrintfTickFormatter(format="%.3g")
    for (name, layer), renderer in zip(figure.layers.items(), plot.renderers, strict=True):
        renderer.update(name=name, visible=False, level="overlay" if layer.moves else renderer.level)
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
        if layer.kind == "Points":  # HoloViews has made a constant of the one made-up radius
            renderer.glyph.radius, renderer.data_source.data["radius"] = "radius", [1.0]
        if layer.tooltips:
            mode = "vline" if layer.kind == "Curve" else "mouse"
            formats = dict.fromkeys((f"@{key}" for key in (*COLUMNS[layer.kind], *layer.extras)), "printf")
            hover = {"tooltips": list(layer.tooltips), "formatters": formats, "mode": mode, "limit": 1}
            plot.add_tools(models.HoverTool(renderers=[renderer], visible=False, **hover))
    # Every renderer that the browser builds delays its first frame, so most wait until they have data.
    plot.tags = list(plot.renderers)
    plot.renderers = [
        renderer for renderer in plot.tags if renderer.name in (figure.usual_layers or figure.layers)
    ]
    for dimension in ("height", "width"):  # they show where the keyboard or a finger points
        style = {"line_color": look.GREY, "line_dash": "dotted", "level": "overlay"}
        plot.add_layout(models.Span(name="cross", dimension=dimension, visible=False, **style))
    for bar in plot.right:
        bar.ticker = models.BasicTicker(desired_num_ticks=4)
    plot.grid.visible = not figure.square
    apply_usual_theme(plot)
    tell = models.CustomJS(code=_TELL_PAGE, module=False)
    for event in (*_EVENTS, *_TOUCH_EVENTS):
        plot.js_on_event(event, tell)
    if figure.square:
        for side in ("inner_width", "inner_height"):
            plot.js_on_change(side, tell)
    return plot


@cache
def for_browser(figure: Figure) -> dict[str, Any]:
    """Return an empty figure as JSON, with what the browser needs for its legend."""
    from bokeh.embed import json_item

    keys = {
        name: {"label": layer.label, "kind": layer.kind, "pixels": layer.pixels}
        | {key: layer.style.get(key) for key in ("color", "line_dash", "marker")}
        for name, layer in figure.layers.items()
    }
    with _RENDERING:
        item = json_item(_bokeh(figure))
    # Bokeh adds every custom model of the process, and the callbacks of whichever session is current.
    for foreign in ("defs", "callbacks"):
        item["doc"].pop(foreign, None)
    return {"name": figure.name, "square": figure.square, "keys": keys, "item": item}

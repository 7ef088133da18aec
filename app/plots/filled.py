"""A filled figure as a HoloViews object, which looks the same in Bokeh and in Matplotlib."""

import io
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import holoviews.plotting.mpl
import numpy as np
from matplotlib.transforms import Bbox

from . import look
from .disc import as_image
from .elements import axes_options, overlay, styled
from .figure import Drawing, Figure

_WIDTH, _HEIGHT, _POINTS_PER_PIXEL = 300, 220, 0.75
_COLOUR_BAR = Bbox.from_bounds(1.06, 0.05, 0.04, 0.9)  # in shares of the axes
_NAMES = {"line_dash": "linestyle", "text_color": "color", "angle": "rotation", "line_width": "linewidth"}
_NAMES |= {"text_align": "horizontalalignment", "text_baseline": "verticalalignment"}
_VALUES = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "inverted_triangle": "v"}
_VALUES |= {"middle": "center", "dotdash": "dashdot"}


def _for_matplotlib(style: dict[str, Any], kind: str) -> dict[str, Any]:
    own: Any = {_NAMES.get(name, name): _VALUES.get(str(value), value) for name, value in style.items()}
    if kind not in ("Image", "Labels"):
        own["linewidth"] = _POINTS_PER_PIXEL * own.get("linewidth", 0)
    if kind == "Scatter":
        own["s"] = (_POINTS_PER_PIXEL * own.pop("size")) ** 2
    if kind == "Labels":
        own["size"] = _POINTS_PER_PIXEL * int(own.pop("text_font_size").removesuffix("px"))
    # Only the page's map has pale tiles, whose runs are still to come.
    unused = ("line_alpha", "colorbar_opts", "alpha" if own.get("alpha") == "alpha" else "")
    return {name: value for name, value in own.items() if name not in unused}


def _as_on_the_page(shape: float, plot: Any, element: Any) -> None:
    """Adjust a Matplotlib plot's shape, words, ticks and legend, so that it looks like the page's."""
    axes = plot.handles["axis"]
    axes.set(aspect="auto", box_aspect=shape)
    # HoloViews has placed any colour bar beside the axes as they were before they took this shape.
    for bar in filter(None, plot.traverse(lambda each: each.handles.get("cax"))):
        bar.set_axes_locator(lambda *_: _COLOUR_BAR.transformed(axes.transAxes - axes.figure.transFigure))
    for text in axes.texts:
        text.set(rotation_mode="anchor", clip_on=False)
    axes.tick_params(which="minor", labelbottom=False, labelleft=False)
    if legend := axes.get_legend():
        keys = (legend.legend_handles, [text.get_text() for text in legend.texts])
        axes.legend(*keys, loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False, fontsize=9)


def _with_image(figure: Figure, drawing: Drawing) -> tuple[Figure, Drawing]:
    """Replace a disc's rings by an image, since HoloViews' Matplotlib has no circles of a given radius."""
    rings, style = drawing.layers["picture"], figure.layers["picture"].style
    box = np.array([-1, -1, 2, 2]) * rings["radius"][0]
    drawing.layers["picture"] = {"image": as_image(rings), "box": box}
    layers = {**figure.layers, "picture": look.picture(style["cmap"], style["clabel"])}
    return replace(figure, layers=layers), drawing


def filled(figure: Figure, drawing: Drawing) -> Any:
    """Return a figure with a drawing in it, styled for both backends."""
    if "radius" in drawing.layers.get("picture", {}):
        figure, drawing = _with_image(figure, drawing)
    names = [name for name in figure.layers if any(map(len, drawing.layers.get(name, {}).values()))]
    result = overlay(figure, names, drawing)
    for name, element in zip(names, result, strict=True):
        style = _for_matplotlib(styled(figure, name, drawing), figure.layers[name].kind)
        element.opts(backend="matplotlib", **style)
    subtitle = "" if figure.subtitle.startswith("click") else figure.subtitle
    shared: Any = {"title": f"{drawing.labels.get('title', figure.title)}: {subtitle}".removesuffix(": ")}
    for axis, label in zip("xy", figure.axes, strict=True):
        if ticks := drawing.ticks.get(axis):
            shared[f"{axis}ticks"] = [(tick, f"{tick:g}") for tick in ticks]
        if not label and (figure.square or axis in figure.fixed_ticks):
            shared[f"{axis}axis"] = None
    width, height = np.ptp(np.array([drawing.x, drawing.y]), axis=1) if figure.square else (_WIDTH, _HEIGHT)
    shape = height / width
    result.opts(backend="bokeh", frame_width=_WIDTH, frame_height=round(_WIDTH * shape), **shared)
    own = {"aspect": 1 / shape, "fig_inches": 4 * max(shape, 1), "hooks": [partial(_as_on_the_page, shape)]}
    return result.opts(backend="matplotlib", **axes_options(figure, drawing) | shared | own)


def side_by_side(parts: list[Any], columns: int = 2) -> Any:
    """Lay figures out in rows. A single one is returned as it is."""
    if len(parts) == 1:
        return parts[0]
    layout = hv.Layout(parts).cols(columns).opts(backend="bokeh", shared_axes=False)
    return layout.opts(backend="matplotlib", shared_axes=False, sublabel_format="", hspace=0.65, vspace=0.45)


def printed(figures: Any, kind: str, title: str = "", font: str | None = None) -> bytes:
    """Return the file of some figures. `font` is the path of the title's font."""
    sheet, file = hv.renderer("matplotlib").get_plot(figures).state, io.BytesIO()  # `render` draws it twice
    if title:
        sheet.suptitle(title, parse_math=False, y=1, va="bottom", **({"font": Path(font)} if font else {}))
    sheet.savefig(file, format=kind, bbox_inches="tight", dpi=200)
    return file.getvalue()

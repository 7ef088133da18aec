"""A filled figure as a HoloViews object, which looks the same in Bokeh and in Matplotlib."""

import io
from dataclasses import replace
from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import holoviews.plotting.mpl
import numpy as np

from . import look
from .disc import as_image
from .elements import axes_options, overlay, styled
from .figure import Drawing, Figure

_WIDTH, _HEIGHT, _POINTS_PER_PIXEL = 300, 220, 0.75
_NAMES = {
    "line_dash": "linestyle",
    "text_color": "color",
    "angle": "rotation",
    "line_alpha": "",
    "colorbar_opts": "",
}
_NAMES |= {"text_align": "horizontalalignment", "text_baseline": "verticalalignment"}
_VALUES = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "inverted_triangle": "v"}
_VALUES |= {"middle": "center", "dotdash": "dashdot"}


def _for_matplotlib(style: dict[str, Any], kind: str) -> dict[str, Any]:
    own: Any = {_NAMES.get(name, name): _VALUES.get(str(value), value) for name, value in style.items()}
    own["linewidth"] = _POINTS_PER_PIXEL * own.pop("line_width", 0)
    if kind == "Scatter":
        own["s"] = (_POINTS_PER_PIXEL * own.pop("size")) ** 2
    if kind == "Labels":
        own["size"] = _POINTS_PER_PIXEL * int(own.pop("text_font_size").removesuffix("px"))
    if own.get("alpha") == "alpha":  # only the page's map has tiles that are still to come
        del own["alpha"]
    return {
        name: value
        for name, value in own.items()
        if name and (name != "linewidth" or kind not in ("Image", "Labels"))
    }


def _as_on_the_page(shape: float, plot: Any, element: Any) -> None:
    """Words turn about their anchor, only the chosen ticks are labelled, and the legend is beneath."""
    axes = plot.handles["axis"]
    axes.set(aspect="auto", box_aspect=shape)
    for text in axes.texts:
        text.set(rotation_mode="anchor", clip_on=False)
    axes.tick_params(which="minor", labelbottom=False, labelleft=False)
    if legend := axes.get_legend():
        keys = (legend.legend_handles, [text.get_text() for text in legend.texts])
        axes.legend(*keys, loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False, fontsize=9)


def filled(figure: Figure, drawing: Drawing) -> Any:
    picture = drawing.layers.get("picture", {})
    if "radius" in picture:  # Matplotlib has no circles of a given radius
        box = np.array([-1, -1, 2, 2]) * picture["radius"][0]
        drawing = replace(
            drawing, layers=drawing.layers | {"picture": {"image": as_image(picture), "box": box}}
        )
        style = figure.layers["picture"].style
        figure = replace(
            figure, layers={**figure.layers, "picture": look.picture(style["cmap"], style["clabel"])}
        )
    names = [name for name in figure.layers if any(map(len, drawing.layers.get(name, {}).values()))]
    result = overlay(figure, names, drawing)
    for name, element in zip(names, result, strict=True):
        element.opts(
            backend="matplotlib", **_for_matplotlib(styled(figure, name, drawing), figure.layers[name].kind)
        )
    subtitle = "" if figure.subtitle.startswith("click") else figure.subtitle
    shared: Any = {"title": f"{drawing.labels.get('title', figure.title)}: {subtitle}".removesuffix(": ")}
    shared |= {
        f"{axis}ticks": [(tick, f"{tick:g}") for tick in ticks]
        for axis, ticks in drawing.ticks.items()
        if ticks
    }
    shared |= {
        f"{axis}axis": None
        for axis, label in zip("xy", figure.axes, strict=True)
        if not label and (figure.square or axis in figure.fixed_ticks)
    }
    width, height = np.ptp(np.array([drawing.x, drawing.y]), axis=1) if figure.square else (_WIDTH, _HEIGHT)
    result.opts(backend="bokeh", frame_width=_WIDTH, frame_height=round(_WIDTH * height / width), **shared)
    own = {
        "aspect": width / height,
        "fig_inches": 4 * max(height / width, 1),
        "hooks": [partial(_as_on_the_page, height / width)],
    }
    return result.opts(backend="matplotlib", **axes_options(figure, drawing) | shared | own)


def side_by_side(parts: list[Any], columns: int = 2) -> Any:
    layout = hv.Layout(parts).cols(columns).opts(backend="bokeh", shared_axes=False)
    return (
        parts[0]
        if len(parts) == 1
        else layout.opts(
            backend="matplotlib", shared_axes=False, sublabel_format="", hspace=0.65, vspace=0.45
        )
    )


def printed(figures: Any, kind: str, title: str = "") -> bytes:
    sheet, file = hv.render(figures, backend="matplotlib"), io.BytesIO()
    if title:
        sheet.suptitle(title, parse_math=False, y=1, va="bottom")
    sheet.savefig(file, format=kind, bbox_inches="tight", dpi=200)
    return file.getvalue()

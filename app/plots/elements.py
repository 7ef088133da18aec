"""A figure's layers as HoloViews elements, styled for Bokeh."""

from typing import Any

import numpy as np

from .figure import Drawing, Figure
from .palettes import PALETTES

# The columns of each kind of element, under the names that its Bokeh glyph reads.
COLUMNS = {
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


def styled(figure: Figure, name: str, drawing: Drawing) -> dict[str, Any]:
    """Return a layer's style, with the palette and the range of colours that a drawing gives it."""
    style = dict(figure.layers[name].style)
    if "cmap" in style:
        style |= {"cmap": PALETTES[drawing.palette or style["cmap"]], "clim": drawing.colours or (0, 1)}
        style["clabel"] = drawing.labels.get("colours", style.get("clabel", " "))
    return style


def _element(figure: Figure, name: str, drawing: Drawing) -> Any:
    import holoviews as hv  # slow to import, and the commands that only draw with Matplotlib do without

    layer, columns = figure.layers[name], drawing.layers.get(name)
    if layer.kind == "Image":
        columns = columns or {"image": np.zeros(layer.pixels, np.float32), "box": (0, 0, 1, 1)}
        x, y, width, height = columns["box"]
        return hv.Image(columns["image"][::-1], bounds=(x, y, x + width, y + height))
    names = [*COLUMNS[layer.kind], *layer.extras]
    keys = 1 if layer.kind in ("Curve", "Scatter") else len(COLUMNS[layer.kind]) - (layer.kind == "Labels")
    # One made-up row gives the rendered figure every column; the page empties it.
    data = {key: columns[key] if columns else ["" if key == "text" else 1.0] for key in names}
    return getattr(hv, layer.kind)(
        data, names[:keys], names[keys:], label=drawing.labels.get(name, layer.label)
    )


def axes_options(figure: Figure, drawing: Drawing) -> dict[str, Any]:
    """Return those options of the axes that both of HoloViews' backends know."""
    options: dict[str, Any] = {"show_grid": not figure.square, "yaxis": None if figure.square else "left"}
    for axis, default in zip("xy", figure.axes, strict=True):
        options |= {f"{axis}label": drawing.labels.get(axis, default), f"log{axis}": axis in figure.log}
        options[f"{axis}lim"] = getattr(drawing, axis) or (1, 2)
    return options


def overlay(figure: Figure, names: list[str], drawing: Drawing) -> Any:
    """Return the named layers of a figure as one HoloViews overlay, filled with a drawing."""
    import holoviews as hv
    import holoviews.plotting.bokeh

    layers = [
        _element(figure, each, drawing).opts(backend="bokeh", **styled(figure, each, drawing))
        for each in names
    ]
    return hv.Overlay(layers).opts(backend="bokeh", shared_axes=False, **axes_options(figure, drawing))

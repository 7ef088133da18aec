"""How the plots' frames, axes and lettering look, as Bokeh properties.

static/js/figures/theme.js switches between these themes.
"""

from typing import Any

_FONT = 'system-ui, "Segoe UI", Roboto, "Noto Sans", sans-serif'
_LINES = "#8a96a5"
# Paper, ink, muted ink and grid, as in static/page.css.
_COLOURS = {
    False: ("#ffffff", "#1b2430", "#55616f", "#e9edf2"),
    True: ("#181f29", "#e6ebf1", "#a2aebd", "#28323f"),
}


def _lettering(prefix: str, colour: str, pixels: int) -> dict[str, str]:
    values = {"color": colour, "font": _FONT, "font_size": f"{pixels}px", "font_style": "normal"}
    return {f"{prefix}_text_{name}": value for name, value in values.items()}


def _theme(dark: bool, present: bool) -> dict[str, Any]:
    """Return the properties of each part of a plot, for light or dark and for a desk or a projector."""
    (paper, ink, muted, grid), pixels = _COLOURS[dark], 15 if present else 12
    ticks = _lettering("major_label", muted, pixels - 1)
    borders = {"min_border_left": 6, "min_border_right": 10, "min_border_top": 4, "min_border_bottom": 4}
    axis: Any = {"axis_line_color": _LINES, "major_tick_line_color": _LINES, "minor_tick_line_color": None}
    axis |= {"major_tick_in": 0, "major_tick_out": 4, "major_label_standoff": 3, "axis_label_standoff": 1}
    fills = {"background_fill_color": paper, "border_fill_color": paper, "outline_line_color": None}
    bar = {"background_fill_alpha": 0, "bar_line_color": None, "major_tick_line_color": None}
    return {
        "ink": ink,
        "thickness": 1.8 if present else 1,
        "Plot": fills | borders,
        # A fixed border keeps changing tick labels from moving the frame.
        "beside_axis": {"min_border_left": round(3.6 * pixels)},
        "beside_bar": {"min_border_right": 6 * pixels},
        "Grid": {"grid_line_color": grid},
        "Axis": axis | ticks | _lettering("axis_label", ink, pixels),
        "ColorBar": bar | ticks | _lettering("title", ink, pixels),
    }


THEMES = [[_theme(dark, present) for present in (False, True)] for dark in (False, True)]


def apply_usual_theme(plot: Any) -> None:
    """Style a plot before it is sent, since styling it in the browser would lay it out twice."""
    theme = THEMES[False][False]
    borders = theme["beside_axis"] if plot.yaxis[0].visible else {}
    plot.update(**theme["Plot"] | borders | (theme["beside_bar"] if plot.right else {}))
    for kind, parts in (("Grid", plot.grid), ("Axis", plot.axis), ("ColorBar", plot.right)):
        for part in parts:
            part.update(**theme[kind])

"""The plots' colours and sizes. The hues are Okabe and Ito's, which stay distinct with colour blindness."""

from typing import Any, NamedTuple

from bokeh.models import ColorBar, GlyphRenderer, Label, Legend, Span

BLUE, ORANGE, GREEN, VERMILLION, PURPLE, SKY = (
    "#1a85c7",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
GREY = "#8a96a5"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, VERMILLION, SKY)
PINS = ((ORANGE, "dashed"), (GREEN, "dashdot"), (PURPLE, "dotdash"), (SKY, "dotted"))
OUTCOMES = {"collapses": BLUE, "disperses": ORANGE, "undecided": GREY, "unresolved": VERMILLION}
_FONT = 'system-ui, "Segoe UI", Roboto, "Noto Sans", sans-serif'


class _Theme(NamedTuple):
    paper: str
    ink: str
    muted: str
    grid: str


_THEMES = {
    False: _Theme("#ffffff", "#1b2430", "#55616f", "#e9edf2"),
    True: _Theme("#181f29", "#e6ebf1", "#a2aebd", "#28323f"),
}


def _lettering(prefix: str, colour: str, pixels: int) -> dict[str, str]:
    values = {"color": colour, "font": _FONT, "font_size": f"{pixels}px", "font_style": "normal"}
    return {f"{prefix}text_{name}": value for name, value in values.items()}


def _thicken(model: Any, name: str, factor: float) -> None:
    """The tags remember the declared size."""
    if isinstance(size := getattr(model, name, None), int | float):
        if not (model.tags and isinstance(model.tags[0], float)):
            model.tags = [float(size)]
        setattr(model, name, model.tags[0] * factor)


def restyle(figure: Any, *, dark: bool, present: bool) -> None:
    theme, pixels, thickness = _THEMES[dark], 15 if present else 12, 1.9 if present else 1.0
    # Fixed borders keep changing tick labels from moving the frame.
    figure.update(min_border_left=figure.tags[0] * pixels // 12, min_border_right=12, min_border_top=6)
    figure.update(background_fill_color=theme.paper, border_fill_color=theme.paper, outline_line_color=None)
    figure.grid.grid_line_color = theme.grid
    for axis in figure.axis:
        axis.update(axis_line_color=GREY, major_tick_line_color=GREY, minor_tick_line_color=None)
        axis.update(major_tick_in=0, major_tick_out=4, axis_label_standoff=2)
        axis.update(**_lettering("major_label_", theme.muted, pixels - 1))
        axis.update(**_lettering("axis_label_", theme.ink, pixels + 1))
    backing = {"background_fill_color": theme.paper, "background_fill_alpha": 0.75}
    for part in (*figure.center, *figure.right, *figure.below, *figure.renderers):
        if isinstance(part, GlyphRenderer):
            _thicken(part.glyph, "size" if hasattr(part.glyph, "size") else "line_width", thickness)
        elif isinstance(part, Span):
            _thicken(part, "line_width", thickness)
        elif isinstance(part, Label):
            part.update(**_lettering("", theme.ink, pixels))
        elif isinstance(part, Legend):
            part.update(**_lettering("label_", theme.ink, pixels - 1), **backing, border_line_color=None)
            part.update(padding=3, margin=4, label_height=pixels, glyph_height=pixels + 2)
        elif isinstance(part, ColorBar):
            part.update(**_lettering("major_label_", theme.muted, pixels - 1), background_fill_alpha=0)
            part.update(**_lettering("title_", theme.ink, pixels))

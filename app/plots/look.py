"""The plots' colours. The hues are Okabe and Ito's, which stay distinct with colour blindness."""

from typing import Any

from .figure import Layer
from .theme import THEMES

BLUE, ORANGE, GREEN, VERMILLION = "#1a85c7", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, GREY = "#cc79a7", "#56b4e9", "#8a96a5"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, VERMILLION, SKY)
PINS = ((ORANGE, "dashed"), (GREEN, "dashdot"), (PURPLE, "dotdash"), (SKY, "dotted"))
OUTCOMES = {
    "collapses": (BLUE, "circle"),
    "disperses": (ORANGE, "triangle"),
    "bound": (GREEN, "circle"),
    "undecided": (GREY, "square"),
    "unresolved": (VERMILLION, "diamond"),
}


def line(
    colour: str, width: float = 2.2, dash: Any = "solid", *, alpha: float = 1.0, **options: Any
) -> Layer:
    """Declare a layer of curves. NaN breaks one into several."""
    return Layer(
        "Curve", {"color": colour, "line_width": width, "line_dash": dash, "alpha": alpha}, **options
    )


def rule(kind: str, colour: str = GREY, dash: Any = "solid", **options: Any) -> Layer:
    """Declare a layer of lines right across the figure. Its kind is "VLines" or "HLines"."""
    return Layer(kind, {"color": colour, "line_width": 1.5, "line_dash": dash}, **options)


def dots(colour: str, marker: str = "circle", size: float = 7, **options: Any) -> Layer:
    """Declare a layer of markers."""
    return Layer("Scatter", {"color": colour, "marker": marker, "size": size}, **options)


def shade(colour: str, alpha: float = 0.12, **options: Any) -> Layer:
    """Declare a layer of translucent rectangles."""
    return Layer("Rectangles", {"color": colour, "alpha": alpha, "line_alpha": 0}, **options)


def words(align: str = "left", **changes: Any) -> Layer:
    """Declare a layer of text. The `changes` are Bokeh's properties of text."""
    font = {"text_color": THEMES[False][False]["ink"], "text_font_size": "13px"}
    return Layer("Labels", {**font, "text_align": align, "text_baseline": "middle", **changes})


def picture(palette: str, label: str, pixels: tuple[int, int] = (2, 2)) -> Layer:
    """Declare a layer that is an image, with a colour bar that `label` names."""
    clipping = {"NaN": "transparent"} | ({"min": "black"} if palette == "glow" else {})
    bar = {"clabel": label, "colorbar": True, "colorbar_opts": {"width": 9, "padding": 3}}
    return Layer("Image", {"cmap": palette, "clipping_colors": clipping, **bar}, pixels=pixels)


def rings(palette: str, label: str) -> Layer:
    """Declare a layer of filled circles, the largest first. Unlike an image, they are smooth at any size."""
    style = {**picture(palette, label).style, "color": "color", "radius": "radius", "line_alpha": 0}
    return Layer("Points", style, extras=("radius", "color"))


def pin_lines() -> dict[str, Layer]:
    """Declare a layer for each pinned run."""
    return {f"pin {index}": line(colour, 1.6, dash) for index, (colour, dash) in enumerate(PINS, 1)}


def degree_colour(degree: int) -> str:
    """Return the colour that stands for a polynomial degree in every figure."""
    return (GREY, *SERIES, "#8c6d31", "#7570b3")[degree]

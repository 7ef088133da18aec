"""A figure's picture and lines without its axes and words, small. Pillow is far quicker than Matplotlib."""

from typing import Any

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from collapse_lab.solver.common import Array

from .disc import as_image
from .figure import Drawing, Figure
from .palettes import NIGHT, PALETTES

SIZE = (480, 300)
_OVERSAMPLING = 2  # Pillow's lines have hard edges
_SQUARE_MARGIN = 1.06


def _coloured(figure: Figure, drawing: Drawing) -> tuple[Image.Image, tuple[float, ...]]:
    picture, (low, high) = drawing.layers["picture"], drawing.colours or (0, 1)
    if "radius" in picture:
        picture = {"image": as_image(picture), "box": np.array([-1, -1, 2, 2]) * picture["radius"][0]}
    name = drawing.palette or figure.layers["picture"].style["cmap"]
    palette = np.array([ImageColor.getrgb(colour)[:3] for colour in PALETTES[name]], np.uint8)
    share = (picture["image"][::-1] - low) / (high - low)
    colours = palette[(np.nan_to_num(share).clip(0, 1) * (len(palette) - 1)).round().astype(int)]
    colours[(share < 0) & (name == "glow")] = 0
    opacity = np.where(np.isnan(share), 0, 255).astype(np.uint8)
    return Image.fromarray(np.dstack([colours, opacity])), tuple(picture["box"])


def thumbnail(figure: Figure, drawing: Drawing) -> Image.Image:
    """Draw a figure's picture and its lines as a small image."""
    size, ends = _OVERSAMPLING * np.array(SIZE), np.array([drawing.x, drawing.y], float)
    spans = np.ptp(ends, axis=1)
    scale = np.full(2, (size / spans).min() / _SQUARE_MARGIN) if figure.square else size / spans

    def pixels(x: Any, y: Any) -> Array:
        return size / 2 + (np.column_stack([x, y]) - ends.mean(axis=1)) * scale * (1, -1)

    page = Image.new("RGB", tuple(size), NIGHT)
    picture, (x, y, width, height) = _coloured(figure, drawing)
    corner, opposite = pixels([x, x + width], [y + height, y]).round().astype(int)
    picture = picture.resize(tuple(opposite - corner), Image.Resampling.BICUBIC)
    page.paste(picture, tuple(corner), picture)
    pen = ImageDraw.Draw(page, "RGBA")
    for name, layer in figure.layers.items():
        if layer.kind == "Curve" and name in drawing.layers:
            points = pixels(drawing.layers[name]["x"], drawing.layers[name]["y"])
            colour = (*ImageColor.getrgb(layer.style["color"]), round(255 * layer.style["alpha"]))
            for part in np.split(points, np.flatnonzero(np.isnan(points).any(axis=1))):
                part = part[np.isfinite(part).all(axis=1)]
                if len(part) > 1:
                    pen.line(
                        part.ravel().tolist(),
                        colour,
                        round(_OVERSAMPLING * layer.style["line_width"]),
                        "curve",
                    )
    return page.reduce(_OVERSAMPLING)

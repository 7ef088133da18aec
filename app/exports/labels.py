"""The title and the caption of a video that is one picture."""

from collections.abc import Callable
from functools import partial

import numpy as np

from collapse_lab.solver.common import Array

from ..plots.titles import drawn_title


def labeller(title: str, height: int) -> Callable[[Array, str], Array]:
    """Return a function that writes the title and a caption on RGB pixels of this height, and gives RGBA."""
    from matplotlib.font_manager import findfont  # slow to import
    from PIL import Image, ImageDraw, ImageFont

    heading, margin = drawn_title(title), height // 30
    large = ImageFont.truetype(heading.font, min(height / 26, 2.4 * height / (len(title) + 1)))
    small = ImageFont.truetype(findfont("DejaVu Sans"), height / 48)

    def label(pixels: Array, caption: str) -> Array:
        image = Image.fromarray(pixels)
        pen = partial(ImageDraw.Draw(image).text, fill="#e6ebf1", stroke_width=2, stroke_fill="#05070c")
        pen((margin, margin), heading.text, font=large)
        pen((margin, height - margin), caption, font=small, anchor="ls")
        return np.array(image.convert("RGBA"))

    return label

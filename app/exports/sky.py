"""The lensed sky as a video."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from collapse_lab.solver import Problem
from collapse_lab.solver.common import Array
from collapse_lab.solver.studies import USUAL_GAZE, Lens, SkyFrame, sky_batches

from ..plots.titles import checked_title, drawn_title
from ..server.jobs import Progress
from . import video

SKY_FRAMES = 192


def clip_of_sky(
    problem: Problem,
    title: str = "",
    kind: str = "mp4",
    *,
    height: int = 720,
    gaze: Sequence[float] = USUAL_GAZE,
    look: str = "sky",
) -> Iterator[Progress]:
    """Make a video of the lensed sky, and yield its progress and at last its content."""
    from matplotlib.font_manager import findfont  # slow to import
    from PIL import Image, ImageDraw, ImageFont

    video.check_format(kind)
    title, frames = checked_title(title), list[SkyFrame]()
    for batch in sky_batches(problem, np.linspace(0, problem.t_end, SKY_FRAMES)):
        if batch.trouble:
            raise ValueError(batch.trouble)
        frames += batch.frames
        yield Progress(0)
    lens, margin = Lens((height * 16 // 9, height), batch.half_view, gaze, look), height // 30
    heading = drawn_title(title)
    large = ImageFont.truetype(heading.font, min(height / 26, 2.4 * height / (len(title) + 1)))
    small = ImageFont.truetype(findfont("DejaVu Sans"), height / 48)

    def picture(index: int) -> Array:
        image = Image.fromarray(lens.picture(frames[index]))
        pen = partial(ImageDraw.Draw(image).text, fill="#e6ebf1", stroke_width=2, stroke_fill="#05070c")
        pen((margin, margin), heading.text, font=large)
        caption = f"t = {frames[index].t:<#7.3g} An invented sky, from r = {problem.radius:g}"
        pen((margin, height - margin), caption, font=small, anchor="ls")
        return np.array(image.convert("RGBA"))

    yield from video.encode(picture, len(frames), kind)

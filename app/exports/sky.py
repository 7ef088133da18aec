"""The sky as messages for static/js/sky/, and as a video."""

import io
from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np

from solver import Problem
from solver.common import Array
from solver.studies import SkyBatch, SkyFrame, sky_batches

from ..plots import stars
from ..plots.sky import OPTICS, USUAL_GAZE, Lens
from ..stream.packets import Message, pack
from . import Progress, checked_title, video

SKY_FRAMES = 192
_JPEG_QUALITY = 82


@cache
def heavens(look: str) -> Message:
    """What is behind the hole. It is the same for every run."""
    from PIL import Image

    Image.fromarray(stars.MAPS[look]()).save(file := io.BytesIO(), "JPEG", quality=_JPEG_QUALITY)
    catalogue = {name: column.astype(np.float32) for name, column in stars.stars()._asdict().items()}
    colours = stars.colours().astype(np.float32)
    return {
        "kind": "heavens",
        "look": look,
        "map": file.getvalue(),
        "colours": colours,
        "optics": OPTICS,
        **catalogue,
    }


def reel_message(reel: SkyBatch) -> Message:
    columns = {
        name: np.concatenate([[], *(getattr(frame, name) for frame in reel.frames)], dtype=np.float32)
        for name in SkyFrame._fields[1:]
    }
    frames = {"t": [frame.t for frame in reel.frames], "points": [len(frame.angles) for frame in reel.frames]}
    return {"kind": "reel", "half_view": reel.half_view, "trouble": reel.trouble, **frames, **columns}


def film_packets(problem: Problem) -> Iterator[bytes]:
    return (pack(reel_message(reel)) for reel in sky_batches(problem))


def clip_of_sky(
    problem: Problem,
    title: str = "",
    kind: str = "mp4",
    *,
    height: int = 720,
    gaze: Sequence[float] = USUAL_GAZE,
    look: str = "sky",
) -> Iterator[Progress]:
    from matplotlib.font_manager import findfont  # slow to import
    from PIL import Image, ImageDraw, ImageFont

    video.check_format(kind)
    title, frames = checked_title(title), list[SkyFrame]()
    for reel in sky_batches(problem, np.linspace(0, problem.t_end, SKY_FRAMES)):
        if reel.trouble:
            raise ValueError(reel.trouble)
        frames += reel.frames
        yield Progress(0)
    lens, margin = Lens((height * 16 // 9, height), reel.half_view, gaze, look), height // 30
    large, small = (
        ImageFont.truetype(findfont("DejaVu Sans"), size)
        for size in (min(height / 26, 2.4 * height / (len(title) + 1)), height / 48)
    )

    def picture(index: int) -> Array:
        image = Image.fromarray(lens.picture(frames[index]))
        pen = partial(ImageDraw.Draw(image).text, fill="#e6ebf1", stroke_width=2, stroke_fill="#05070c")
        pen((margin, margin), title, font=large)
        caption = f"t = {frames[index].t:<#7.3g} An invented sky, from r = {problem.radius:g}"
        pen((margin, height - margin), caption, font=small, anchor="ls")
        return np.array(image.convert("RGBA"))

    yield from video.encode(picture, len(frames), kind)

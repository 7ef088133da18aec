"""The lensed sky as a video."""

from collections.abc import Iterator, Sequence

import numpy as np

from collapse_lab.solver import Problem
from collapse_lab.solver.common import Array
from collapse_lab.solver.studies import USUAL_GAZE, Lens, SkyFrame, sky_batches

from ..plots.titles import checked_title
from ..server.jobs import Progress
from . import video
from .labels import labeller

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
    video.check_format(kind)
    title, frames = checked_title(title), list[SkyFrame]()
    for batch in sky_batches(problem, np.linspace(0, problem.t_end, SKY_FRAMES)):
        if batch.trouble:
            raise ValueError(batch.trouble)
        frames += batch.frames
        yield Progress(0)
    lens, label = Lens((height * 16 // 9, height), batch.half_view, gaze, look), labeller(title, height)

    def picture(index: int) -> Array:
        caption = f"t = {frames[index].t:<#7.3g} An invented sky, from r = {problem.radius:g}"
        return label(lens.picture(frames[index]), caption)

    yield from video.encode(picture, len(frames), kind)

"""The shape of space as a video."""

from collections.abc import Iterator, Sequence

import numpy as np

from collapse_lab.solver import Problem
from collapse_lab.solver.common import Array
from collapse_lab.solver.studies import film_of

from ..plots import shape
from ..plots.moments import log_density, surface_of
from ..plots.titles import checked_title
from ..server.jobs import Progress
from . import video
from .labels import labeller

SHAPE_FRAMES = 192


def clip_of_shape(
    problem: Problem, title: str = "", kind: str = "mp4", *, height: int = 720, turn: Sequence[float] = ()
) -> Iterator[Progress]:
    """Make a video of the embedding diagram, and yield its progress and at last its content."""
    video.check_format(kind)
    label, size = labeller(checked_title(title), height), (height * 16 // 9 // 2 * 2, height)
    yield Progress(0)
    if (film := film_of(problem)).cautions:
        raise ValueError(f"{film.cautions[0].sentence} Choose an earlier end time.")
    times = np.linspace(0, film.end, SHAPE_FRAMES)
    brightest = shape.brightest_of([log_density(film.at(each).density) for each in times[::4]])

    def picture(index: int) -> Array:
        surface = surface_of(whole := film.at(times[index]), is_assumed=film.is_assumed)
        assumed = " The grey part is assumed." * (surface.assumed_from < problem.radius)
        clocks = f"t = {times[index]:<#7.3g} τ = {max(whole.tau[0], 0):<#7.3g}"
        caption = (
            f"{clocks} The shape of space out to r = {problem.radius:g}, coloured by its energy.{assumed}"
        )
        return label(shape.picture(surface, brightest, size, turn), caption)

    yield from video.encode(picture, len(times), kind)

"""A picture for each lesson in the gallery."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from typing_extensions import override

from collapse_lab.solver import Problem, Recording
from collapse_lab.solver.runs import evolve, solve
from collapse_lab.solver.spacetime import PICTURE_RESOLUTION, Continuation, conformal_diagram
from collapse_lab.solver.studies import for_continuation, sky_at

from ..lessons import Lesson
from ..plots.conformal import CONFORMAL, draw_conformal
from ..plots.diagram import DIAGRAM, draw_diagram
from ..plots.disc import DISC, draw_disc, draw_field_disc
from ..plots.moments import shape_at
from ..server.pools import STUDY_POOL
from ..state.links import read_link
from ..state.view import DEFAULTS, PENROSE_COLOURS, SKIES
from .messages import CoverImage
from .packets import pack
from .question import Piece, Question

if TYPE_CHECKING:
    from PIL.Image import Image

_JPEG_QUALITY, _FRAMES, _DISC_IN_PEAKS = 85, 320, 2.0
_ON_DARK: dict[str | None, str] = {"field": "signed"}


class Cover(Question):
    """The disc's card or the diagram's, at the problem's end time."""

    problem: Problem
    card: str
    look: str

    pool = STUDY_POOL

    def _image(self) -> "Image":
        """Draw the picture: the sky, the Penrose diagram, the disc or the space-time diagram."""
        from PIL import Image

        from ..plots.thumbnail import SIZE, thumbnail

        if self.look in SKIES:
            return Image.fromarray(sky_at(self.problem, self.problem.t_end, SIZE, self.look))
        if self.look == "shape":
            return Image.fromarray(shape_at(self.problem, self.problem.t_end, SIZE))
        if self.look in PENROSE_COLOURS:
            continuation = Continuation(for_continuation(self.problem), PICTURE_RESOLUTION)
            if continuation.has_broken_off:
                raise ValueError(continuation.failure)
            return thumbnail(CONFORMAL, draw_conformal(conformal_diagram(continuation), self.look))
        if self.card == "diagram":
            drawing = draw_diagram(Recording([*evolve(self.problem, frames=_FRAMES)]), self.look)
            return thumbnail(
                DIAGRAM, replace(drawing, palette=_ON_DARK.get(drawing.palette, drawing.palette))
            )
        last = solve(self.problem)
        reach = min(_DISC_IN_PEAKS * last.peak_radius or self.problem.radius, self.problem.radius)
        drawing = (draw_disc if self.look == "density" else draw_field_disc)(last)
        return thumbnail(DISC, replace(drawing, x=(-reach, reach), y=(-reach, reach)))

    @override
    def pieces(self) -> Iterator[Piece]:
        self._image().save(file := io.BytesIO(), "JPEG", quality=_JPEG_QUALITY)
        yield Piece(pack(CoverImage(file.getvalue())))


def _cover(lesson: Lesson) -> Cover:
    link = read_link(lesson.picture or lesson.steps[0].settings or "preset=example1")
    view = DEFAULTS | link.view
    if view["disc"] in (*SKIES, "shape") or "disc" in view["show"]:
        end = link.problem.t_end if view["t"] is None else view["t"]
        return Cover(link.problem.varied(t_end=end), "disc", view["disc"])
    return Cover(link.problem, "diagram", view["diagram"])


def covers(lessons: dict[str, Lesson]) -> dict[str, Cover]:
    """Return the question for each lesson's picture, under the lesson's name."""
    return {name: _cover(lesson) for name, lesson in lessons.items()}

"""The lensed sky, for static/js/sky/."""

import io
from collections.abc import Iterator

import numpy as np
from typing_extensions import override

from collapse_lab.solver import Problem
from collapse_lab.solver.spacetime import stars
from collapse_lab.solver.studies import OPTICS, USUAL_SKY_FRAMES, SkyFrame, sky_batches, sky_warnings

from .messages import SkyFrames, StarMap
from .packets import pack
from .question import Piece, Question

_JPEG_QUALITY = 82


class Stars(Question):
    """What is behind the hole. It is the same for every run."""

    look: str

    needs_kernels, is_storable = False, True

    @override
    def pieces(self) -> Iterator[Piece]:
        from PIL import Image

        Image.fromarray(stars.MAPS[self.look]()).save(file := io.BytesIO(), "JPEG", quality=_JPEG_QUALITY)
        catalogue = {name: column.astype(np.float32) for name, column in stars.stars()._asdict().items()}
        colours = stars.colours().astype(np.float32)
        yield Piece(pack(StarMap(self.look, file.getvalue(), colours, OPTICS, catalogue)))


class Sky(Question):
    """How a collapse bends and shifts the light of the sky, at each time."""

    problem: Problem
    stride: int = 1  # which makes it smaller

    @override
    def pieces(self) -> Iterator[Piece]:
        times = np.linspace(0, self.problem.t_end, USUAL_SKY_FRAMES // self.stride + 1)
        assumption = " ".join(each.sentence for each in sky_warnings(self.problem))
        for frames, half_view, trouble in sky_batches(self.problem, times):
            curves = {
                name: np.concatenate([[], *(getattr(frame, name) for frame in frames)], dtype=np.float32)
                for name in SkyFrame._fields[1:]
            }
            t, points = [frame.t for frame in frames], [len(frame.angles) for frame in frames]
            yield Piece(pack(SkyFrames(half_view, trouble, assumption, t, points, curves)))

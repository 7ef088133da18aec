"""A run's moments of time, as frames. static/js/play/moments.js plays them."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from typing_extensions import override

from collapse_lab.solver import Problem
from collapse_lab.solver.common import Array, run_chunk
from collapse_lab.solver.spacetime import Conformal, Slice
from collapse_lab.solver.studies import film_of

from ..plots.curves import joined
from ..plots.moments import profiles_of
from .interior import penrose_diagram_of
from .messages import MomentFrames
from .packets import pack
from .question import Piece, Question
from .rounding import rounded
from .warnings import shown

_FRAMES, _POINTS, _FRAMES_PER_CHUNK = 130, 210, 33


def no_moments(failure: str) -> MomentFrames:
    """Return the message that says why there are no frames."""
    return MomentFrames(failure, np.empty(0), {}, {}, [])


def _curves(whole: Slice, problem: Problem, diagram: Conformal | None, points: Array) -> dict[str, Array]:
    """Return what is plotted of a slice, with its path through the diagrams."""
    curves = {name: each[points] for name, each in profiles_of(whole, problem).items()}
    curves |= {"r": whole.r[points], "t": np.minimum(whole.t[points], 10 * problem.t_end + problem.radius)}
    if diagram:
        is_known = np.isfinite(tau := whole.tau[points])
        u, v = (
            np.where(is_known, each, np.nan) for each in diagram.events_at(np.nan_to_num(tau), curves["r"])
        )
        curves |= {"conformal_x": v - u, "conformal_y": v + u}
    return curves


class Moments(Question):
    """The polar slices of a problem, on the distant clock."""

    problem: Problem
    in_penrose_diagram: bool
    stride: int = 1  # which makes it smaller

    @override
    def pieces(self) -> Iterator[Piece]:
        film, slices = film_of(self.problem), list[Slice]()
        times = film.times(_FRAMES // self.stride)
        for first in range(0, len(times), _FRAMES_PER_CHUNK):
            slices += run_chunk(partial(list, map(film.at, times[first : first + _FRAMES_PER_CHUNK])))
        diagram = penrose_diagram_of(self.problem) if self.in_penrose_diagram else None
        points = np.unique(
            np.linspace(0, len(film.r) - 1, _POINTS // min(self.stride, 2)).round().astype(int)
        )
        profiles = joined(
            run_chunk(lambda: [_curves(each, self.problem, diagram, points) for each in slices])
        )
        del profiles["r"]
        scalars = {
            "t": times.tolist(),
            "tau": np.maximum.accumulate([each.tau[0] for each in slices]).clip(0).tolist(),
            "mass": [float(each.mass_aspect[-1]) for each in slices],
            "compactness": [float(each.compactness.max()) for each in slices],
            "determinedTo": [
                min(each.crossing if film.is_assumed else math.inf, float(film.r[-1])) for each in slices
            ],
            "stage": film.stages(slices),
        }
        profiles = rounded(profiles, [len(points)] * len(slices))
        yield Piece(pack(MomentFrames(None, film.r[points], scalars, profiles, shown(*film.cautions))))

"""The sky from r = b: at chosen angles, or frame by frame."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from ..common.display import Displayed
from ..common.text import study_table
from ..model.assumptions import problem_warnings
from ..model.cautioned import Cautioned
from ..model.descriptions import describe_data
from ..model.limits import Limit
from ..model.problem import Problem
from ..model.warnings import Concern, LabWarning
from ..spacetime.light.camera import FOR_NUMBERS, FOR_PICTURES, Camera
from .trial import for_study, opening_warnings, with_meant_boundary

ANGLE, MOST_ANGLES = Limit(0, math.pi + 1e-3), 10_000
USUAL_SKY_FRAMES = 96
_FRAMES_PER_BATCH = 12
_PICTURE_TOLERANCE = 1e-4
_FIRST_ANGLES, _HALVINGS = 40, 8
# Between two neighbouring angles. Light that has gone round twice, or has faded, is not worth refining.
_MOST_BEND, _MOST_SHIFT, _MOST_WINDING, _FADED = 0.09, 0.04, 11.0, 0.04


@dataclass(frozen=True, eq=False)
class Sky(Displayed, Cautioned):
    """The light that reaches a camera at rest at r = b, as `trace_sky` found it.

    Attributes:
        problem: The settings that were used.
        time: The Bondi time at which the camera looks.
        angles: The directions in which it looks, in radians from the centre.
        bending: How much further each ray has turned than a straight one, in radians, or None if none
            arrives.
        frequency_ratio: Each ray's frequency as it is received, over that with which it was sent, or None.
        failure: Why there is no result, or None.
        seconds: How long the study took.
    """

    problem: Problem = field(repr=False)
    time: float
    angles: tuple[float, ...]
    bending: tuple[float | None, ...]
    frequency_ratio: tuple[float | None, ...]
    failure: str | None = None
    seconds: float = 0.0
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        lines = [
            (
                f"α = {angle:g}",
                "no light arrives" if ratio is None else f"bent by {bent:.6f}, frequency × {ratio:.6g}",
            )
            for angle, bent, ratio in zip(self.angles, self.bending, self.frequency_ratio, strict=True)
        ]
        data = ("data", describe_data(self.problem))
        return study_table([data] if self.failure else [data, *lines], self.failure, self.seconds)


def sky_warnings(problem: Problem) -> list[LabWarning]:
    """Say so if the space-time before t = 0 is not the usual one, in which matter falls in like light."""
    sentence = (
        "This matter is slow, so before t = 0 it is taken to have stood still, and not to have fallen in."
    )
    return [LabWarning(Concern.ASSUMPTION, sentence, quiet=True)] if problem.data.is_slow else []


def trace_sky(problem: Problem, *, time: float, angles: Iterable[float]) -> Sky:
    """Trace light rays back from a camera at rest at r = b, through the collapse.

    Args:
        problem: The data. The study chooses its own mesh, and open space unless there is a mirror or an
            inflow.
        time: The Bondi time at which the camera looks.
        angles: Up to 10,000 directions, in radians from the centre, between 0 and π.

    Returns:
        The bending and the change of frequency of the light from each direction.
    """
    began, angles = perf_counter(), tuple(ANGLE.checked("angles", angle) for angle in angles)
    if len(angles) > MOST_ANGLES:
        raise ValueError(f"angles can be {MOST_ANGLES} at most, not {len(angles)}")
    time = problem.limit("t_end").checked("time", time)
    asked, problem = problem, with_meant_boundary(problem).varied(t_end=time)
    cautions = (*problem_warnings(problem), *opening_warnings(asked), *sky_warnings(problem))
    camera, seen = Camera(problem, FOR_NUMBERS), np.full((len(angles), 2), np.nan)
    if camera.reaches(time):
        seen = camera.look(np.full(len(angles), time), np.array(angles))
    bending, ratio = (
        tuple(None if math.isnan(value) else value for value in column) for column in seen.T.tolist()
    )
    return Sky(problem, time, angles, bending, ratio, camera.trouble, perf_counter() - began, cautions)


class SkyFrame(NamedTuple):
    """The sky at one time. Where no light arrives, the ratio is 0 and the bending is the neighbours'."""

    t: float
    angles: Array
    bending: Array
    frequency_ratio: Array


class SkyBatch(NamedTuple):
    """The next few frames of the sky."""

    frames: list[SkyFrame]
    half_view: float  # the angle from the centre that a picture should hold
    trouble: str | None  # why the frames end here


def _frames(camera: Camera, times: Array, half_view: float) -> list[SkyFrame]:
    """Trace the sky at these times, with more angles where the bending or the frequency changes quickly."""
    wide = min(1.6 * half_view, 2.6)
    first = np.append(np.linspace(wide / 300, wide, _FIRST_ANGLES), np.linspace(wide, 3.1, 7)[1:])
    t, angles = np.repeat(times, len(first)), np.tile(first, len(times))
    seen = camera.look(t, angles)
    for _ in range(_HALVINGS):
        bending, ratio = np.nan_to_num(seen[:, 0], nan=2 * _MOST_WINDING), np.nan_to_num(seen[:, 1])
        # Near a ring each step of the bending shows, and further in the images are thin.
        least = np.minimum(bending[1:], bending[:-1])
        coarse = (np.abs(np.diff(bending)) > _MOST_BEND * (0.6 + least / 2)) | (
            np.abs(np.diff(ratio)) > _MOST_SHIFT
        )
        coarse &= (np.diff(t) == 0) & (least < _MOST_WINDING) & (np.maximum(ratio[1:], ratio[:-1]) > _FADED)
        at = np.flatnonzero(coarse) + 1
        between = (angles[at - 1] + angles[at]) / 2
        seen = np.insert(seen, at, camera.look(t[at], between), axis=0)
        t, angles = np.insert(t, at, t[at]), np.insert(angles, at, between)
    frames = []
    for each in times:
        own, (bending, ratio) = angles[t == each], seen[t == each].T
        lit = np.isfinite(bending)
        held = np.interp(own, own[lit], bending[lit]) if lit.any() else 0 * own
        frames.append(SkyFrame(float(each), own, held, np.nan_to_num(ratio)))
    return frames


def sky_batches(problem: Problem, times: Iterable[float] | None = None) -> Iterator[SkyBatch]:
    """Yield a few frames at a time, as the run gets there. It keeps the problem's own boundary."""
    moments = np.unique(
        np.linspace(0, problem.t_end, USUAL_SKY_FRAMES + 1) if times is None else np.array([*times], float)
    )
    tolerance = problem.tolerance if problem.adaptive and problem.tolerance < 1e-6 else _PICTURE_TOLERANCE
    camera = Camera(for_study(problem, t_end=problem.t_end, tolerance=tolerance), FOR_PICTURES)
    half_view = float(np.clip(2.15 * camera.shadow, 0.4, max(1.75, min(camera.shadow + 0.3, 2.6))))
    for first in range(0, len(moments), _FRAMES_PER_BATCH):
        batch = moments[first : first + _FRAMES_PER_BATCH]
        reached = np.array([t for t in batch if camera.reaches(t)])
        is_cut_short = len(reached) < len(batch)
        yield SkyBatch(
            _frames(camera, reached, half_view), half_view, camera.trouble if is_cut_short else None
        )
        if is_cut_short:
            return

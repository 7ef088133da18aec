"""Fates and masses over a grid of amplitude × steepness."""

import math
from collections.abc import Collection, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from ..common.display import Displayed
from ..common.text import measured
from ..model.cautioned import Cautioned
from ..model.conventions import FIELD_FACTORS
from ..model.limits import Limit
from ..model.presets import preset
from ..model.problem import Problem
from ..model.settings import LIMITS
from ..model.warnings import Concern, LabWarning
from ..runs.outcomes import Stop
from .grid_trial import grid_trial
from .parallel import local_threads
from .trial import Trial

GRID_SIDE = Limit(1, 256, whole=True)
DEFAULT_GRID_SIDE = 16
_MOST_PENDING = 512
# Amplitudes, their power of length, and steepnesses, for the radius of the family's example.
_RANGES = {"tanh": ((0.03, 1.5), 0, (0.1, 6.0)), "gaussian": ((0.0003, 0.012), -2, (0.2, 3.0))}


@dataclass(frozen=True)
class SweepPoint(Displayed, Cautioned):
    """One point of the grid of `sweep`.

    Attributes:
        amplitude_index: Its place in the list of amplitudes.
        steepness_index: Its place in the list of steepnesses.
        trial: The outcome of its run.
    """

    amplitude_index: int
    steepness_index: int
    trial: Trial

    @property
    def cautions(self) -> list[LabWarning]:
        return self.trial.cautions

    def __str__(self) -> str:
        trial, mass = self.trial, self.trial.black_hole_mass
        hole = f", final mass {measured(mass, trial.black_hole_mass_error or 0)}" if mass else ""
        return f"A = {trial.problem.amplitude:.6g}, s = {trial.problem.steepness:.6g}: {trial.outcome}{hole}"


def default_ranges(problem: Problem) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return ranges of amplitude and steepness that are likely to show both fates."""
    if problem.boundary.closing_time and problem.amplitude:  # weaker fields would bounce for too long
        return (0.65 * problem.amplitude, 1.5 * problem.amplitude), (
            0.8 * problem.steepness,
            1.5 * problem.steepness,
        )
    if problem.profile not in _RANGES:
        amplitude, steepness = problem.amplitude or 1.0, problem.steepness
        return (amplitude / 20, 2 * amplitude), (steepness / 2, 2 * steepness)
    (weak, strong), power, (wide, steep) = _RANGES[problem.profile]
    unit = 1 if problem.length_unit == 1 else problem.radius / preset(profile=problem.profile).radius
    strength = math.copysign(unit**power / FIELD_FACTORS[problem.field], problem.amplitude)
    return (weak * strength, strong * strength), (wide / unit, steep / unit)


def grid_axis(name: str, ends: Sequence[float], count: int) -> list[float]:
    """Return `count` values of a setting, evenly spaced in the logarithm of their size, smallest first."""
    low, high = (LIMITS[name].checked(name, end) for end in ends)
    if not (0 < low < high or (low < 0 and high < 0 and low != high)):
        raise ValueError(f"{name} range must rise and keep clear of 0, not go from {low:g} to {high:g}")
    low, high = sorted((low, high), key=abs)
    return np.geomspace(low, high, GRID_SIDE.checked("grid", count)).tolist()


def grid_axes(
    problem: Problem, side: int, amplitudes: Sequence[float] | None, steepnesses: Sequence[float] | None
) -> tuple[list[float], list[float]]:
    """Return both axes, from their ends or the defaults. Data that ignore the steepness get one row."""
    usual = default_ranges(problem)
    rows = grid_axis("steepness", steepnesses or usual[1], side if problem.uses("steepness") else 1)
    return grid_axis("amplitude", amplitudes or usual[0], side), rows


def widest_point(problem: Problem, amplitudes: Sequence[float], steepnesses: Sequence[float]) -> Problem:
    """Return the point of a grid whose data the boundary cuts off most."""
    return problem.varied(amplitude=amplitudes[0], steepness=steepnesses[0])


def trapped_warnings(points: Sequence[SweepPoint]) -> list[LabWarning]:
    """Say how many of a map's data are trapped from the start, if any are."""
    count = sum(point.trial.stop is Stop.TRAPPED_DATA for point in points)
    sentence = (
        f"{count} of these data are trapped from the start, so they have no run and count as undecided."
    )
    return [LabWarning(Concern.TRAPPED, sentence)] * bool(count)


def coarseness(amplitude_index: int, steepness_index: int) -> int:
    """Return the spacing of the coarsest power-of-two subgrid that holds a point."""
    bits = amplitude_index | steepness_index | int(GRID_SIDE.high)
    return bits & -bits


def sweep(
    problem: Problem,
    amplitudes: Sequence[float],
    steepnesses: Sequence[float],
    *,
    executor: Executor | None = None,
    skip: Collection[tuple[int, int]] = (),
) -> Generator[SweepPoint, None, None]:
    """Run a grid of amplitudes and steepnesses, to map fates and final masses.

    Args:
        problem: The family of data. The runs use its mesh and its end time, and `for_study` chooses good
            ones.
        amplitudes: The amplitudes of the grid.
        steepnesses: The steepnesses of the grid.
        executor: Where to run, such as a Dask client's `get_executor()`. The default is a thread for each
            core.
        skip: The points to leave out, as pairs of an amplitude's index and a steepness's index.

    Yields:
        Each point as its run finishes, beginning with a coarse subgrid.

    Example:
        >>> import collapse_lab as cl
        >>> points = cl.sweep(cl.for_study(cl.preset("example3")), [0.001, 0.004], [0.7])
        >>> sorted((point.amplitude_index, point.trial.outcome) for point in points)
        [(0, 'disperses'), (1, 'collapses')]
    """
    for name, values in (("amplitude", amplitudes), ("steepness", steepnesses)):
        GRID_SIDE.checked("grid", len(values))
        for value in values:
            problem.limit(name).checked(name, value)
    points = (
        point for point in product(range(len(amplitudes)), range(len(steepnesses))) if point not in skip
    )
    waiting = iter(sorted(points, key=lambda point: -coarseness(*point)))
    pending: dict[Future[Trial], tuple[int, int]] = {}
    with ExitStack() as cleanup:
        executor, run = local_threads(cleanup, grid_trial) if executor is None else (executor, grid_trial)
        cleanup.callback(lambda: [future.cancel() for future in pending])
        while True:
            for i, j in islice(waiting, _MOST_PENDING - len(pending)):
                point = problem.varied(amplitude=amplitudes[i], steepness=steepnesses[j])
                pending[executor.submit(run, point)] = (i, j)
            if not pending:
                return
            finished = wait(pending, return_when=FIRST_COMPLETED).done
            for future in [future for future in pending if future in finished]:
                yield SweepPoint(*pending.pop(future), future.result())

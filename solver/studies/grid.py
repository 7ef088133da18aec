"""Fates and masses over a grid of two settings, which are usually the amplitude and the steepness."""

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
from ..model.limits import ANY, Limit
from ..model.presets import preset
from ..model.problem import Problem
from ..model.settings import LIMITS
from ..model.warnings import Concern, LabWarning
from ..runs.outcomes import Stop
from .grid_trial import grid_trial
from .parallel import local_threads
from .trial import Trial
from .variation import check_has_effect, symbol_of, usual_range, value_of, variable_named

GRID_SIDE = Limit(1, 256, whole=True)
DEFAULT_GRID_SIDE = 16
USUAL_PAIR = ("amplitude", "steepness")
_MOST_PENDING = 512
# Amplitudes, their power of length, and steepnesses, for the radius of the family's example.
_RANGES = {"tanh": ((0.03, 1.5), 0, (0.1, 6.0)), "gaussian": ((0.0003, 0.012), -2, (0.2, 3.0))}


@dataclass(frozen=True)
class SweepPoint(Displayed, Cautioned):
    """One point of the grid of `sweep`.

    Attributes:
        amplitude_index: Its place in the list of amplitudes, or of the first setting that is varied.
        steepness_index: Its place in the list of steepnesses, or of the second setting.
        trial: The outcome of its run.
        vary: The names of those two settings.
    """

    amplitude_index: int
    steepness_index: int
    trial: Trial
    vary: tuple[str, str] = USUAL_PAIR

    @property
    def cautions(self) -> list[LabWarning]:
        return self.trial.cautions

    @property
    def values(self) -> tuple[float, float]:
        """The values of the two settings."""
        return value_of(self.trial.problem, self.vary[0]), value_of(self.trial.problem, self.vary[1])

    def place(self, digits: int) -> str:
        """Write the two settings with their values."""
        pairs = zip(self.vary, self.values, strict=True)
        return ", ".join(f"{symbol_of(name)} = {value:.{digits}g}" for name, value in pairs)

    def __str__(self) -> str:
        trial, mass = self.trial, self.trial.black_hole_mass
        hole = f", final mass {measured(mass, trial.black_hole_mass_error or 0)}" if mass else ""
        return f"{self.place(6)}: {trial.outcome}{hole}"


def checked_pair(names: Sequence[str]) -> tuple[str, str]:
    """Return the two settings that a map varies."""
    pair = [] if isinstance(names, str) else [variable_named("vary", name) for name in names]
    if len(pair) != 2 or pair[0] == pair[1]:
        raise ValueError("vary must name two different settings, one for each axis of the map")
    return pair[0], pair[1]


def default_ranges(problem: Problem, vary: tuple[str, str] = USUAL_PAIR) -> list[tuple[float, float]]:
    """Return ranges of two settings that are likely to show both fates."""
    own = dict(zip(USUAL_PAIR, _usual_ranges(problem), strict=True))
    return [own.get(name) or usual_range(problem, name) for name in vary]


def _usual_ranges(problem: Problem) -> tuple[tuple[float, float], tuple[float, float]]:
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


def _even_axis(name: str, ends: Sequence[float], count: int) -> list[float]:
    low, high = sorted(ANY.checked(name, end) for end in ends)
    if low == high:
        raise ValueError(f"{name} range must have two different ends, not {low:g} twice")
    return [float(f"{value:.14g}") for value in np.linspace(low, high, GRID_SIDE.checked("grid", count))]


def grid_axes(
    problem: Problem,
    side: int,
    first: Sequence[float] | None,
    second: Sequence[float] | None,
    vary: tuple[str, str] = USUAL_PAIR,
) -> tuple[list[float], list[float]]:
    """Return both axes, from their ends or the defaults.

    Those of the amplitude and the steepness are logarithmic, and data that ignore the steepness get one row.
    Any other pair is spaced evenly, since most settings can be 0.
    """
    usual = default_ranges(problem, vary)
    if vary != USUAL_PAIR:
        return _even_axis(vary[0], first or usual[0], side), _even_axis(vary[1], second or usual[1], side)
    rows = grid_axis("steepness", second or usual[1], side if problem.uses("steepness") else 1)
    return grid_axis("amplitude", first or usual[0], side), rows


def widest_point(
    problem: Problem, first: Sequence[float], second: Sequence[float], vary: tuple[str, str] = USUAL_PAIR
) -> Problem:
    """Return the point of a grid whose data the boundary cuts off most."""
    ends = (
        (name, axis[-1 if name == "center" else 0]) for name, axis in zip(vary, (first, second), strict=True)
    )
    return problem.varied(**dict(ends))


def corners_of(
    problem: Problem, first: Sequence[float], second: Sequence[float], vary: tuple[str, str]
) -> list[Problem]:
    """Return the problems at a grid's corners, or raise the reason why one of them is none."""
    ends = product((min(first), max(first)), (min(second), max(second)))
    return [problem.varied(**dict(zip(vary, values, strict=True))) for values in ends]


def check_grid(
    problem: Problem, first: Sequence[float], second: Sequence[float], vary: tuple[str, str]
) -> None:
    """Refuse a grid before any run, if it is too large or leaves the range of a setting."""
    axes = dict(zip(vary, (first, second), strict=True))
    for name, values in axes.items():
        GRID_SIDE.checked("grid", len(values))
        for value in values:
            (problem.limit(name) if vary == USUAL_PAIR else ANY).checked(name, value)
    if vary != USUAL_PAIR:
        corners_of(problem, first, second, vary)
        strongest = {name: max(values, key=abs) for name, values in axes.items()}
        for name, value in strongest.items():
            check_has_effect(problem.varied(**strongest), name, value)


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
    vary: Sequence[str] = USUAL_PAIR,
) -> Generator[SweepPoint, None, None]:
    """Run a grid of amplitudes and steepnesses, or of any two settings, to map fates and final masses.

    Args:
        problem: The family of data. The runs use its mesh and its end time, and `for_study` chooses good
            ones.
        amplitudes: The amplitudes of the grid, or the values of the first setting in `vary`.
        steepnesses: The steepnesses of the grid, or the values of the second.
        executor: Where to run, such as a Dask client's `get_executor()`. The default is a thread for each
            core.
        skip: The points to leave out, as pairs of an amplitude's index and a steepness's index.
        vary: The two settings, each of which can be any that `find_threshold` can vary.

    Yields:
        Each point as its run finishes, beginning with a coarse subgrid.

    Example:
        >>> import collapse_lab as cl
        >>> points = cl.sweep(cl.for_study(cl.preset("example3")), [0.001, 0.004], [0.7])
        >>> sorted((point.amplitude_index, point.trial.outcome) for point in points)
        [(0, 'disperses'), (1, 'collapses')]
    """
    check_grid(problem, amplitudes, steepnesses, pair := checked_pair(vary))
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
                point = problem.varied(**{pair[0]: amplitudes[i], pair[1]: steepnesses[j]})
                pending[executor.submit(run, point)] = (i, j)
            if not pending:
                return
            finished = wait(pending, return_when=FIRST_COMPLETED).done
            for future in [future for future in pending if future in finished]:
                yield SweepPoint(*pending.pop(future), future.result(), pair)

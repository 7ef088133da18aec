"""Fates and masses over a grid of amplitude × steepness."""

import threading
from collections.abc import Callable, Collection, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np

from solver import slices
from solver.problem import LIMITS, Limit, Problem
from solver.studies.trial import Trial, run_trial

GRID_SIDE = Limit(1, 256, whole=True)
DEFAULT_GRID_SIDE = 16
_MOST_PENDING = 512
_RANGES = {"tanh": ((0.03, 1.5), (0.1, 6.0)), "gaussian": ((0.0003, 0.012), (0.2, 3.0))}


@dataclass(frozen=True)
class SweepPoint:
    amplitude_index: int
    steepness_index: int
    trial: Trial


def default_ranges(problem: Problem) -> tuple[tuple[float, float], tuple[float, float]]:
    """Amplitudes and steepnesses that are likely to show both fates."""
    amplitude, steepness = problem.amplitude or 1.0, problem.steepness
    amplitudes = (amplitude / 20, min(2 * amplitude, LIMITS["amplitude"].high))
    steepnesses = (max(steepness / 2, LIMITS["steepness"].low), min(2 * steepness, LIMITS["steepness"].high))
    return _RANGES.get(problem.profile, (amplitudes, steepnesses))


def grid_axis(name: str, ends: Sequence[float], count: int) -> list[float]:
    """`count` values of a setting, evenly spaced in their logarithm."""
    low, high = ends
    if not 0 < LIMITS[name].checked(name, low) < LIMITS[name].checked(name, high):
        raise ValueError(f"{name} range must rise and start above 0, not go from {low:g} to {high:g}")
    return np.geomspace(low, high, GRID_SIDE.checked("grid", count)).tolist()


def grid_axes(
    problem: Problem, side: int, amplitudes: Sequence[float] | None, steepnesses: Sequence[float] | None
) -> tuple[list[float], list[float]]:
    """Both axes, from their ends or the defaults. Data that ignore the steepness get one row."""
    usual = default_ranges(problem)
    rows = grid_axis("steepness", steepnesses or usual[1], side if problem.uses("steepness") else 1)
    return grid_axis("amplitude", amplitudes or usual[0], side), rows


def coarseness(amplitude_index: int, steepness_index: int) -> int:
    """The spacing of the coarsest power-of-two subgrid that holds a point."""
    bits = amplitude_index | steepness_index | int(GRID_SIDE.high)
    return bits & -bits


def _local_threads(cleanup: ExitStack) -> tuple[Executor, Callable[[Problem], Trial]]:
    """Threads whose runs obey the caller's supervisor, and end with the sweep."""
    supervisor, closed = slices.current_supervisor(), threading.Event()
    executor = cleanup.enter_context(ThreadPoolExecutor(slices.usable_cores(), "sweep"))
    cleanup.callback(closed.set)

    def unless_closed(work: Callable[[], Any]) -> Any:
        if closed.is_set():
            raise CancelledError
        return supervisor(work)

    def run(problem: Problem) -> Trial:
        with slices.supervised(unless_closed):
            return run_trial(problem)

    return executor, run


def sweep(
    problem: Problem,
    amplitudes: Sequence[float],
    steepnesses: Sequence[float],
    *,
    executor: Executor | None = None,
    skip: Collection[tuple[int, int]] = (),
) -> Generator[SweepPoint, None, None]:
    """Yield each point as it finishes, starting with a coarse subgrid. `skip` holds pairs of indices.

    Runs use the problem's own mesh and end time; `for_study` chooses good ones.
    """
    for name, values in (("amplitude", amplitudes), ("steepness", steepnesses)):
        GRID_SIDE.checked("grid", len(values))
        for value in values:
            LIMITS[name].checked(name, value)
    points = (
        point for point in product(range(len(amplitudes)), range(len(steepnesses))) if point not in skip
    )
    waiting = iter(sorted(points, key=lambda point: -coarseness(*point)))
    pending: dict[Future[Trial], tuple[int, int]] = {}
    with ExitStack() as cleanup:
        executor, run = _local_threads(cleanup) if executor is None else (executor, run_trial)
        cleanup.callback(lambda: [future.cancel() for future in pending])
        while True:
            for i, j in islice(waiting, _MOST_PENDING - len(pending)):
                point = problem.replace(amplitude=amplitudes[i], steepness=steepnesses[j])
                pending[executor.submit(run, point)] = (i, j)
            if not pending:
                return
            finished = wait(pending, return_when=FIRST_COMPLETED).done
            for future in [future for future in pending if future in finished]:
                yield SweepPoint(*pending.pop(future), future.result())

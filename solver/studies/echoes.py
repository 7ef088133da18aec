"""The discrete self-similarity of a near-critical run, seen in ũ at the centre."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.basis import Array
from solver.evolution import Evolution
from solver.problem import Problem
from solver.snapshot import Snapshot
from solver.studies.trial import until_decided

_STEPS_PER_SNAPSHOT = 16  # steps shrink with the echoes, so this samples them evenly
_SMALLEST_SWING = 0.5  # smaller turns are rounding noise or the data's own shape
_REPEATS_WITHIN = 0.01


@dataclass(frozen=True, eq=False)
class Echoes:
    delta: float  # the period in `log_time`
    uncertainty: float
    tau_star: float  # the centre's proper time at which the echoes accumulate
    log_time: Array  # −ln(τ* − τ), for each of the snapshots
    u_tilde: Array  # at the centre
    snapshots: tuple[Snapshot, ...]


def record_run(problem: Problem) -> list[Snapshot]:
    evolution = Evolution(problem, rays=())
    snapshots = [evolution.advance(0)]
    while not snapshots[-1].stop:
        snapshots.append(until_decided(evolution, most_steps=_STEPS_PER_SNAPSHOT))
    return snapshots


def _turning_points(tau: Array, field: Array) -> tuple[Array, Array]:
    from scipy.interpolate import CubicSpline  # slow to import
    from scipy.signal import find_peaks

    unit = tau[-1]  # the roots are found to a fixed precision
    spline = CubicSpline(tau / unit, field)
    turns = spline.derivative().roots(extrapolate=False)
    turns = turns[np.isfinite(turns)]
    values = np.concatenate([field[:1], spline(turns), field[-1:]])
    large = np.sort(np.concatenate([find_peaks(s * values, prominence=_SMALLEST_SWING)[0] for s in (1, -1)]))
    return unit * turns[large - 1], values[large]


def measure_echoes(snapshots: Sequence[Snapshot]) -> Echoes | None:
    """Δ from the times of the field's extremes, which no constant offset in ũ can shift.

    Four extremes in a row span a full period and a half: Δ is the logarithm of the ratio of the first
    half-period to the third. Only stretches whose swings repeat count; None if there is none.
    """
    tau, distinct = np.unique([snapshot.tau for snapshot in snapshots], return_index=True)
    if len(tau) < 4:
        return None
    field = np.array([snapshots[index].fields([0]).u_tilde[0] for index in distinct])
    turns, extremes = _turning_points(tau, field)
    if len(turns) < 4:
        return None
    halves, swings = np.diff(turns), np.lib.stride_tricks.sliding_window_view(np.abs(np.diff(extremes)), 3)
    periods = np.log(halves[:-2] / halves[2:])
    unevenness = np.ptp(swings, axis=1) / swings.mean(axis=1)
    good = np.flatnonzero((unevenness < _REPEATS_WITHIN) & (periods > 0))
    if not len(good):
        return None
    delta = float(np.average(periods[good], weights=1 / (unevenness[good] + 1e-4) ** 2))
    uncertainty = float(max(np.std(periods[good]), delta * unevenness[good].min()))
    last = good[-1]
    tau_star = float(turns[last] + (turns[last + 2] - turns[last]) / (1 - np.exp(-delta)))
    # Soon after the last extreme the run leaves the critical solution, and the logarithm means nothing.
    shown = tau < tau_star - (tau_star - turns[last + 3]) * np.exp(-delta)
    kept = tuple(snapshots[index] for index in distinct[shown])
    return Echoes(delta, uncertainty, tau_star, -np.log(tau_star - tau[shown]), field[shown], kept)

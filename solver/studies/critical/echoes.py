"""The discrete self-similarity of one near-critical run, seen in ũ at the centre."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array
from ...common.documented import Documented
from ...model.problem import Problem
from ...runs.evolution import Evolution
from ...runs.snapshot import Snapshot
from ..centre import Centre
from ..trial import until_decided

_STEPS_PER_SNAPSHOT = 4  # steps shrink with the echoes, so this samples them evenly
_REPEATS_WITHIN = {float: 0.01, complex: 0.1}  # by the type of the field's values: a twist dies away slowly


@dataclass(frozen=True, eq=False)
class Echoes(Documented):
    """The field at the centre of a run very near the threshold, which repeats on ever shorter scales.

    Attributes:
        delta: The period Δ in `log_time`. After each period the solution is smaller by the factor exp(Δ).
        uncertainty: How far `delta` may be off.
        tau_star: The time τ* on the centre's clock at which the echoes pile up.
        log_time: The value of −ln(τ* − τ) at each of the snapshots.
        u_tilde: The field at the centre at each of the snapshots.
        snapshots: The snapshots of the run.
    """

    delta: float
    uncertainty: float
    tau_star: float
    log_time: Array
    u_tilde: Array
    snapshots: tuple[Snapshot, ...]


def measure_echoes(problem: Problem) -> Echoes | None:
    """Measure Δ from each three swings in a row that repeat. Return None if there are none."""
    centre = Centre()
    evolution = Evolution(problem, rays=(), watch_centre=centre.add)
    snapshots = [evolution.advance(0)]
    while not snapshots[-1].stop:
        snapshots.append(until_decided(evolution, most_steps=_STEPS_PER_SNAPSHOT))
    unprojected, centre = centre, centre.projected()
    if len(extremes := centre.extremes()) < 4:
        return None
    swings = np.lib.stride_tricks.sliding_window_view(np.abs(np.diff(extremes)), 3)
    unevenness = np.ptp(swings, axis=1) / swings.mean(axis=1)
    limit = _REPEATS_WITHIN[problem.matter.values.dtype]
    if not len(good := np.flatnonzero(unevenness < limit)):
        return None
    periods, ends = np.array(
        [centre.period(first + 1, extremes[first + 1 : first + 3].mean()) for first in good.tolist()]
    ).T
    delta = float(np.average(periods, weights=1 / (unevenness[good] + 1e-4) ** 2))
    uncertainty, tau_star = float(max(np.std(periods), delta * unevenness[good].min())), float(ends[-1])
    # Soon after the last extreme the run leaves the critical solution, and the logarithm means nothing.
    until = tau_star - (tau_star - centre.turns[good[-1] + 3].tau) * np.exp(-delta)
    kept = tuple({snapshot.tau: snapshot for snapshot in snapshots if snapshot.tau < until}.values())
    tau, field = np.array([(snapshot.tau, snapshot.fields([0]).u_tilde[0].real) for snapshot in kept]).T
    if centre is not unprojected:  # the snapshots still have the field's own phase
        field = np.interp(tau, *centre.rows[:, :2].T)
    return Echoes(delta, uncertainty, tau_star, -np.log(tau_star - tau), field, kept)

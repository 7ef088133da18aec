"""Runs near a threshold, started shortly before they leave the critical solution.

Until then they differ so little that the state after a given step is linear in the amplitude. So two runs
from t = 0 give that state for all the others, as long as the two have made the same changes of mesh.
"""

from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from ...model.problem import Problem
from ...runs.snapshot import Snapshot
from ..trial import Checkpoint

_LINEAR = 1e-3  # the largest change of u that counts as linear


def _on_the_line(one: Snapshot, other: Snapshot, share: float, problem: Problem) -> Snapshot:
    """Interpolate or extrapolate linearly from one snapshot towards another on the same mesh."""

    def moved(first: Any, second: Any) -> Any:
        return first + share * (second - first)

    return replace(
        one,
        problem=problem,
        t=moved(one.t, other.t),
        tau=moved(one.tau, other.tau),
        _state=one._state._replace(modes=moved(one.coefficients, other.coefficients)),
        _balances=replace(
            one._balances,
            balance=moved(one._balances.balance, other._balances.balance),
            charge_balance=moved(one._balances.charge_balance, other._balances.charge_balance),
        ),
    )


def late_start(problem: Problem, one: list[Checkpoint], other: list[Checkpoint]) -> Problem | Snapshot:
    """Return a start made from two other amplitudes' checkpoints, or the problem if those are too far off."""
    if not (one and other):
        return problem
    first, second = (run[0].snapshot.problem.amplitude for run in (one, other))
    share = (problem.amplitude - first) / (second - first)

    def is_linear(pair: tuple[Checkpoint, Checkpoint]) -> bool:
        (near, near_work), (far, far_work) = pair
        if near_work != far_work or not np.array_equal(near.edges, far.edges):
            return False
        return bool(max(abs(share), 1) * np.abs(far.coefficients - near.coefficients).max() < _LINEAR)

    usable = list(takewhile(is_linear, zip(one, other, strict=False)))
    return _on_the_line(usable[-1][0].snapshot, usable[-1][1].snapshot, share, problem) if usable else problem

"""A far more accurate run of the same data, against which a run's error can be drawn at any time."""

import threading
from functools import lru_cache

import numpy as np

from ...model.problem import Problem
from ...runs.evolution import Evolution
from ...runs.pacing import snapshot_at
from ...runs.recording import Recording
from ...runs.snapshot import Snapshot

FRAMES = 200
MESH = {"degree": 8, "cells": 20, "adaptive": True, "tolerance": 1e-8, "edges": None, "dt": None}
_FRAMES_AT_ONCE = 10


class Reference:
    """The reference run. It is computed only as far as it is asked for, and any thread may ask."""

    def __init__(self, problem: Problem) -> None:
        self.times = np.unique(np.linspace(0, problem.t_end, FRAMES + 1))
        self._problem, self._recording, self._lock = problem, Recording(), threading.Lock()
        self._evolution: Evolution | None = None

    def at(self, t: float) -> Snapshot | None:
        """Return the reference at a time, or None if it cannot be trusted by then."""
        with self._lock:
            done = self._recording.snapshots
            while not (done and (done[-1].t >= t or done[-1].stop)):
                # If the caller is cancelled within these lines, the next one goes on from the last snapshot.
                evolution, self._evolution = self._evolution, None
                evolution = evolution or Evolution(done[-1] if done else self._problem)
                for snapshot in evolution.through(self.times[len(done) :][:_FRAMES_AT_ONCE].tolist()):
                    self._recording.append(snapshot)
                self._evolution = evolution
            found = snapshot_at(self._recording, t)
        return found if found.resolved and found.t >= t * (1 - 1e-9) else None


_shared = lru_cache(maxsize=8)(Reference)


def reference_for(problem: Problem) -> Reference:
    """Return the reference for a problem's data. All meshes of the same data share it."""
    return _shared(problem.varied(**MESH))

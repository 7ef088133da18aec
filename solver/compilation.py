"""Gets the kernels ready ahead of a run, and tells whether that means compiling them."""

import sys
import threading
from collections.abc import Iterable
from typing import Any

from numba.core import event

from solver.evolution import solve
from solver.problem import Problem

NOTICE = "Compiling the solver for this processor. This happens once and takes some seconds."

_lock = threading.Lock()
_ready: set[int] = set()
# numba compiles this many functions, the parts of NumPy that they use included, before a first run.
_USUAL_FUNCTIONS = 45


class _Progress(event.Listener):
    """numba reports a compilation only when its cache has nothing to offer."""

    def __init__(self) -> None:
        self.started = self.finished = 0

    def on_start(self, started: Any) -> None:
        if not self.started:
            print(NOTICE, file=sys.stderr, flush=True)
        self.started += 1

    def on_end(self, ended: Any) -> None:
        self.finished += 1


_progress = _Progress()


def share_compiled() -> float | None:
    """Roughly how far the kernels of a first run are, or None if they are not being compiled."""
    return min(_progress.finished / _USUAL_FUNCTIONS, 0.99) if _progress.started and not _ready else None


def warm_up(degrees: Iterable[int] = (Problem().degree,)) -> None:
    """Load or compile the kernels for these degrees; a second caller waits for the first."""
    for degree in degrees:
        if degree not in _ready:
            with _lock, event.install_listener("numba:compile", _progress):
                solve(Problem(cells=8, t_end=0.01, degree=degree))
                _ready.add(degree)

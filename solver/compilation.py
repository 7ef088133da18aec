"""Gets the kernels ready ahead of the first run, and tells whether that means compiling them."""

import sys
import threading
from typing import Any

from numba.core import event

from solver.evolution import solve
from solver.problem import Problem

NOTICE = "Compiling the solver for this processor. This happens once and takes about half a minute."

compiling = threading.Event()
_lock = threading.Lock()
_ready = False


class _Announcer(event.Listener):
    """numba reports a compilation only when its cache has nothing to offer."""

    def on_start(self, started: Any) -> None:
        if not compiling.is_set():
            compiling.set()
            print(NOTICE, file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


def warm_up() -> None:
    """Load or compile every kernel; a second caller waits for the first."""
    global _ready
    with _lock:
        if _ready:
            return
        try:
            with event.install_listener("numba:compile", _Announcer()):
                solve(Problem(cells=8, t_end=0.01)).fields()
            _ready = True
        finally:
            compiling.clear()

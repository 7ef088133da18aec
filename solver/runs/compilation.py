"""Gets the kernels ready ahead of a run, and tells whether that means compiling them."""

import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import event

from solver.common.cores import usable_cores
from solver.model.limits import MAX_DEGREE
from solver.model.problem import Problem
from solver.runs import initial
from solver.runs.evolution import solve
from solver.scheme.kernels.scheme import right_hand_side
from solver.scheme.stepper import Stepper

NOTICE = "Compiling the solver for this processor. This happens once and takes some seconds."

_SMALL = Problem(cells=8, t_end=0.01)
_USUAL_FUNCTIONS = 18  # that this process compiles before a first run, with NumPy's parts
_HELPER = [sys.executable, "-c", "from solver.runs.compilation import compile_time_loop; compile_time_loop()"]
_lock = threading.Lock()
_ready: set[int] = set()


def compile_time_loop() -> None:
    stepper = Stepper(_SMALL.degree, _SMALL.cells)
    stepper.load(*initial.projected(_SMALL, initial.base_mesh(_SMALL), _SMALL.degree)[:2])
    stepper.evaluate()


class _Progress(event.Listener):
    """numba reports a compilation only when its cache has nothing to offer."""

    def __init__(self) -> None:
        self.started = self.finished = 0
        self.helper: subprocess.Popen[bytes] | None = None

    def on_start(self, started: Any) -> None:
        if not self.started:
            print(NOTICE, file=sys.stderr, flush=True)
            if not _ready and usable_cores() > 1:
                self._start_helper()
        self.started += 1

    def on_end(self, ended: Any) -> None:
        self.finished += 1

    def _start_helper(self) -> None:
        """numba compiles one function at a time, so another process fills its cache with the other half."""
        quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        with suppress(OSError):
            self.helper = subprocess.Popen(_HELPER, cwd=Path(__file__).parents[2], **quiet)


_progress = _Progress()


def share_compiled() -> float | None:
    """Roughly how far the kernels of a first run are, or None if they are not being compiled."""
    return min(_progress.finished / _USUAL_FUNCTIONS, 0.95) if _progress.started and not _ready else None


def warm_up(degrees: Iterable[int] = (_SMALL.degree,)) -> None:
    """Load or compile the kernels for these degrees; a second caller waits for the first."""
    for degree in degrees:
        if degree not in _ready:
            with _lock, event.install_listener("numba:compile", _progress):
                right_hand_side(MAX_DEGREE)  # for the exact initial mass
                initial.projected(_SMALL, initial.base_mesh(_SMALL), degree).summary()
                if _progress.helper:
                    _progress.helper.wait()
                solve(_SMALL.replace(degree=degree))
                _ready.add(degree)

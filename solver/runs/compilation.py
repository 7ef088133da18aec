"""Gets the kernels ready ahead of a run, and tells whether that means compiling them."""

import os
import sys
import threading
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from subprocess import DEVNULL, Popen
from typing import Any

from numba.core import event

from ..common.cores import usable_cores
from ..common.jit import probe_cache
from ..model.limits import MAX_DEGREE
from ..model.presets import PRESETS
from ..model.problem import Problem
from ..scheme.kernels.scheme import right_hand_side
from ..scheme.stepper import Stepper
from . import initial
from .evolution import solve

NOTICE = "Compiling the solver for this processor. This happens once and takes some seconds."

_ROOT = Path(__file__).parents[2]
# A helper starts in the folder that holds solver/, and finds it there even if the package is not installed.
_FIND_PACKAGE = (
    "import os, sys, types; top = sys.modules['collapse_lab'] = types.ModuleType('collapse_lab'); "
    "top.__path__ = [os.getcwd()]; "
    if __name__.startswith("collapse_lab.")
    else ""
)
_SMALL = Problem(cells=8, t_end=0.01)
# By the kernel that they need.
_SMALL_RUNS = {
    "paper": _SMALL,
    "real": _SMALL.varied(amplitude=0, field_mass=1),
    "general": _SMALL.varied(twist=1),
}
_USUAL_FUNCTIONS = 40  # that are compiled before a first run, with NumPy's parts
_lock = threading.Lock()
_ready: set[int] = set()


def _compile_time_loop() -> None:
    stepper = Stepper(_SMALL.degree, _SMALL.cells)
    stepper.load(*initial.projected(_SMALL, initial.base_mesh(_SMALL), _SMALL.degree)[:2])
    stepper.evaluate()


def _compile_sampling() -> None:
    right_hand_side(MAX_DEGREE)  # for the exact initial mass
    right_hand_side(PRESETS["shell"].degree)  # on which the page opens
    initial.projected(_SMALL, initial.base_mesh(_SMALL), _SMALL.degree).summary()


_PARTS = {"compile_time_loop": _compile_time_loop, "compile_sampling": _compile_sampling}


class _Dots(event.Listener):
    def on_start(self, started: Any) -> None:
        pass

    def on_end(self, ended: Any) -> None:
        print(end=".", flush=True)


def help_with(part: str) -> None:
    """Compile one part of the kernels in a helper process, at a low priority."""
    if hasattr(os, "nice"):
        os.nice(10)
    with event.install_listener("numba:compile", _Dots()):
        _PARTS[part]()


def _helpers_environment() -> dict[str, str]:
    """Return the helpers' variables. They start in another folder, so the cache's path is made absolute."""
    folder = os.environ.get("NUMBA_CACHE_DIR")
    return os.environ | ({"NUMBA_CACHE_DIR": str(Path(folder).resolve())} if folder else {})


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

    def fill_cache(self) -> None:
        """Compile in two other processes, since numba does one function at a time and holds the GIL."""
        reading, writing = os.pipe()
        with ExitStack() as helpers, os.fdopen(reading, "rb", buffering=0) as dots:
            with suppress(OSError), os.fdopen(writing, "wb") as output:
                for part in _PARTS:
                    code = f"{_FIND_PACKAGE}from {__name__} import help_with; help_with({part!r})"
                    helper = Popen(
                        [sys.executable, "-c", code],
                        cwd=_ROOT,
                        env=_helpers_environment(),
                        stdin=DEVNULL,
                        stdout=output,
                        stderr=DEVNULL,
                    )
                    helpers.enter_context(helper)
            while dots.read(1):
                self.finished += 1


_progress = _Progress()


def share_compiled() -> float | None:
    """Return roughly how far the kernels of a first run are, or None if they are not being compiled."""
    return min(_progress.finished / _USUAL_FUNCTIONS, 0.95) if _progress.started and not _ready else None


def warm_up(degrees: Iterable[int] = (_SMALL.degree,)) -> None:
    """Load or compile the kernels for these degrees; a second caller waits for the first."""
    for degree in degrees:
        if degree not in _ready:
            with _lock, event.install_listener("numba:compile", _progress):
                if not (_ready or _progress.started):
                    probe_cache()
                    if _progress.started and usable_cores() > 1:
                        _progress.fill_cache()
                solve(_SMALL.varied(degree=degree))
                _ready.add(degree)


def warm_up_matter(problem: Problem) -> None:
    """Load or compile the kernels of a problem's matter too, so that the run's own time leaves that out."""
    warm_up()
    small = _SMALL_RUNS[problem.matter.kernel].varied(degree=problem.degree)
    with _lock, event.install_listener("numba:compile", _progress):
        solve(small)

"""Pays for imports and compilation when the server starts, so that no visitor has to."""

import gc
import importlib
import sys
import threading
import time

from tornado.process import task_id

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.model import MAX_DEGREE
from collapse_lab.solver.runs import solve, warm_up
from collapse_lab.solver.spacetime import PICTURE_RESOLUTION, Continuation
from collapse_lab.solver.studies import Film, for_continuation, trace_sky

from .blas import use_one_blas_thread
from .orphans import end_with_parent


def compile_the_rest() -> None:
    """Compile what the first page does not need: other degrees and matter, and the other pictures."""
    warm_up(range(MAX_DEGREE, -1, -1))
    quick = preset("shell").varied(amplitude=0.008)
    on_slice = quick.varied(slice="areal", amplitude=0.001, t_end=1)
    on_slice.initial_u(0)
    Continuation(for_continuation(quick).varied(tolerance=1e-3))
    trace_sky(quick, time=0, angles=[1])
    for problem in (quick.varied(t_end=1), on_slice):
        Film(problem).at(0)
    charged = preset("charged", field_charge=0.01, tolerance=1e-3)
    preview = charged.varied(degree=Problem().degree)
    for problem in (
        charged,
        preview,
        preset("star"),
        preset("star", degree=preview.degree),
        quick.varied(amplitude=0, field_mass=1),
    ):
        solve(problem.varied(t_end=0.1))
    Continuation(for_continuation(charged), PICTURE_RESOLUTION)


def _compile() -> None:
    warm_up()
    warm_up([preset("shell").degree])
    time.sleep(3)  # the first visitors' runs come first
    compile_the_rest()


def prepare_server(page_module: str) -> None:
    """Start compiling the solver, import the page, and tune this process for serving."""
    if task_id() is not None:
        end_with_parent()
    use_one_blas_thread()
    threading.Thread(target=_compile, name="warm-up", daemon=True).start()
    importlib.import_module(page_module)
    # A kernel that returns waits this long for a thread that is in Python, and its core stands idle.
    sys.setswitchinterval(0.001)
    # Bokeh collects garbage after every visit; this spares it the libraries' half a million objects.
    gc.freeze()

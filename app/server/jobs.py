"""The one way to run a solver generator in the background.

A job's thread never touches the page. Its compiled work goes, a few milliseconds at a time, through a
pool that all visitors share first come, first served, so a heavy run cannot keep a light one waiting.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from collapse_lab.solver.common import supervised
from collapse_lab.solver.model import Concern, LabWarning, Refusal
from collapse_lab.solver.runs import warm_up

from .pools import Pool

Item = TypeVar("Item")
Listener = Callable[[], None]


class Progress(NamedTuple):
    """What an export yields as it goes. The last has the file."""

    done: float
    content: bytes | None = None


def as_warning(error: Exception) -> LabWarning:
    """Return an error as a warning for the page. One that is not about the input is also logged."""
    if isinstance(error, ValueError):
        return error.warning if isinstance(error, Refusal) else LabWarning(Concern.STOPPED, str(error))
    logging.getLogger("collapse-lab").error("Unexpected failure", exc_info=error)
    sentence = f"Something failed ({type(error).__name__}: {error}). Change a setting to try again."
    return LabWarning(Concern.STOPPED, sentence)


class Job(Generic[Item]):
    """Collects `items` for as long as anyone listens, and for at most `seconds` of pool time.

    It starts with its first listener. Listeners are called from its thread for each item, and for a None,
    which is news of another kind.
    """

    def __init__(
        self,
        produce: Callable[[], Iterable[Item | None]],
        pool: Pool,
        seconds: float = math.inf,
        needs_kernels: bool = True,
    ) -> None:
        self.items: list[Item] = []
        self.failure: LabWarning | None = None
        self.finished = self.abandoned = False
        self._produce, self._pool, self._seconds, self._needs_kernels = produce, pool, seconds, needs_kernels
        self._listeners: list[Listener] = []
        self._lock = threading.Lock()
        self.spent = 0.0
        self._thread = threading.Thread(target=self._run, name="job", daemon=True)

    def listen(self, listener: Listener) -> bool:
        """Add a listener, and start the job for the first. Return False if it was given up already."""
        with self._lock:
            if not (self.abandoned or self.finished):
                self._listeners.append(listener)
                if self._thread.ident is None:
                    self._thread.start()
            return not self.abandoned

    def leave(self, listener: Listener) -> None:
        """Remove a listener. An unfinished job is given up when its last listener has left."""
        with self._lock:
            if listener in self._listeners:
                self._listeners.remove(listener)
            self.abandoned |= not self._listeners and not self.finished

    def _tell(self) -> None:
        for listener in list(self._listeners):
            listener()

    def _chunk(self, work: Callable[[], Any]) -> Any:
        if not self.abandoned:
            self._pool.let_others_pass()
        if self.abandoned:
            raise CancelledError
        if self.spent > self._seconds:
            raise ValueError(f"Stopped at this server's limit of {self._seconds:g} s of computing.")
        began = time.thread_time()
        try:
            return work()
        finally:
            self.spent += time.thread_time() - began

    def _run(self) -> None:
        """Collect the generator's items on this job's own thread, and tell the listeners of each."""
        self._pool.jobs.add(self)
        try:
            if self._needs_kernels:
                warm_up()  # outside the pools, which tasks need in the meantime
            with supervised(lambda work: self._pool.run(partial(self._chunk, work))):
                for item in self._produce():
                    if self.abandoned:
                        break
                    self.items += [] if item is None else [item]
                    self._tell()
        except CancelledError:
            pass
        except Exception as error:
            # When the server stops, every executor refuses work, a study's own included.
            if not (isinstance(error, RuntimeError) and "shutdown" in str(error)):
                self.failure = as_warning(error)
        self._pool.jobs.discard(self)
        del self._produce  # it often refers to this job, which would then wait for the garbage collector
        with self._lock:
            self.finished = True
        self._tell()
        self._listeners = []  # or the cache would keep alive every lab that ever asked

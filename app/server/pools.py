"""The threads that all visitors share, first come, first served."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from . import limits

_LONGEST_COURTESY = 0.1  # seconds before each chunk, so that nothing starves


def give_way(niceness: int) -> None:
    """Lower the priority of the calling thread, where the system allows that."""
    if sys.platform == "linux":  # elsewhere a priority belongs to the whole process
        os.nice(niceness)


class Pool(ThreadPoolExecutor):
    """Threads that do the compiled work of many jobs, one chunk at a time."""

    def __init__(
        self, threads: int, name: str = "", niceness: int = 0, behind: "Pool | None" = None, beside: int = 0
    ) -> None:
        """Make a pool that waits if the pool it is `behind` has more jobs than it can work `beside`."""
        self._beside = beside
        super().__init__(threads, name, give_way, (niceness,))
        self._behind, self._last = behind, list[Future[Any]]()
        self.jobs, self._threads_allowed = set[Any](), threads  # those that are running
        # For jobs that would sooner finish in turn than all crawl.
        self.places = threading.Semaphore(threads + 1)

    @property
    def is_crowded(self) -> bool:
        return len(self.jobs) > self._threads_allowed

    def run(self, work: Callable[[], Any]) -> Any:
        """Do some work on one of the threads, and wait for its result.

        Never call this from a pool, since a thread that it starts would keep the caller's priority for good.
        """
        self._last = [future := self.submit(work)]
        return future.result()

    def let_others_pass(self) -> None:
        """Wait for what the pool ahead has queued, since a low priority does not help with the GIL."""
        if self._behind and len(self._behind.jobs) > self._beside:
            wait(self._behind._last, _LONGEST_COURTESY)


# What a visitor is waiting for comes first; then whole runs; then studies and exports.
# Niceness also counts against every other program. Beside one that is busy, a thread at 5 gets a quarter of a
# core, and one at 15 a thirtieth, at which a study of two seconds would take over a minute.
QUICK_POOL = Pool(limits.LIVE_THREADS, "quick")
LIVE_POOL = Pool(limits.LIVE_THREADS, "live", 1, QUICK_POOL, beside=1)
STUDY_POOL = Pool(limits.STUDY_THREADS, "study", 5, QUICK_POOL)
SPARE_POOL = Pool(1, "spare", 8, LIVE_POOL)  # checks that nobody has asked for
POOLS = (QUICK_POOL, LIVE_POOL, STUDY_POOL, SPARE_POOL)

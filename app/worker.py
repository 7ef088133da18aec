"""The one way to run a solver generator in the background.

A worker's thread never touches the page. Its compiled work goes, a few milliseconds at a time, through a
pool that all visitors share first come, first served, so a heavy run cannot keep a light one waiting.
"""

import logging
import math
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from typing import Any, Generic, TypeVar

from app import host
from solver.compilation import warm_up
from solver.slices import run_slice, supervised

Item = TypeVar("Item")


def _give_way(niceness: int) -> None:
    if sys.platform == "linux":  # elsewhere a priority belongs to the whole process
        os.nice(niceness)


# The event loop, which draws for everyone, comes first; then live runs; then studies.
LIVE_POOL = ThreadPoolExecutor(host.LIVE_THREADS, "live", _give_way, (5,))
STUDY_POOL = ThreadPoolExecutor(host.STUDY_THREADS, "study", _give_way, (15,))


def describe_failure(error: Exception) -> str:
    if isinstance(error, ValueError):
        return str(error)
    logging.getLogger("collapse-lab").error("Unexpected failure", exc_info=error)
    return f"Something failed ({type(error).__name__}: {error}). Change a setting to try again."


def once_compiled(produce: Callable[[], Iterable[Item]]) -> Iterator[Item]:
    """Wait for the compiler outside the pools, which errands need in the meantime."""
    warm_up()
    yield from produce()


class Worker(Generic[Item]):
    """Draws on a lazy iterable.

    It computes at most `lookahead` items that nobody has taken, and for at most `seconds` of pool time.
    """

    def __init__(
        self,
        items: Iterable[Item],
        pool: Executor,
        *,
        lookahead: float = math.inf,
        seconds: float = math.inf,
    ) -> None:
        self.failure: str | None = None
        self._lookahead = lookahead
        self._pool, self._seconds = pool, seconds
        self._items: deque[Item] = deque()
        self._room = threading.Condition()
        self._spent = 0.0
        self._cancelled = False
        self._thread = threading.Thread(target=self._run, args=(items,), name="worker", daemon=True)
        self._thread.start()

    @property
    def finished(self) -> bool:
        """Whether everything that it will ever give has been taken."""
        return not self._thread.is_alive() and not self._items

    def look_ahead(self, items: float) -> None:
        with self._room:
            self._lookahead = items
            self._wake_if_low()

    def take(self) -> Item | None:
        with self._room:
            item = self._items.popleft() if self._items else None
            self._wake_if_low()
            return item

    def _wake_if_low(self) -> None:
        # In batches, as each waking costs about as much as an item.
        if len(self._items) <= self._lookahead / 2:
            self._room.notify()

    def take_all(self) -> list[Item]:
        return list(iter(self.take, None))

    def cancel(self) -> None:
        with self._room:
            self._cancelled = True
            self._items.clear()
            self._room.notify()

    def _slice(self, work: Callable[[], Any]) -> Any:
        if self._cancelled:
            raise CancelledError
        if self._spent > self._seconds:
            raise ValueError(
                f"Stopped at this server's limit of {self._seconds:g} s of computing for a study."
            )
        began = time.thread_time()
        try:
            return work()
        finally:
            self._spent += time.thread_time() - began

    def _in_pool(self, work: Callable[[], Any]) -> Any:
        return self._pool.submit(self._slice, work).result()

    def _run(self, items: Iterable[Item]) -> None:
        try:
            with supervised(self._in_pool):
                for item in items:
                    with self._room:
                        self._room.wait_for(lambda: self._cancelled or len(self._items) < self._lookahead)
                        if self._cancelled:
                            return
                        self._items.append(item)
        except CancelledError:
            pass
        except Exception as error:
            # When the server stops, every executor refuses work, a sweep's own included.
            if not (isinstance(error, RuntimeError) and "shutdown" in str(error)):
                self.failure = describe_failure(error)


class Errands:
    """Single calls that are too slow for the server's event loop. A new one replaces its namesake."""

    def __init__(self) -> None:
        self._running: dict[str, tuple[Worker[Any], Callable[[Any], None], Callable[[str], None]]] = {}

    def start(
        self, name: str, call: Callable[[], Item], done: Callable[[Item], None], failed: Callable[[str], None]
    ) -> None:
        self.cancel(name)
        self._running[name] = (Worker(map(run_slice, [call]), LIVE_POOL), done, failed)

    def cancel(self, name: str) -> None:
        if name in self._running:
            self._running.pop(name)[0].cancel()

    def poll(self) -> None:
        for name, (worker, done, failed) in list(self._running.items()):
            if (result := worker.take()) is not None:
                self.cancel(name)
                done(result)
            elif worker.failure:
                self.cancel(name)
                failed(worker.failure)

    def close(self) -> None:
        for name in list(self._running):
            self.cancel(name)

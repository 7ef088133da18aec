"""Processes for work on every core, which end when the process that started them stops or is killed."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import Any, TypeVar

from collapse_lab.solver.common import usable_cores

Item = TypeVar("Item")
Result = TypeVar("Result")

# A worker holds this unless it is computing. If it ended halfway through sending a result, the parent would
# wait for the rest for ever.
_COMMUNICATING = threading.Lock()
_LONGEST_MESSAGE_SECONDS = 3
_MOST_ON_WINDOWS = 61  # the limit that ProcessPoolExecutor documents


def _end_when_closed(lifeline: Any) -> None:
    try:
        lifeline.recv()
    except (EOFError, OSError):
        _COMMUNICATING.acquire(timeout=_LONGEST_MESSAGE_SECONDS)
        os._exit(1)


def _start_worker(lifeline: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl+C does
    _COMMUNICATING.acquire()
    threading.Thread(target=_end_when_closed, args=(lifeline,), daemon=True).start()


def _compute(work: Callable[[Item], Result], item: Item) -> Result:
    _COMMUNICATING.release()
    try:
        return work(item)
    finally:
        _COMMUNICATING.acquire()


def worker_count() -> int:
    """Return how many processes to start: one for each core, as far as the system allows."""
    return min(usable_cores(), _MOST_ON_WINDOWS) if sys.platform == "win32" else usable_cores()


def in_processes(work: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
    """Yield the result for each item, as it ends."""
    context = multiprocessing.get_context("spawn")
    # Nothing is ever sent through this pipe. The system closes it however this process ends.
    workers_end, own_end = context.Pipe(duplex=False)
    processes = ProcessPoolExecutor(worker_count(), context, _start_worker, (workers_end,))
    with workers_end, own_end:
        try:
            for done in as_completed(processes.submit(_compute, work, item) for item in items):
                yield done.result()
        except BaseException:
            own_end.close()  # or an interrupt would wait for a whole study
            raise
        finally:
            processes.shutdown(cancel_futures=True)

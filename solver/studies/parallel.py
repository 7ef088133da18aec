"""Independent runs on every core. The kernels release the GIL, so threads are enough."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from ..common import chunks
from ..common.cores import usable_cores

Item = TypeVar("Item")
Result = TypeVar("Result")


def local_threads(
    cleanup: ExitStack, task: Callable[[Item], Result]
) -> tuple[Executor, Callable[[Item], Result]]:
    """Return threads, and a form of `task` for them that obeys the supervisor and ends with `cleanup`."""
    supervisor, closed = chunks.current_supervisor(), threading.Event()
    executor = ThreadPoolExecutor(usable_cores(), "study-run")
    cleanup.callback(executor.shutdown, cancel_futures=True)
    cleanup.callback(closed.set)

    def unless_closed(work: Callable[[], Any]) -> Any:
        if closed.is_set():
            raise CancelledError
        return supervisor(work)

    def run(item: Item) -> Result:
        with chunks.supervised(unless_closed):
            return task(item)

    return executor, run


@contextmanager
def side_by_side(task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Iterator[Result]]:
    """Start all the tasks at once. The results come in order, whatever the number of cores."""
    with ExitStack() as cleanup:
        executor, run = local_threads(cleanup, task)
        yield executor.map(run, items)

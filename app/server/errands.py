"""Single calls that are too slow for the server's event loop."""

from collections.abc import Callable
from typing import Any, TypeVar

from solver.common import run_slice

from .jobs import Job, Listener
from .pools import QUICK_POOL

Result = TypeVar("Result")


class Errands:
    """A new errand replaces its namesake. `poll` hands over the results, once `wake` has been called."""

    def __init__(self, wake: Listener) -> None:
        self._wake = wake
        self._running: dict[str, tuple[Job[Any], Callable[[Any], None], Callable[[str], None]]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._running

    def start(
        self,
        name: str,
        call: Callable[[], Result],
        done: Callable[[Result], None],
        failed: Callable[[str], None],
    ) -> None:
        self.watch(name, Job(lambda: [run_slice(call)], QUICK_POOL, needs_kernels=False), done, failed)

    def watch(
        self, name: str, job: Job[Result], done: Callable[[Result], None], failed: Callable[[str], None]
    ) -> None:
        """`done` gets the job's last item."""
        self.cancel(name)
        self._running[name] = (job, done, failed)
        job.listen(self._wake)

    def cancel(self, name: str) -> None:
        if name in self._running:
            self._running.pop(name)[0].leave(self._wake)

    def poll(self) -> None:
        for name, errand in list(self._running.items()):
            job, done, failed = errand
            if job.finished and self._running.get(name) is errand:
                self.cancel(name)
                if job.failure:
                    failed(job.failure)
                elif job.items:
                    done(job.items[-1])

    def close(self) -> None:
        for name in list(self._running):
            self.cancel(name)

"""Jobs that many visitors ask for are done once."""

import threading
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from . import limits
from .jobs import Item, Job, Listener
from .pools import Pool

AnyJob = TypeVar("AnyJob", bound=Job[Any])


class JobCache:
    """Past `max_bytes`, the jobs least recently asked for are forgotten. Their listeners keep them."""

    def __init__(self, max_bytes: float) -> None:
        self._max_bytes = max_bytes
        self._jobs: dict[Hashable, Any] = {}  # the latest last
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        """Whether its results are all there."""
        job = self._jobs.get(key)
        return job is not None and job.finished and not (job.abandoned or job.failure)

    @property
    def nbytes(self) -> int:
        return sum(job.nbytes for job in self._jobs.values())

    def join(self, key: Hashable, make: Callable[[], AnyJob], listener: Listener) -> AnyJob:
        with self._lock:
            job = self._jobs.pop(key, None)
            if job is None or job.failure or not job.listen(listener):
                job = make()
                job.listen(listener)
            self._jobs[key] = job
            for stale in [key for key, other in self._jobs.items() if other.abandoned]:
                del self._jobs[stale]
            while self.nbytes > self._max_bytes:
                del self._jobs[next(iter(self._jobs))]
            return job


SHARED = JobCache(limits.CACHE_BYTES)


def shared_job(
    key: Hashable, produce: Callable[[], Iterable[Item]], pool: Pool, listener: Listener
) -> Job[Item]:
    """Within the server's limit on a study's time."""
    return SHARED.join(key, lambda: Job(produce, pool, seconds=limits.STUDY_SECONDS), listener)

"""Lets a host decide where and when a run's compiled work happens.

A run computes in chunks of a few milliseconds. Inside `supervised`, each is handed to the supervisor,
which may delay it, run it on another thread, or raise to abandon the run.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Result = TypeVar("Result")
Supervisor = Callable[[Callable[[], Any]], Any]

_supervisor: ContextVar[Supervisor] = ContextVar("supervisor", default=lambda work: work())


@contextmanager
def supervised(supervisor: Supervisor) -> Iterator[None]:
    """Hand every chunk of work inside this block to `supervisor`, which calls it and returns its result."""
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)


def current_supervisor() -> Supervisor:
    """Return the supervisor of the calling thread, so that another thread can work under it too."""
    return _supervisor.get()


def run_chunk(work: Callable[[], Result]) -> Result:
    """Do a few milliseconds of compiled work, by way of the present supervisor."""
    return current_supervisor()(work)

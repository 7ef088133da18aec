"""Lets a host decide where and when a run's compiled work happens.

A run computes in slices of a few milliseconds. Inside `supervised`, each is handed to the supervisor,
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
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)


def current_supervisor() -> Supervisor:
    return _supervisor.get()


def run_slice(work: Callable[[], Result]) -> Result:
    return current_supervisor()(work)

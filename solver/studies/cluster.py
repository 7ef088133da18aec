"""A Dask cluster as an executor, whose every way of failing is one line."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

_TIMEOUT = 10


def _lacks_package(scheduler: str, place: str) -> ValueError:
    return ValueError(f"{place} at {scheduler} cannot load Collapse Lab: install the same version there")


def _check_package(client: Any, scheduler: str) -> None:
    """Refuse a cluster without this package, which would otherwise fail only later and at great length."""

    def has_package() -> bool:
        from importlib import import_module

        try:
            return hasattr(import_module("collapse_lab.solver.studies.trial"), "run_to_fate")
        except ImportError:
            return False

    if not client.run_on_scheduler(has_package):
        raise _lacks_package(scheduler, "the scheduler")
    if not all(client.run(has_package).values()):
        raise _lacks_package(scheduler, "a worker of the scheduler")


def _close(client: Any) -> None:
    with suppress(Exception):
        client.close(timeout=_TIMEOUT)


@contextmanager
def executor_for(scheduler: str | None) -> Iterator[Executor | None]:
    """Connect to a Dask scheduler for the length of a block, and give its executor. None gives None."""
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError('--scheduler needs Dask: run pip install ".[dask]" in the checkout') from None
    with ExitStack() as cleanup:
        logging.disable()  # Dask logs a traceback for each failure that it also raises
        cleanup.callback(logging.disable, logging.NOTSET)
        client = Client(scheduler, timeout=_TIMEOUT)
        cleanup.callback(_close, client)
        try:
            _check_package(client, scheduler)
            yield client.get_executor(pure=False)
        except Exception as error:  # Dask has no common base for a lost scheduler, worker or task
            if isinstance(error, ValueError | BrokenPipeError) or getattr(error, "filename", None):
                raise
            cause = f"{type(error).__name__}: {error}".splitlines()[0].removesuffix(": ")[:120]
            raise ValueError(
                f"the cluster failed ({cause}). The rows so far are kept: repeat the command to resume"
            ) from None

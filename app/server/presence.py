"""Notices closed tabs. Bokeh reports one only half a minute later, while its studies would run on."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_LOOK_SECONDS = 0.3


@dataclass(eq=False)
class _Watched:
    session_context: Any
    wake: Callable[[], None]
    close: Callable[[], None]
    has_connected: bool = False


_watched: set[_Watched] = set()


def _look(impatient: Callable[[], bool]) -> None:
    while True:
        time.sleep(_LOOK_SECONDS)
        for visit in list(_watched):
            session = visit.session_context.session
            connected = session is not None and session.connection_count > 0
            if visit.session_context.destroyed or (visit.has_connected and not connected):
                _watched.discard(visit)
                visit.close()
            elif connected and impatient():
                visit.wake()
            visit.has_connected |= connected


def watch(session_context: Any, wake: Callable[[], None], close: Callable[[], None]) -> None:
    _watched.add(_Watched(session_context, wake, close))


def start_watching(impatient: Callable[[], bool]) -> None:
    """While `impatient` says so, every visit is also woken, to show progress."""
    threading.Thread(target=_look, args=(impatient,), name="presence", daemon=True).start()

"""Notices closed tabs. Bokeh reports one only half a minute later, while its studies would run on."""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any

_LOOK_SECONDS = 0.3
_watched: dict[Callable[[], None], Any] = {}


def _look() -> None:
    while True:
        time.sleep(_LOOK_SECONDS)
        for close, session_context in list(_watched.items()):
            session = session_context.session
            if session_context.destroyed or (session is not None and session.connection_count == 0):
                _watched.pop(close, None)
                close()


@cache
def _start_looking() -> None:
    threading.Thread(target=_look, name="presence", daemon=True).start()


def watch(session_context: Any, close: Callable[[], None]) -> None:
    """Call `close` once a session that is connected now no longer is."""
    _watched[close] = session_context
    _start_looking()

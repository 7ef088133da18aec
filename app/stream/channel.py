"""Requests in and packets out, never faster than they are read."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from tornado.websocket import WebSocketClosedError

from .packets import pack

_MOST_UNREAD = 4  # a browser confirms every second packet
# For labs outside a server's session. A notebook's own loop would not do: it stands still while a cell runs.
_DISPATCHER = ThreadPoolExecutor(1, "lab")


def _is_no_closed_tab(record: logging.LogRecord) -> bool:
    """Panel never awaits the last packets to a tab that closes, and asyncio would report each as a fault."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


logging.getLogger("asyncio").addFilter(_is_no_closed_tab)


class Channel:
    """`advance` and `collect` are called one at a time. `collect` gives what is to be sent, if anything."""

    def __init__(
        self,
        document: Any,
        send: Callable[[bytes], None],
        advance: Callable[[], None],
        collect: Callable[[], list[bytes]],
    ) -> None:
        self.lock = threading.RLock()
        self.is_open = False
        self.document = document if document and document.session_context else None
        self._send, self._advance, self._collect = send, advance, collect
        self._sent = self._read = 0
        self._awake = self._fresh = False

    def open(self) -> None:
        """A browser has come. The next packet tells it, and any other, that everything follows anew."""
        self.is_open, self._fresh, self._read = True, True, self._sent

    def note_read(self, number: int) -> None:
        self._read = max(self._read, number)

    def wake(self) -> None:
        """There may be something to do. Any thread can call this."""
        if self._awake:
            return
        self._awake = True
        if self.document and self.document.session_context:
            self.document.add_next_tick_callback(self.flush)
        else:
            with suppress(RuntimeError):  # Python is ending
                _DISPATCHER.submit(self.flush)

    def flush(self) -> None:
        with self.lock:
            self._awake = False
            self._advance()
            if self.is_open and self._sent - self._read < _MOST_UNREAD and (parts := self._collect()):
                self._sent += 1
                header = pack({"kind": "packet", "number": self._sent, "fresh": self._fresh})
                self._fresh = False
                self._send(b"".join([header, *parts]))

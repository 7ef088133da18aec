"""The page's one Panel component. It carries requests in and packets out, never faster than they are read."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from panel.custom import JSComponent

from app.stream.packets import Message, pack

MOST_IN_FLIGHT = 2


class Courier(JSComponent):
    _esm = (Path(__file__).parent.parent / "static" / "js" / "courier.js").read_text(encoding="utf-8")

    def __init__(self, received: Callable[[Message], None]) -> None:
        super().__init__(margin=0)
        self._received = received

    def _handle_msg(self, data: Any) -> None:
        self._received(data)

    def send(self, packet: bytes) -> None:
        self._send_msg(packet)


class Channel:
    """`receive` and `collect` are called one at a time. `collect` gives what is to be sent, if anything."""

    def __init__(
        self, document: Any, receive: Callable[[Message], None], collect: Callable[[], list[bytes]]
    ) -> None:
        self.courier = Courier(self._received)
        self.lock = threading.RLock()  # newer Bokeh runs a session's callbacks on several threads
        self._document, self._receive, self._collect = document, receive, collect
        self._sent = self._read = 0
        self._awake = False

    def wake(self) -> None:
        """There may be something to send. Any thread can call this."""
        if not self._awake and self._document.session_context:
            self._awake = True
            self._document.add_next_tick_callback(self._flush)

    def _received(self, message: Message) -> None:
        with self.lock:
            self._read = max(self._read, int(message.get("read", 0)))
            self._receive(message)
        self.wake()

    def _flush(self) -> None:
        with self.lock:
            self._awake = False
            if self._sent - self._read < MOST_IN_FLIGHT and (parts := self._collect()):
                self._sent += 1
                self.courier.send(b"".join([*parts, pack({"kind": "end", "number": self._sent})]))

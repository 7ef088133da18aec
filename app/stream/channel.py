"""The session's one model. It carries requests in and packets out, never faster than they are read."""

import json
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bokeh.core.properties import Bytes, Nullable, String
from bokeh.model import DataModel
from bokeh.models import CustomJS

from app.stream.packets import Message, pack

_HAND_OVER = (Path(__file__).parent.parent / "static" / "js" / "courier.js").read_text(encoding="utf-8")
# One for each packet that may be on its way. Sharing one, a packet could replace another before it has left.
_SLOTS = ("even", "odd")


class Courier(DataModel):
    request = String(default="")
    even = Nullable(Bytes)
    odd = Nullable(Bytes)


class Channel:
    """`receive` and `collect` are called one at a time. `collect` gives what is to be sent, if anything."""

    def __init__(
        self, document: Any, receive: Callable[[Message], None], collect: Callable[[], list[bytes]]
    ) -> None:
        self.lock = threading.RLock()  # newer Bokeh runs a session's callbacks on several threads
        self._document, self._receive, self._collect = document, receive, collect
        self._sent = self._read = 0
        self._awake = False
        self._courier = Courier(name="courier")
        self._courier.on_change("request", self._received)

        def hand_over(kind: str) -> Any:
            return CustomJS(args={"courier": self._courier, "type": kind}, code=_HAND_OVER, module=True)

        arrived = hand_over("packet")
        for slot in _SLOTS:
            self._courier.js_on_change(slot, arrived)
        for event in ("document_ready", "connection_lost"):
            document.js_on_event(event, hand_over(event))
        document.add_root(self._courier)

    def wake(self) -> None:
        """There may be something to send. Any thread can call this."""
        if not self._awake and self._document.session_context:
            self._awake = True
            self._document.add_next_tick_callback(self._flush)

    def _received(self, attr: str, old: str, new: str) -> None:
        with self.lock:
            message = json.loads(new)
            self._read = max(self._read, int(message.get("read", 0)))
            self._receive(message)
            self._send()

    def _flush(self) -> None:
        with self.lock:
            self._awake = False
            self._send()

    def _send(self) -> None:
        if self._sent - self._read < len(_SLOTS) and (parts := self._collect()):
            self._sent += 1
            packet = b"".join([pack({"kind": "packet", "number": self._sent}), *parts])
            setattr(self._courier, _SLOTS[self._sent % len(_SLOTS)], packet)

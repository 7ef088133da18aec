"""Carries frames to the browser, each as one message, and never faster than the browser draws them.

Updating a dozen Bokeh models one by one costs the server several milliseconds a frame. Here their new
values travel in one packet, and static/channel.js sets them.
"""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from bokeh.core.properties import Bytes, Int, Nullable
from bokeh.document import Document
from bokeh.model import DataModel
from bokeh.models import CustomJS, Spacer

from solver.basis import Array

MOST_IN_FLIGHT = 2
_SLOW_PACE_SECONDS = 0.08
_UNPACK = (Path(__file__).parent / "static" / "channel.js").read_text(encoding="utf-8")


class FrameLink(DataModel):
    packet = Nullable(Bytes)
    drawn = Int(default=0)  # the number of the last frame that the browser has shown


class Frame:
    """Changes that the browser applies together."""

    def __init__(self) -> None:
        self.changes: dict[str, dict[str, Any]] = {"sources": {}, "images": {}, "models": {}, "readouts": {}}
        self._arrays = bytearray()

    def __bool__(self) -> bool:
        return any(self.changes.values())

    def _stored(self, values: Array) -> tuple[int, int, int]:
        values = values if values.dtype == np.float32 else values.astype(float, copy=False)
        place = (len(self._arrays), values.size, values.itemsize)
        self._arrays += values.tobytes() + bytes(-values.nbytes % 8)
        return place

    def data(self, source: Any, **columns: Array) -> None:
        self.changes["sources"][source.id] = {name: self._stored(values) for name, values in columns.items()}

    def image_rows(self, source: Any, first: int, rows: Array, **placement: float) -> None:
        """Overwrite an image from row `first` on; the rows above the new ones become transparent."""
        stored = self._stored(rows.astype(np.float32))
        self.changes["images"][source.id] = {"start": first * rows.shape[1], "rows": stored, "box": placement}

    def set(self, model: Any, **properties: Any) -> None:
        self.changes["models"].setdefault(model.id, {}).update(properties)

    def readout(self, name: str, **values: Any) -> None:
        """For the status line or a transport bar."""
        self.changes["readouts"][name] = values

    def packed(self, **labels: Any) -> bytes:
        header = json.dumps(labels | self.changes, allow_nan=False).encode()
        header += b" " * (-len(header) % 8)
        return len(header).to_bytes(8, "little") + header + self._arrays


class Channel:
    def __init__(self) -> None:
        self._link = FrameLink()
        self._link.js_on_change("packet", CustomJS(code=_UNPACK, module=False))
        self.anchor = Spacer(tags=[self._link], visible=False)  # a model must hang in the page to be synced
        self._sent, self._sent_at = 0, 0.0

        # Bokeh lists all of a document's models for every message. So packets leave from a twin of the link,
        # which has a document to itself.
        self._twin = FrameLink()
        self._twin._id = self._link.id
        self._outbox = Document()
        self._outbox.add_root(self._twin)
        self._outbox.to_json()  # marks the twin as known to the browser

    def connect(self, session: Any) -> None:
        self._outbox.on_change_dispatch_to(session)
        # Bokeh writes a message in five parts, and TCP would hold the later ones back for up to 40 ms.
        with suppress(AttributeError):  # a later Bokeh may be built otherwise, and is then only slower
            for connection in session._subscribed_connections:
                connection._socket.set_nodelay(True)

    @property
    def ready(self) -> bool:
        return self._sent - self._link.drawn < MOST_IN_FLIGHT

    def send(self, frame: Frame) -> None:
        if not frame:
            return
        now, self._sent = time.monotonic(), self._sent + 1
        # An answer costs a third as much as a frame, and at a slow pace every other one is enough.
        wants_answer = not self.ready or now - self._sent_at < _SLOW_PACE_SECONDS
        self._twin.packet, self._sent_at = frame.packed(number=self._sent, wants_answer=wants_answer), now

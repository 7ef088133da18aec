"""Carries frames to the browser, each as one message, and never faster than the browser draws them.

Updating a dozen Bokeh models one by one costs the server several milliseconds a frame. Here their new
values travel in one packet, and static/channel.js sets them.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from bokeh.core.properties import Bytes, Int, Nullable
from bokeh.model import DataModel
from bokeh.models import CustomJS, Spacer

from solver.basis import Array

MOST_IN_FLIGHT = 2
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

    def packed(self, number: int) -> bytes:
        header = json.dumps({"number": number, **self.changes}, allow_nan=False).encode()
        header += b" " * (-len(header) % 8)
        return len(header).to_bytes(8, "little") + header + self._arrays


class Channel:
    def __init__(self) -> None:
        self._link = FrameLink()
        self._link.js_on_change("packet", CustomJS(code=_UNPACK, module=False))
        self._sent = 0
        self.anchor = Spacer(tags=[self._link], visible=False)  # a model must hang in the page to be synced

    @property
    def ready(self) -> bool:
        return self._sent - self._link.drawn < MOST_IN_FLIGHT

    def send(self, frame: Frame) -> None:
        if frame:
            self._sent += 1
            self._link.packet = frame.packed(self._sent)

"""The browser's end of the stream, without a browser."""

import json
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np


def _array(memory: bytes, offset: int, length: int, size: int) -> Any:
    if size != 4:
        return np.frombuffer(memory, {1: "u1", 8: "<f8"}[size], length, offset)
    planes = np.frombuffer(memory, "u1", 4 * length, offset).reshape(4, length)
    return np.cumsum(planes.T.copy().view("<u4").ravel(), dtype="<u4").view("<f4")


def unpack(packet: bytes, *, with_arrays: bool = False) -> Iterator[dict[str, Any]]:
    """What answers/packets.py writes."""
    start = 0
    while start < len(packet):
        text, arrays = map(int, np.frombuffer(packet, "<u4", 2, start))
        memory = packet[start + 8 + text : start + 8 + text + arrays]

        def revive(value: dict[str, Any], memory: bytes = memory) -> Any:
            return _array(memory, *value["array"]) if value.keys() == {"array"} else value

        if text:
            yield from json.loads(
                packet[start + 8 : start + 8 + text], object_hook=revive if with_arrays else None
            )
        else:
            yield from unpack(zlib.decompress(memory), with_arrays=with_arrays)
        start += 8 + text + arrays + -arrays % 8


class Place:
    """It follows static/js/base/stream.js, but has no clock: its owner calls `ping`."""

    reads_arrays = False

    def __init__(
        self, send: Callable[[str], Any], name: str = "place", later: Any = lambda call: call()
    ) -> None:
        """`later` can put off the report of what was read."""
        self._send, self._name, self._later, self._owes_receipt = send, name, later, False
        self.queued: list[dict[str, Any]] = []
        self.asked: list[dict[str, Any]] = []
        self._early: dict[int, tuple[int, list[dict[str, Any]]]] = {}
        self._read = self._latest = self._request = 0

    def order(self, kind: str, **fields: Any) -> None:
        self.queued.append({"type": kind, **fields})
        if not self.asked:
            self._report()

    def ping(self) -> None:
        self._report(is_ping=True)

    def _report(self, *, is_ping: bool = False, with_orders: bool = False) -> None:
        if self.queued and not self.asked:
            self.asked, self.queued, with_orders, self._request = self.queued, [], True, self._request + 1
        missing = [n for n in range(self._read + 1, self._latest + 1) if is_ping and n not in self._early]
        report = {"type": "Report", "place": self._name, "read": self._read, "missing": missing}
        report |= {"request": self._request * bool(self.asked), "orders": self.asked * with_orders}
        self._owes_receipt = False
        self._send(json.dumps(report | {"is_ping": is_ping}))

    def take(self, packet: bytes) -> list[dict[str, Any]]:
        """Returns the messages that are now due."""
        header, *messages = unpack(packet, with_arrays=self.reads_arrays)
        if header["place"] != self._name:
            return []
        before = self._read = max(self._read, header["first"] - 1)
        self._latest, due = max(self._latest, header["sent"]), []
        if not header["is_probe"] and header["sent"] > self._read:
            self._early[header["sent"]] = (header["obeyed"], messages)
        while self._read + 1 in self._early:
            self._read += 1
            obeyed, messages = self._early.pop(self._read)
            self.asked, due = [] if obeyed == self._request else self.asked, due + messages
        is_lacked = header["is_probe"] and header["lacks"] == self._request and bool(self.asked)
        if (self.queued and not self.asked) or is_lacked or (header["is_probe"] and header["awaits_report"]):
            self._report(with_orders=is_lacked)
        elif self._read > before and not self._owes_receipt:
            self._owes_receipt = True
            self._later(lambda: self._owes_receipt and self._report())
        return due

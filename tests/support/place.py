"""The browser's end of the stream, without a browser."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np


def unpack(packet: bytes) -> Iterator[dict[str, Any]]:
    """The JSON of what answers/packets.py writes."""
    start = 0
    while start < len(packet):
        text, arrays = map(int, np.frombuffer(packet, "<u4", 2, start))
        yield from json.loads(packet[start + 8 : start + 8 + text])
        start += 8 + text + arrays


class Place:
    """It follows static/js/base/stream.js, but has no clock: its owner calls `ping`."""

    def __init__(self, send: Callable[[str], Any], name: str = "place") -> None:
        self._send, self._name = send, name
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
        self._send(json.dumps(report | {"is_ping": is_ping}))

    def take(self, packet: bytes) -> list[dict[str, Any]]:
        """Returns the messages that are now due."""
        header, *messages = unpack(packet)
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
        if self._read > before or is_lacked or (header["is_probe"] and header["awaits_report"]):
            self._report(with_orders=is_lacked)
        return due

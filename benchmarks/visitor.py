"""A visitor without a browser: a real Bokeh session that takes packets and moves the amplitude slider."""

import asyncio
import json
import re
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect


def _messages(packet: bytes) -> Iterator[dict[str, Any]]:
    """The JSON of what stream/packets.py writes."""
    start = 0
    while start < len(packet):
        header, arrays = map(int, np.frombuffer(packet, "<u4", 2, start))
        yield json.loads(packet[start + 8 : start + 8 + header])
        start += 8 + header + arrays


def _encoded(value: Any) -> Any:
    if isinstance(value, dict):
        return {"type": "map", "entries": [[key, _encoded(each)] for key, each in value.items()]}
    return [*map(_encoded, value)] if isinstance(value, list) else value


class Visitor:
    def __init__(self) -> None:
        self.seen = asyncio.Event()  # its first frames
        # Seconds from each move to a whole outcome, which can be a preview, and to the real run's.
        self.outcome_delays: list[float] = []
        self.final_delays: list[float] = []
        self.dropped = False
        self._read = self._requests = 0
        self._main = self._amplitude = self._moved = None

    async def _send(self, kind: str, content: dict[str, Any]) -> None:
        parts = ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content)
        # No waiting in between, or another message's parts could slip in.
        await asyncio.gather(*[self._socket.write_message(json.dumps(part)) for part in parts])

    async def _receive(self) -> tuple[str, dict[str, Any], dict[str, bytes]]:
        async def part() -> Any:
            if (message := await self._socket.read_message()) is None:
                self.dropped = True
                raise ConnectionError("the server closed the connection")
            return message if isinstance(message, bytes) else json.loads(message)

        header, _, content = await part(), await part(), await part()
        buffers = {(await part())["id"]: await part() for _ in range(header.get("num_buffers", 0))}
        return header["msgtype"], content, buffers

    async def _tell(self, **message: Any) -> None:
        values = _encoded({"data": message | {"read": self._read}})
        values["entries"].append(["model", self._screen])
        event = {"type": "event", "name": "data_event", "values": values}
        await self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def arrive(self, url: str, query: str) -> None:
        page = (await AsyncHTTPClient().fetch(url, connect_timeout=120, request_timeout=120)).body.decode()
        token = re.findall(r'"token":"([^"]+)"', page)[0]
        self._socket = await websocket_connect(f"ws{url[4:]}/ws", subprotocols=["bokeh", token])
        await self._receive()  # the server's acknowledgement
        await self._send("PULL-DOC-REQ", {})
        while (reply := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        self._screen = {"id": reply[1]["doc"]["roots"][0]["id"]}
        await self._tell(hello=True, link=query)

    async def watch(self) -> None:
        while True:
            for packet in (await self._receive())[2].values():
                header, *messages = _messages(packet)
                self._read = header["number"]
                if self._read % 2 == 0:
                    await self._tell()
                for message in messages:
                    self._take(message)

    def _take(self, message: dict[str, Any]) -> None:
        if message["kind"] == "shown" and "runs" in message["changes"]:
            self._main = message["changes"]["runs"]["main"]
        if message["kind"] in ("frames", "figures"):
            self.seen.set()
        if message["kind"] == "frames" and message["outcome"]["complete"]:
            wanted = message["about"]["amplitude"] == self._amplitude
            self._note_delay(outcome=wanted, final=wanted and message["run"] == self._main)

    def _note_delay(self, *, outcome: bool, final: bool) -> None:
        for delays, arrived in ((self.outcome_delays, outcome), (self.final_delays, final)):
            if arrived and len(delays) < self._requests:
                delays.append(time.monotonic() - self._moved)

    async def move_slider(self, amplitude: float) -> None:
        self._note_delay(outcome=True, final=True)  # what never came counts the whole wait
        self._amplitude, self._moved, self._requests = amplitude, time.monotonic(), self._requests + 1
        order = {"set": "amplitude", "text": str(amplitude)}
        await self._tell(request=self._requests, orders=[order], **{"from": "visitor"})

    def leave(self) -> None:
        self._socket.close()

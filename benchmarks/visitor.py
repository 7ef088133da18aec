"""A visitor without a browser: a real Bokeh session that takes packets and moves the amplitude slider."""

import asyncio
import json
import re
import time
from functools import partial
from typing import Any

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

from tests.support.place import Place


class Visitor:
    def __init__(self) -> None:
        self.seen = asyncio.Event()  # its first frames
        # Seconds from each move to a whole outcome, which can be a preview, and to the real run's.
        self.outcome_delays: list[float] = []
        self.final_delays: list[float] = []
        self.dropped = False
        later = partial(asyncio.get_running_loop().call_later, 0.6)  # as the browser does
        self._place, self._moves = Place(self._tell, later=later), 0
        self._main = self._answer = self._amplitude = self._moved = None

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _receive(self) -> tuple[str, dict[str, Any], dict[str, bytes]]:
        async def part() -> Any:
            if (message := await self._socket.read_message()) is None:
                self.dropped = True
                raise ConnectionError("the server closed the connection")
            return message if isinstance(message, bytes) else json.loads(message)

        header, _, content = await part(), await part(), await part()
        buffers = {(await part())["id"]: await part() for _ in range(header.get("num_buffers", 0))}
        return header["msgtype"], content, buffers

    def _tell(self, report: str) -> None:
        if not self._socket.protocol:  # a late receipt, after leaving
            return
        values = {"type": "map", "entries": [["data", report], ["model", self._screen]]}
        event = {"type": "event", "name": "data_event", "values": values}
        self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def arrive(self, url: str, query: str) -> None:
        page = (await AsyncHTTPClient().fetch(url, connect_timeout=120, request_timeout=120)).body.decode()
        token = re.findall(r'"token":"([^"]+)"', page)[0]
        self._socket = await websocket_connect(f"ws{url[4:]}/ws", subprotocols=["bokeh", token])
        await self._receive()  # the server's acknowledgement
        self._send("PULL-DOC-REQ", {})
        while (reply := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        self._screen = {"id": reply[1]["doc"]["roots"][0]["id"]}
        self._place.order("OpenLink", link=query)

    async def watch(self) -> None:
        while True:
            for packet in (await self._receive())[2].values():
                for message in self._place.take(packet):
                    self._take(message)

    def _take(self, message: dict[str, Any]) -> None:
        if message["type"] == "Wanted":
            self._main = message["answers"].get("run")
        if message["type"] == "AnswerPart":
            self._answer = message["key"]
        if message["type"] in ("FrameBatch", "FigureSet"):
            self.seen.set()
        if message["type"] == "FrameBatch" and message["outcome"]["complete"]:
            wanted = message["about"]["amplitude"] == self._amplitude
            self._note_delay(outcome=wanted, final=wanted and self._answer == self._main)

    def _note_delay(self, *, outcome: bool, final: bool) -> None:
        for delays, arrived in ((self.outcome_delays, outcome), (self.final_delays, final)):
            if arrived and len(delays) < self._moves:
                delays.append(time.monotonic() - self._moved)

    async def move_slider(self, amplitude: float) -> None:
        self._note_delay(outcome=True, final=True)  # what never came counts the whole wait
        self._amplitude, self._moved, self._moves = amplitude, time.monotonic(), self._moves + 1
        self._place.order("Set", name="amplitude", text=str(amplitude))

    def leave(self) -> None:
        self._socket.close()

"""A visitor without a browser: a real Bokeh session that takes frames and moves the amplitude slider."""

import asyncio
import json
import re
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect


def _models(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and node.get("type") == "object" and "id" in node:
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _models(child)


class Visitor:
    def __init__(self) -> None:
        self.frame_times: list[float] = []
        self.delays: list[tuple[float, float]] = []  # when a slider moved, and how long its frame took
        self.dropped = False
        self._awaited: tuple[float, float] | None = None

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

    async def _tell(self, component: str, data: Any) -> None:
        data = {"type": "map", "entries": list(data.items())} if isinstance(data, dict) else data
        values = {"type": "map", "entries": [["model", {"id": component}], ["data", data]]}
        event = {"type": "event", "name": "data_event", "values": values}
        await self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def arrive(self, url: str, query: str = "") -> None:
        page = (await AsyncHTTPClient().fetch(url, connect_timeout=120, request_timeout=120)).body.decode()
        token = re.findall(r'"token":"([^"]+)"', page)[0]
        self._socket = await websocket_connect(f"ws{url[4:]}/ws", subprotocols=["bokeh", token])
        await self._receive()  # the server's acknowledgement
        await self._send("PULL-DOC-REQ", {})
        while (reply := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        for model in _models(reply[1]):
            attributes = model.get("attributes", {})
            if model["name"].endswith("FrameLink"):
                self._link = model["id"]
            elif attributes.get("name") == "live":
                self._live = model["id"]
            elif "bridge" in attributes.get("css_classes", ()):
                bridge = model["id"]
            elif attributes.get("data", {}).get("attributes", {}).get("label") == "Amplitude A":
                self._slider = model["id"]
        await self._tell(bridge, {"link": query})

    async def watch(self) -> None:
        while True:
            _, content, buffers = await self._receive()
            for event in content.get("events", ()):
                if event.get("attr") == "packet":
                    await self._take_frame(buffers[event["new"]["data"]["id"]])

    async def _take_frame(self, packet: bytes) -> None:
        length = int.from_bytes(packet[:8], "little")
        frame, now = json.loads(packet[8 : 8 + length]), time.monotonic()
        drawn = {"kind": "ModelChanged", "model": {"id": self._link}, "attr": "drawn", "new": frame["number"]}
        if frame["wants_answer"]:
            await self._send("PATCH-DOC", {"events": [drawn]})
        if columns := frame["sources"].get(self._live):
            self.frame_times.append(now)
            at_centre = np.frombuffer(packet, np.float32, 1, 8 + length + columns["u_tilde"][0])[0]
            if self._awaited and abs(at_centre + self._awaited[1]) < 1e-4:
                self.delays.append((self._awaited[0], now - self._awaited[0]))
                self._awaited = None

    async def move_slider(self, amplitude: float) -> None:
        if self._awaited:  # never answered: count the whole wait
            self.delays.append((self._awaited[0], time.monotonic() - self._awaited[0]))
        self._awaited = (time.monotonic(), amplitude)
        await self._tell(self._slider, str(amplitude))

    def leave(self) -> None:
        self._socket.close()

"""What a move of the slider costs the server, and classes of visitors who each move it every few seconds."""

import asyncio
import os
import random
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import numpy as np

from benchmarks.release import trees
from tests.support.server import Server, serving

_SECONDS, _MOVES = 30, 11
_SLOWEST_FORMULA = "A tanh(r-c)" + "+sin(r)^2/9e9" * 22
_HEAVY = (
    urlencode({"formula": _SLOWEST_FORMULA, "cells": 6400, "degree": 8})
    + "".join(f"&pin=cells%3D{6400 - n}" for n in range(4)),
    "tab=map&grid=32",
    "tab=threshold",
)
Amplitudes = Callable[[random.Random], float]


def _new_value(generator: random.Random) -> float:
    return round(generator.uniform(0.25, 0.8), 6)


def _position_of_shell(generator: random.Random) -> float:
    return round(0.00002 * generator.randrange(601), 5)


def _visitor_of(tree: Path) -> Any:
    """Each version has a protocol of its own, and a visitor who speaks it."""

    class Counting(runpy.run_path(str(tree / "benchmarks" / "visitor.py"))["Visitor"]):
        received = 0

        async def _receive(self) -> Any:
            self._socket.protocol.set_nodelay(True)  # as browsers do
            message = await super()._receive()
            self.received += sum(map(len, message[2].values()))
            return message

    return Counting


@contextmanager
def _ready(tree: Path, *options: str, store: str = "", **environment: str) -> Iterator[Server]:
    """With an empty store unless one is given, and with all its kernels loaded."""
    with (
        tempfile.TemporaryDirectory() as empty,
        serving(*options, folder=tree, COLLAPSE_LAB_STORE=store or empty, **environment) as server,
    ):
        time.sleep(4)
        while True:
            before = server.cpu_seconds()
            time.sleep(1)
            if server.cpu_seconds() < before + 0.1:
                break
        yield server


async def _cost_of_moves(servers: dict[str, Server], preset: str, amplitude: float) -> str:
    """The versions take turns, so that both meet the same noise."""
    visitors, costs = {name: _visitor_of(tree)() for name, tree in trees().items()}, []
    for name, visitor in visitors.items():
        await visitor.arrive(servers[name].url, f"preset={preset}")
    watching = [asyncio.create_task(visitor.watch()) for visitor in visitors.values()]
    await asyncio.sleep(3)
    for name in [*visitors] * _MOVES:
        visitor, server = visitors[name], servers[name]
        before = np.array([server.cpu_seconds(), visitor.received])
        await visitor.move_slider(amplitude * random.uniform(0.97, 1.03))
        await asyncio.sleep(1.5)
        costs.append([server.cpu_seconds(), visitor.received] - before)
    for task, visitor in zip(watching, visitors.values(), strict=True):
        task.cancel()
        visitor.leave()
    medians = np.median(np.reshape(costs, (_MOVES, -1, 2)), axis=0)
    return "; ".join(
        f"{name} {seconds:.3f} s of the processor, {size / 1e6:.3f} MB"
        for name, (seconds, size) in zip(visitors, medians, strict=True)
    )


async def _fidget(visitor: Any, seed: int, amplitudes: Amplitudes) -> None:
    generator = random.Random(seed)
    while True:
        await asyncio.sleep(generator.uniform(2, 8))
        await visitor.move_slider(amplitudes(generator))


async def _class_of(server: Server, kind: Any, queries: list[str], amplitudes: Amplitudes) -> str:
    everyone, tasks = [kind() for _ in queries], []

    async def join(visitor: Any, query: str, seed: int) -> None:
        await visitor.arrive(server.url, query)
        tasks.append(asyncio.create_task(visitor.watch()))
        await visitor.seen.wait()
        tasks.append(asyncio.create_task(_fidget(visitor, seed, amplitudes)))

    opened = time.monotonic()
    await asyncio.gather(*map(join, everyone, queries, range(len(queries))))
    began, megabytes = time.monotonic(), 0.0
    while time.monotonic() < began + _SECONDS:
        await asyncio.sleep(1)
        megabytes = max(megabytes, server.megabytes())
    for task in tasks:
        task.cancel()

    dropped = sum(visitor.dropped for visitor in everyone)
    words = f"all in after {began - opened:.1f} s; dropped {dropped}; peak {megabytes:.0f} MB"
    for name in ("outcome", "final"):
        usual = [visitor for visitor, query in zip(everyone, queries, strict=True) if query not in _HEAVY]
        delays = [delay for visitor in usual for delay in getattr(visitor, f"{name}_delays")]
        words += f"; to {name} {np.median(delays):.2f} s, 90% in {np.quantile(delays, 0.9):.2f} s"
    for visitor in everyone:
        visitor.leave()
    return words


def moves() -> None:
    """Each rests for long enough that the checks are made too."""
    with ExitStack() as stack:
        servers = {
            name: stack.enter_context(_ready(tree, COLLAPSE_LAB_AHEAD="0")) for name, tree in trees().items()
        }
        for preset, amplitude in (("shell", 0.003), ("example1", 0.45)):
            print(
                f"a move in {preset}: {asyncio.run(_cost_of_moves(servers, preset, amplitude))}", flush=True
            )


def a_class(name: str, size: int, *options: str, heavy: tuple[str, ...] = (), store: str = "") -> None:
    """On Example 1 with new values; or, with a store, along the shell's slider."""
    tree, (preset, amplitudes) = (
        trees()[name],
        ("shell", _position_of_shell) if store else ("example1", _new_value),
    )
    with _ready(tree, *options, store=store) as server:
        queries = [f"preset={preset}"] * size + [*heavy]
        words = asyncio.run(_class_of(server, _visitor_of(tree), queries, amplitudes))
    print(f"{name}, {size} on {preset}, {len(heavy)} heavy {' '.join(options)}: {words}", flush=True)


def main() -> None:
    moves()
    release, today = trees()
    for name, size in ((release, 30), (today, 30), (release, 40), (today, 40), (release, 100), (today, 100)):
        a_class(name, size)
    a_class(today, 30, heavy=_HEAVY)
    a_class(today, 100, "--num-procs", "2")
    with tempfile.TemporaryDirectory() as store:
        began, line = time.monotonic(), [sys.executable, "-m", "collapse_lab.app.cli", "fill"]
        subprocess.run(
            line, env=os.environ | {"COLLAPSE_LAB_STORE": store}, check=True, stderr=subprocess.DEVNULL
        )
        print(f"filling the store: {time.monotonic() - began:.0f} s", flush=True)
        a_class(today, 100, store=store)


if __name__ == "__main__":
    main()

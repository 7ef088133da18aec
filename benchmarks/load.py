"""A class at once on Example 1, each moving a slider every few seconds to a value that nobody else has."""

import asyncio
import random
import subprocess
import sys
import time
from urllib.parse import urlencode

import numpy as np

from benchmarks.release import RELEASE, released_tree
from benchmarks.visitor import Visitor
from tests.support.server import Server, serving

_SECONDS = 30
_SLOWEST_FORMULA = "A tanh(r-c)" + "+sin(r)^2/9e9" * 22
_HEAVY = (
    urlencode({"formula": _SLOWEST_FORMULA, "cells": 6400, "degree": 8})
    + "".join(f"&pin=cells%3D{6400 - n}" for n in range(4)),
    "tab=map&grid=32",
    "tab=threshold",
)
# The release speaks another protocol, so its own visitors do the same to it.
_RELEASED_CLASS = """
from benchmarks.load import _class_of, asyncio, serving
import benchmarks.load
benchmarks.load._SECONDS = 30
for size in (30, 100):
    with serving() as server:
        asyncio.run(_class_of(server, size, ()))
"""


async def _fidget(visitor: Visitor, seed: int) -> None:
    generator = random.Random(seed)
    while True:
        await asyncio.sleep(generator.uniform(2, 8))
        await visitor.move_slider(round(generator.uniform(0.25, 0.8), 6))


async def _class_of(server: Server, size: int, heavy_queries: tuple[str, ...]) -> None:
    queries = ["preset=example1"] * size + list(heavy_queries)
    everyone, tasks = [Visitor() for _ in queries], []

    async def join(visitor: Visitor, query: str, seed: int) -> None:
        await visitor.arrive(server.url, query)
        tasks.append(asyncio.create_task(visitor.watch()))
        await visitor.seen.wait()
        tasks.append(asyncio.create_task(_fidget(visitor, seed)))

    opened = time.monotonic()
    await asyncio.gather(*map(join, everyone, queries, range(len(queries))))
    began, megabytes = time.monotonic(), 0.0
    while time.monotonic() < began + _SECONDS:
        await asyncio.sleep(1)
        megabytes = max(megabytes, server.megabytes())
    for task in tasks:
        task.cancel()

    dropped = sum(visitor.dropped for visitor in everyone)
    print(f"  all have a frame after {began - opened:.1f} s; dropped {dropped}; peak {megabytes:.0f} MB")
    for name in ("outcome", "final"):
        delays = [delay for visitor in everyone[:size] for delay in getattr(visitor, f"{name}_delays")]
        print(f"  to {name}: median {np.median(delays):.2f} s, 90% in {np.quantile(delays, 0.9):.2f} s")
    for visitor in everyone:
        visitor.leave()


def main() -> None:
    print(f"{RELEASE}, 30 and 100 visitors", flush=True)
    subprocess.run([sys.executable, "-c", _RELEASED_CLASS], cwd=released_tree(), check=True)
    for title, size, options, heavy in (
        ("30 visitors", 30, (), ()),
        ("30 visitors, and three more on the heaviest settings and labs", 30, (), _HEAVY),
        ("100 visitors", 100, (), ()),
        ("100 visitors, --num-procs 2", 100, ("--num-procs", "2"), ()),
    ):
        print(title, flush=True)
        with serving(*options) as server:
            asyncio.run(_class_of(server, size, heavy))


if __name__ == "__main__":
    main()

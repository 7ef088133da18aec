"""Thirty visitors at once, all playing, each moving a slider every few seconds."""

import asyncio
import random
import time
from urllib.parse import urlencode

import numpy as np

from benchmarks.visitor import Visitor
from tests.support.server import Server, serving

_VISITORS, _SECONDS, _WINDOW = 30, 60, 5
_SLOWEST_FORMULA = "A tanh(r-c)" + "+sin(r)^2/9e9" * 22
_HEAVY = (
    urlencode({"formula": _SLOWEST_FORMULA, "cells": 6400, "degree": 8})
    + "".join(f"&pin=cells%3D{6400 - n}" for n in range(4)),
    "tab=map&grid=32",
    "tab=threshold",
)


async def _fidget(visitor: Visitor, seed: int) -> None:
    generator = random.Random(seed)
    while True:
        await asyncio.sleep(generator.uniform(2, 8))
        await visitor.move_slider(round(generator.uniform(0.25, 0.8), 4))


async def _class_of(server: Server, heavy_queries: tuple[str, ...]) -> None:
    visitors, heavy = [Visitor() for _ in range(_VISITORS)], [Visitor() for _ in heavy_queries]
    tasks = []

    async def join(visitor: Visitor, query: str, seed: int) -> None:
        await visitor.arrive(server.url, query)
        tasks.extend([asyncio.create_task(visitor.watch()), asyncio.create_task(_fidget(visitor, seed))])

    opened, queries = time.monotonic(), [""] * _VISITORS + list(heavy_queries)
    await asyncio.gather(*map(join, visitors + heavy, queries, range(len(queries))))
    began, megabytes = time.monotonic(), 0.0
    while time.monotonic() < began + _SECONDS:
        await asyncio.sleep(1)
        megabytes = max(megabytes, server.megabytes())
    for task in tasks:
        task.cancel()

    windows = began + np.arange(0, _SECONDS + 1, _WINDOW)
    rates = np.array([np.histogram(visitor.frame_times, windows)[0] for visitor in visitors]) / _WINDOW
    moved, delays = np.array([delay for visitor in visitors for delay in visitor.delays]).T
    early, late = (1000 * np.median(delays[(moved > began + _SECONDS / 2) == half]) for half in (False, True))
    print(
        f"  all in after {began - opened:.0f} s; dropped "
        f"{sum(visitor.dropped for visitor in visitors + heavy)}; "
        f"peak {megabytes:.0f} MB\n"
        f"  frames/s: mean {rates.mean():.1f}, slowest visitor {rates.mean(axis=1).min():.1f}, "
        f"worst {_WINDOW} s of anyone {rates.min():.1f}\n"
        f"  slider to frame, median: {early:.0f} ms in the first half, {late:.0f} ms in the second"
    )
    for visitor in visitors + heavy:
        visitor.leave()


def main() -> None:
    for title, options, heavy in (
        ("one process", (), ()),
        ("--num-procs 2", ("--num-procs", "2"), ()),
        ("one process, with three more visitors on the heaviest settings and labs", (), _HEAVY),
    ):
        print(title)
        with serving(*options) as server:
            asyncio.run(_class_of(server, heavy))


if __name__ == "__main__":
    main()

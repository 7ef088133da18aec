"""Charge and mass: a right-hand side beside the paper's field, and the sliders of their presets."""

import os
import time

from benchmarks.page import NOTHING_PREPARED, opened, slider
from collapse_lab import solver
from collapse_lab.solver.runs.evolution import Evolution
from tests.support.browser import chromium
from tests.support.server import serving


def seconds_per_step(problem: solver.Problem) -> float:
    evolution = Evolution(problem)
    began = time.perf_counter()
    steps = evolution.advance(problem.t_end).steps
    return (time.perf_counter() - began) / steps


def right_hand_sides() -> None:
    for degree, cells in ((7, 100), (5, 200), (3, 200), (7, 800)):
        real = solver.preset("example3", degree=degree, cells=cells, t_end=2000 / cells, amplitude=0.001)
        pairs = [
            (seconds_per_step(real), seconds_per_step(real.replace(twist=1, field_charge=0.5)))
            for _ in range(5)
        ]
        neutral, charged = map(min, zip(*pairs, strict=True))
        print(f"k = {degree}, N = {cells}: a charged step takes {charged / neutral:.2f} times as long")


def main() -> None:
    right_hand_sides()
    os.environ |= NOTHING_PREPARED
    with chromium() as browser, serving() as server:
        for name, amplitude in (("charged", 0.003), ("star", 0.1), ("star", 0.45)):
            with opened(browser, f"{server.url}?preset={name}") as page:
                print(f"{name}, A up to {amplitude}: {slider(page, amplitude)}", flush=True)


if __name__ == "__main__":
    main()

"""The tab Method: how soon it follows the degree and the number of cells, and how fast it plays."""

import os

import numpy as np
from playwright.sync_api import Page

from benchmarks.page import NOTHING_PREPARED, count_frames, opened
from tests.support.browser import chromium
from tests.support.server import serving

# Seconds from a slider's move until the cells of the new mesh, and their error, have been painted.
_MOVE_SLIDER = """async ([name, value, readout]) => {
    const began = performance.now() / 1000, slider = part(`[data-control=${name}] [type=range]`);
    [slider.step, slider.value] = ["any", value], slider.dispatchEvent(new Event("input"));
    return (await when(() => part("#method-readout").textContent.startsWith(readout))) - began;
}"""
_MESHES = [(2, 20), (2, 60), (3, 60), (3, 120), (5, 120), (5, 190), (1, 190), (1, 30), (4, 30), (4, 200)]


def _wait_until_done(page: Page) -> None:
    page.wait_for_function("part('#tab-method .progress')?.textContent.includes('Done.')", timeout=120_000)
    page.wait_for_timeout(700)


def slider_delays(page: Page) -> list[float]:
    delays, degree_before = [], _MESHES[0][0]
    for degree, cells in _MESHES[1:]:
        _wait_until_done(page)
        name, value = ("cells", cells) if degree == degree_before else ("degree", degree)
        readout = f"{cells} cells and {cells * (degree + 1)} unknowns"
        delays.append(page.evaluate(_MOVE_SLIDER, [name, value, readout]))
        degree_before = degree
    return delays


def main() -> None:
    os.environ |= NOTHING_PREPARED
    with chromium() as browser, serving() as server:
        for query in ("preset=example1&t=5", "preset=example1&t=40", "preset=dispersal&t=10"):
            with opened(browser, f"{server.url}?{query}&tab=method&degree=2&cells=20") as page:
                delays = slider_delays(page)
            print(
                f"{query}, slider: median {np.median(delays):.2f} s, at most {max(delays):.2f} s", flush=True
            )
        for query in (
            "cells=40&degree=2",
            "preset=example1",
            "preset=shell",
            "method=sweeps",
            "method=theorems",
        ):
            with opened(browser, f"{server.url}?{query}&tab=method&t=0") as page:
                _wait_until_done(page)
                page.evaluate("part('#method-transport .toggle').click()")
                rate = count_frames(page, 5, "#tab-method .grid") / 5
            print(f"{query}, playing: {rate:.0f} frames/s", flush=True)


if __name__ == "__main__":
    main()

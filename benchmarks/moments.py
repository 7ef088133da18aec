"""Moments of time: how soon they follow the amplitude's slider, and how fast the shape of space plays."""

import os
import random

import numpy as np

from benchmarks.page import NOTHING_PREPARED, count_frames, opened
from tests.support.browser import chromium
from tests.support.server import serving

# Seconds until the moments of the new run have been painted.
_MOVE_SLIDER = """async (value) => {
    const began = performance.now() / 1000, slider = part("[data-control=amplitude] [type=range]");
    [slider.step, slider.value] = ["any", value], slider.dispatchEvent(new Event("input"));
    while (shown().final !== "false") await new Promise((go) => setTimeout(go, 1));
    return (await when(() => part("#tab-collapse").dataset.stale === "false")) - began;
}"""
_SETTLED = "shown()?.final === 'true' && part('#tab-collapse').dataset.stale === 'false'"


def main() -> None:
    os.environ |= NOTHING_PREPARED
    with chromium() as browser, serving() as server:
        for view, amplitude in (("disc=shape", 0.003), ("moment=1", 0.003), ("disc=shape", 0.002)):
            with opened(browser, f"{server.url}?preset=shell&{view}&t=25") as page:
                page.wait_for_function(f"part('#status') && {_SETTLED}", timeout=120_000)
                delays = []
                for _ in range(10):
                    page.wait_for_timeout(1500)
                    delays.append(page.evaluate(_MOVE_SLIDER, amplitude * random.uniform(0.85, 1)))
            print(f"{view}, A up to {amplitude}, slider: {np.median(delays):.2f} s", flush=True)
        for view in ("disc=shape", "disc=shape&large=1", "moment=1"):
            with opened(browser, f"{server.url}?preset=shell&{view}&t=0") as page:
                page.wait_for_function(f"part('#status') && {_SETTLED}")
                page.wait_for_timeout(2000)
                page.evaluate("part('#transport .toggle').click()")
                print(f"{view}, playing: {count_frames(page, 6) / 6:.0f} frames/s", flush=True)


if __name__ == "__main__":
    main()

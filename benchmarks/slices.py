"""Data on a slice: their thresholds, and their slider beside that of the same data on a cone."""

import os
import time
from urllib.parse import urlencode

from benchmarks.page import NOTHING_PREPARED, opened, slider
from collapse_lab import solver
from tests.support.browser import chromium
from tests.support.server import serving

_GAUSSIAN = {"formula": "A exp(-r^2)", "field": "phi"}
_SHELL = {"preset": "shell", "formula": "A exp(-((r-6)/1.5)^2)"}


def seconds_to_threshold(slice_name: str) -> float:
    began = time.perf_counter()
    list(solver.find_threshold(solver.for_study(solver.preset(**_GAUSSIAN, slice=slice_name)), digits=8))
    return time.perf_counter() - began


def main() -> None:
    for name in ("areal", "isotropic"):
        print(f"{name}: a threshold to 8 digits in {min(seconds_to_threshold(name) for _ in range(3)):.1f} s")
    os.environ |= NOTHING_PREPARED
    with chromium() as browser, serving() as server:
        for amplitude in (0.1, 0.35):  # all three disperse, and all three collapse
            for name in ("cone", "areal", "isotropic"):
                query = urlencode(_SHELL | {"amplitude": amplitude, "slice": name})
                with opened(browser, f"{server.url}?{query}") as page:
                    print(f"{name}, A up to {amplitude}: {slider(page, amplitude)}", flush=True)


if __name__ == "__main__":
    main()

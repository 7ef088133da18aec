"""The whole site: building it from an empty store, and using it. A folder that is named is taken as built."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.page import opened
from tests.support.browser import chromium
from tests.support.proxy import SlowLink
from tests.support.static_host import files_in, hosting

# Seconds from each next stop of the slider until its fate is painted, and until its plots are.
_MOVE = """async () => {
    const began = performance.now() / 1000, slider = part("[data-control=amplitude] [type=range]");
    slider.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
    const before = part("#tab-collapse").dataset.drawn;
    const tests = [() => shown().final === "true", () => part("#tab-collapse").dataset.drawn !== before];
    return (await Promise.all(tests.map(when))).map((time) => time - began);
}"""


def build(site: Path, store: Path) -> None:
    began, line = time.perf_counter(), [sys.executable, "-m", "collapse_lab.app.cli", "site", str(site)]
    subprocess.run(line, env=os.environ | {"COLLAPSE_LAB_STORE": str(store)}, check=True)
    print(f"Built in {(time.perf_counter() - began) / 60:.1f} minutes")


def use(site: Path) -> None:
    with hosting(files_in(site)) as host, chromium() as browser:
        with opened(browser, host.url) as page:
            page.evaluate("firstFrames()")
            print(f"{host.bytes_sent / 1e6:.2f} MB until the first frame")
        link = SlowLink(host.server_port)
        for title, port in (("loopback", host.server_port), ("10 Mbit/s", link.port)):
            link.bits_per_second = 1e7
            for name in ("shell", "example1", "example2", "example3"):
                address = host.url.replace(str(host.server_port), str(port))
                with opened(browser, f"{address}?preset={name}") as page:
                    page.evaluate("firstFrames()")
                    delays = [page.wait_for_timeout(700) or page.evaluate(_MOVE) for _ in range(9)]
                print(
                    "{}, {}: the fate after {:.3f} s, the plots after {:.3f} s".format(
                        name, title, *np.median(delays, axis=0)
                    )
                )
        link.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        if not sys.argv[1:]:
            build(Path(folder, "site"), Path(folder, "store"))
        use(Path(sys.argv[1]) if sys.argv[1:] else Path(folder, "site"))

"""The page in Chromium, beside the release: opening it, moving a slider, playing, and a first start."""

import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np
from playwright.sync_api import Browser, Page

from benchmarks.release import RELEASE, trees
from solver import preset
from tests.support.browser import chromium
from tests.support.server import Server, serving

# `when(test)` gives the time of the first paint after a test has come true.
_WATCH = """
window.when = (test) => new Promise((done) => {
    const look = () => test() ? requestAnimationFrame(() => setTimeout(() => done(performance.now() / 1000)))
                              : setTimeout(look, 4);
    look();
});
window.shown = () => window.collapseReadouts?.status ?? document.getElementById("status")?.dataset;
window.now = () =>
    window.collapseReadouts?.status?.t ?? Number(document.querySelector("#status .t dd")?.textContent);
// The release shows all its plots at once. Today's page starts with the disc.
const drawn = (plot) => when(() => document.body && !document.getElementById("loading") && now() >= 0
    && (window.collapseReadouts || document.querySelector(`#plot-${plot}.ready`)));
window.firstFrames = Promise.all([drawn("disc"), drawn("g")]);
"""
# The release shows its outcome by playing to the end. Today's shows a preview's, then the real run's.
_MOVE_SLIDER = """async (slider, [value, end]) => {
    const began = performance.now() / 1000, released = Boolean(window.collapseReadouts);
    [slider.step, slider.value] = ["any", value];
    slider.dispatchEvent(new Event("input"));
    while (released ? now() >= end : shown().final !== "false") await new Promise((go) => setTimeout(go, 1));
    const final = () => released ? now() >= end : shown().final === "true";
    const times = await Promise.all([when(() => final() || shown().preview === "true"), when(final)]);
    return times.map((time) => time - began);
}"""
_COUNT_FRAMES = """(seconds) => new Promise((done) => {
    const instants = new Set(), end = performance.now() + 1000 * seconds;
    const paint = () => {
        instants.add(now());
        performance.now() < end ? requestAnimationFrame(paint) : done(instants.size);
    };
    paint();
})"""


@contextmanager
def opened(browser: Browser, server: Server, query: str) -> Iterator[tuple[Page, list[float]]]:
    """With an empty browser cache. Also gives the seconds until the first plot, and all, were painted."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.add_init_script(_WATCH)
        page.goto(f"{server.url}?{query}", timeout=120_000)
        yield page, page.evaluate("firstFrames")


def first_frames(browser: Browser, server: Server) -> list[float]:
    with opened(browser, server, "preset=example1") as (_, seconds):
        return seconds


def page_building(server: Server) -> list[float]:
    began = time.perf_counter()
    urllib.request.urlopen(server.url).read()
    return [time.perf_counter() - began]


def in_turns(titles: list[str], servers: list[Server], measure: Callable[[Server], list[float]]) -> None:
    seconds = []
    for server in servers * 7:
        time.sleep(1)  # the last visit's work is dropped
        seconds.append(measure(server))
    for title, old, new in zip(titles, *np.median(np.reshape(seconds, (7, 2, -1)), axis=0), strict=True):
        print(f"{title}: {RELEASE} {old:.3f} s, today {new:.3f} s, ratio {old / new:.1f}", flush=True)


def slider(browser: Browser, server: Server, name: str, moves: int) -> list[float]:
    """Median seconds to the whole outcome, and to the real run's. No value has been asked for before."""
    problem, delays = preset(name), []
    with opened(browser, server, f"preset={name}") as (page, _):
        page.wait_for_timeout(2500)
        for move in range(1, moves + 1):
            arguments = [round(problem.amplitude * (1 - 0.02 * move), 6), problem.t_end]
            delays.append(page.get_by_label("Amplitude A slider").evaluate(_MOVE_SLIDER, arguments))
            page.wait_for_timeout(400)
    return np.median(delays, axis=0)


def playing(browser: Browser, server: Server) -> str:
    with opened(browser, server, "preset=example1") as (page, _):
        page.wait_for_timeout(2500)
        before, frames = server.cpu_seconds(), page.evaluate(_COUNT_FRAMES, 8)
        milliseconds = 1000 * (server.cpu_seconds() - before) / frames
        return f"{frames / 8:.0f} frames/s, {milliseconds:.2f} ms of server time each"


def main() -> None:
    with chromium() as browser:
        with ExitStack() as stack:
            old, new = servers = [stack.enter_context(serving(folder=tree)) for tree in trees().values()]
            for server in servers:
                first_frames(browser, server)
            time.sleep(10)  # whatever compiles behind
            in_turns(["to the first frame", "to all plots"], servers, partial(first_frames, browser))
            print(f"playing: {RELEASE} {playing(browser, old)}; today {playing(browser, new)}")
            for name in ("example1", "example2", "example3"):
                (before, _), (whole, final) = slider(browser, old, name, 1), slider(browser, new, name, 11)
                print(f"{name}, slider: {RELEASE} {before:.1f} s, today {whole:.2f} s, final {final:.2f} s")
            in_turns(["building a page"], servers, page_building)
        for name, tree in trees().items():
            with tempfile.TemporaryDirectory() as cache:
                began = time.perf_counter()
                with serving(folder=tree, NUMBA_CACHE_DIR=cache) as server:
                    first_frames(browser, server)
                    print(
                        f"{name}, from an empty cache to the first frame: {time.perf_counter() - began:.1f} s"
                    )


if __name__ == "__main__":
    main()

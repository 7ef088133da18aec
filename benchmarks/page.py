"""The page in Chromium, beside the release: opening it, moving a slider, playing, and a first start."""

import os
import random
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import nbformat
import numpy as np
from playwright.sync_api import Browser, Page

from benchmarks.release import trees
from collapse_lab.app.page.controls import CONTROLS
from collapse_lab.app.state.parameters import PROBLEM_PARSERS
from collapse_lab.app.state.view import VIEW_PARSERS
from tests.support.browser import chromium
from tests.support.server import Server, jupyterlab, serving

# `when(test)` gives the time of the first paint after a test has come true.
_WATCH = """
window.when = (test) => new Promise((done) => {
    const look = () => test() ? requestAnimationFrame(() => setTimeout(() => done(performance.now() / 1000)))
                              : setTimeout(look, 4);
    look();
});
const inside = (node) => node.querySelector("#page") ?? [...node.querySelectorAll("*")].reduce(
    (found, { shadowRoot }) => found ?? (shadowRoot && inside(shadowRoot)), null);
window.part = (selector) => (window.labRoot ??= inside(document))?.querySelector(selector);
window.shown = () => part("#status").dataset;
window.now = () => Number(part("#status .t dd")?.textContent);
const drawn = (plot) => when(() => part(`#plot-${plot}.ready`) && !part("#loading") && now() >= 0);
window.firstFrames = () => (window.drawn ??= Promise.all([drawn("disc"), drawn("g")]));
if (location.pathname.endsWith("app")) firstFrames();
"""
# Seconds to the preview's outcome and to `done`, which is the real run's unless it is given.
_MOVE_SLIDER = """async ([value, withPanel, done]) => {
    const began = performance.now() / 1000, slider = part("[data-control=amplitude] [type=range]");
    if (withPanel) [...Bokeh.documents[0].all_models].find((each) => each.type === "Slider").value = value;
    else [slider.step, slider.value] = ["any", value], slider.dispatchEvent(new Event("input"));
    while (shown().final !== "false") await new Promise((go) => setTimeout(go, 1));
    const final = () => shown().final === "true";
    const last = when(() => final() && (!done || part(done)));
    const times = await Promise.all([when(() => final() || shown().preview === "true"), last]);
    return times.map((time) => time - began);
}"""
_COUNT_FRAMES = """([seconds, marked]) => new Promise((done) => {
    const instants = new Set(), end = performance.now() + 1000 * seconds;
    const paint = () => {
        instants.add(marked ? part(marked).dataset.t : now());
        performance.now() < end ? requestAnimationFrame(paint) : done(instants.size);
    };
    paint();
})"""
_HOST = """
import panel as pn
from collapse_lab import Lab
lab = Lab(preset="example1", height=700)
names = {names}
pn.Column(lab, *pn.Param(lab, parameters=names, show_name=False), sizing_mode="stretch_width").servable()
"""
NOTHING_PREPARED = {"COLLAPSE_LAB_STORE_MB": "0", "COLLAPSE_LAB_AHEAD": "0"}  # so that a value is new
_TURNS = 4
_SHELL = "preset=shell"
_PROBLEMS = [("preset=example1", 0.45), ("preset=example2", 1), ("preset=example3", 0.008), (_SHELL, 0.003)]


@contextmanager
def opened(browser: Browser, address: str) -> Iterator[Page]:
    """With an empty browser cache."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.add_init_script(_WATCH)
        page.goto(address, timeout=120_000)
        yield page


def first_frames(browser: Browser, server: Server) -> list[float]:
    with opened(browser, f"{server.url}?preset=example1") as page:
        return page.evaluate("firstFrames()")


def page_building(server: Server) -> list[float]:
    began = time.perf_counter()
    urllib.request.urlopen(server.url).read()
    return [time.perf_counter() - began]


def in_turns(titles: list[str], servers: dict[str, Server], measure: Callable[[Server], list[float]]) -> None:
    seconds = []
    for server in [*servers.values()] * 5:
        time.sleep(1)  # the last visit's work is dropped
        seconds.append(measure(server))
    for title, row in zip(
        titles, np.median(np.reshape(seconds, (5, len(servers), -1)), axis=0).T, strict=True
    ):
        print(
            f"{title}: " + ", ".join(f"{name} {each:.3f} s" for name, each in zip(servers, row, strict=True))
        )


def _move(page: Page, value: float, *, with_panel: bool = False, done: str = "") -> list[float]:
    seconds = page.evaluate(_MOVE_SLIDER, [value, with_panel, done])
    page.wait_for_timeout(700)
    return seconds


def _settle(page: Page, done: str = "") -> None:
    page.wait_for_function(
        f"part('#status')?.dataset.final === 'true' && part('{done or '#status'}')", timeout=90_000
    )
    page.wait_for_timeout(2000)


def _worded(delays: list[list[float]]) -> str:
    return "{:.2f} s, and {:.2f} s to the end".format(*np.median(delays, axis=0))


def slider(page: Page, amplitude: float, *, with_panel: bool = False) -> str:
    """No value has been asked for before."""
    _settle(page)
    return _worded(
        [_move(page, amplitude * random.uniform(0.85, 1), with_panel=with_panel) for _ in range(9)]
    )


def sliders(
    browser: Browser, servers: dict[str, Server], query: str, amplitude: float, done: str = ""
) -> None:
    """The versions take turns, five moves at a time, so that both meet the same noise."""
    delays: dict[str, list[list[float]]] = {name: [] for name in servers}
    for turn in range(_TURNS):
        values = [amplitude * random.uniform(0.85, 1) for _ in range(5)]
        for name, server in [*servers.items()][:: (-1) ** turn]:
            with opened(browser, f"{server.url}?{query}") as page:
                _settle(page, done)
                for value in values:
                    delays[name].append(_move(page, value, done=done))
                    page.wait_for_timeout(2000 * bool(done))  # for the interior's errors
    released, today = map(np.array, delays.values())
    ratios = "ratios {:.2f} and {:.2f}".format(*np.median(today / released, axis=0))
    print(
        f"{query}, slider, {ratios}: "
        + "; ".join(f"{name} {_worded(each)}" for name, each in delays.items()),
        flush=True,
    )


def stored_values(browser: Browser, folder: Path) -> None:
    """One server computes them, and the next reads them from the store."""
    for title in ("new", "stored"):
        with serving(COLLAPSE_LAB_STORE=str(folder / "store"), COLLAPSE_LAB_STORE_MB="100") as server:
            time.sleep(8)
            for query, amplitude in _PROBLEMS:
                with opened(browser, f"{server.url}?{query}") as page:
                    _settle(page)
                    delays = [_move(page, amplitude * (1 - n / 60)) for n in range(1, 10)]
                print(f"{query}, slider, {title}: {_worded(delays)}", flush=True)


def count_frames(page: Page, seconds: float, marked: str = "") -> int:
    """Count the instants that are painted, as the status or a `marked` element gives them."""
    return page.evaluate(_COUNT_FRAMES, [seconds, marked])


def playing(browser: Browser, server: Server, query: str) -> str:
    with opened(browser, f"{server.url}?{query}&speed=0.5") as page:
        page.wait_for_timeout(6000)
        before, frames = server.cpu_seconds(), count_frames(page, 6)
        milliseconds = 1000 * (server.cpu_seconds() - before) / frames
        return f"{frames / 6:.0f} frames/s, {milliseconds:.2f} ms of server time each"


def in_jupyterlab(browser: Browser, folder: Path) -> None:
    source = (
        'import panel as pn, collapse_lab\npn.extension(inline=True)\ncollapse_lab.Lab(preset="example1")'
    )
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)], metadata=kernel)
    nbformat.write(notebook, folder / "lab.ipynb")
    with jupyterlab(folder / "lab.ipynb") as address, opened(browser, address) as page:
        page.get_by_text("| Idle").wait_for()
        page.locator(".jp-Cell .cm-content").first.press("Control+Enter")
        print(f"example1, slider in JupyterLab: {slider(page, 0.45)}")


def with_panels_widgets(browser: Browser, folder: Path) -> None:
    """One slider of Panel's beside the lab; and what a widget for each of our controls would cost."""
    every = [name for name in CONTROLS if name in (*PROBLEM_PARSERS, *VIEW_PARSERS, "preset") and name != "t"]
    with ExitStack() as stack:
        servers = {}
        for names in (["amplitude"], every):
            (path := folder / str(len(names)) / "app.py").parent.mkdir()
            path.write_text(_HOST.format(names=names))
            command = [sys.executable, "-m", "panel", "serve", str(path)]
            servers[f"{len(names)} of Panel's widgets"] = stack.enter_context(serving(command=command))
        for server in servers.values():
            first_frames(browser, server)
        in_turns(["to the first frame", "to all plots"], servers, partial(first_frames, browser))
        in_turns(["building a page"], servers, page_building)
        with opened(browser, next(iter(servers.values())).url) as page:
            print(f"example1, Panel's slider: {slider(page, 0.45, with_panel=True)}")


def beside_the_release(browser: Browser) -> None:
    with ExitStack() as stack:
        servers = {name: stack.enter_context(serving(folder=tree)) for name, tree in trees().items()}
        for server in servers.values():
            first_frames(browser, server)
        time.sleep(10)  # whatever compiles behind
        in_turns(["to the first frame", "to all plots"], servers, partial(first_frames, browser))
        in_turns(["building a page"], servers, page_building)
        for query, amplitude in _PROBLEMS:
            sliders(browser, servers, query, amplitude)
        for view, card in (("diagram=conformal&t=80", "[data-figure=conformal]"), ("disc=sky&t=80", "#sky")):
            sliders(browser, servers, f"{_SHELL}&{view}", 0.003, f"{card}[data-stale=false]")
        for name, server in [*servers.items()] * _TURNS:
            print(f"playing, {name}: {playing(browser, server, _SHELL)}")
        print(f"playing the sky: {playing(browser, server, f'{_SHELL}&disc=sky')}")


def first_start(browser: Browser, folder: Path) -> None:
    """With an empty compiler cache. The figures that an earlier start has kept stay."""
    for name, tree in trees().items():
        began, seconds = time.perf_counter(), []
        with (
            serving(folder=tree, NUMBA_CACHE_DIR=str(folder / f"cache of {name}")) as server,
            opened(browser, f"{server.url}?preset=example1") as page,
        ):
            for moment in ("firstFrames()", "when(() => shown().final === 'true')"):
                page.evaluate(moment)
                seconds.append(time.perf_counter() - began)
        print("{}, first start: {:.1f} s to the first frame, {:.1f} s to the real run".format(name, *seconds))


def main() -> None:
    os.environ |= NOTHING_PREPARED
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        beside_the_release(browser)
        stored_values(browser, Path(folder))
        with_panels_widgets(browser, Path(folder))
        in_jupyterlab(browser, Path(folder))
        first_start(browser, Path(folder))


if __name__ == "__main__":
    main()

"""Chromium on the real page, for the benchmarks and the browser tests."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import Browser, Locator, sync_playwright
from playwright.sync_api import TimeoutError as BrowserTimeout

from collapse_lab.solver.common.arrays import Array

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "chromium-headless-shell")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LONG_WORK_MS = 180_000  # how long a test waits for a study, an export or the compiler
# What a test's expressions can use. It reads only the document and Bokeh's own models.
PAGE_VIEW = """
    const inside = (node) => node.querySelector("#page")
        ?? [...node.querySelectorAll("*")].reduce(
            (found, { shadowRoot }) => found ?? (shadowRoot && inside(shadowRoot)), null);
    const lab = window.labRoot?.isConnected ? window.labRoot : (window.labRoot = inside(document));
    const plot = (name) => Bokeh.documents.flatMap((each) => each.roots()).find((root) => root.name === name);
    const layer = (figure, name) => plot(figure).tags.find((each) => each.name === name);
    const data = (figure, name = "live") =>
        layer(figure, name).visible && layer(figure, name).data_source.data;
    const bar = (id) => Object.fromEntries(["playing", "position", "end"].map((key) =>
        [key, JSON.parse(lab?.querySelector(`#${id}`)?.dataset[key] ?? "null")]));
    const [transport, zoom] = [bar("transport"), bar("zoom-transport")];
    const cells = [...(lab?.querySelectorAll("#status > div") ?? [])];
    const status = Object.fromEntries(cells.map((cell) => [cell.className, cell.lastChild.textContent]));
    Object.assign(status, lab?.querySelector("#status")?.dataset);
    const [final, exact] = [status.final === "true", status.final === "true" && status.exact === "true"];
"""


def find_chromium(*preferred: str) -> str | None:
    """Return the Chromium that the variable CHROMIUM names, or else the system's, or Playwright's own."""
    if found := os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, (*preferred, *_NAMES))), None
    ):
        return found
    with sync_playwright() as playwright:
        own = playwright.chromium.executable_path
    return own if Path(own).exists() else None


@contextmanager
def chromium(executable: str | None = None) -> Iterator[Browser]:
    executable = executable or find_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=_QUIET)


class Tab:
    """One visitor. It notes the browser's errors and every address that the page asks for.

    Unless it `plays`, its system asks for less motion: playing takes more than a core, with no graphics card.
    """

    def __init__(
        self,
        browser: Browser,
        url: str,
        width: int = 1366,
        height: int = 768,
        wait: bool = True,
        script: str = "",
        plays: bool = False,
        **options: Any,
    ) -> None:
        permissions = ["clipboard-read", "clipboard-write"]
        options |= {"reduced_motion": "no-preference" if plays else "reduce"}
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, permissions=permissions, **options
        )
        self.page = page = self.context.new_page()
        self.errors: list[str] = []
        self.requests: list[str] = []
        page.set_default_timeout(int(os.environ.get("PATIENCE_MS", 60_000)))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on(
            "console", lambda message: self.errors.append(message.text) if message.type == "error" else None
        )
        page.on("request", lambda request: self.requests.append(request.url))
        page.add_init_script(script)
        page.goto(url)
        if wait:
            page.locator("#page").first.wait_for()
            page.locator("#loading").wait_for(state="detached")

    def outside_requests(self) -> list[str]:
        """Those for anything but the place that the page itself came from."""
        first = urlsplit(self.requests[0])
        own = (f"{first.scheme}://{first.netloc}/" if first.netloc else first.geturl(), "blob:", "data:")
        return [url for url in self.requests if not url.startswith(own)]

    def close(self) -> None:
        self.context.close()

    def field(self, label: str) -> Locator:
        return self.page.get_by_label(label, exact=True).filter(visible=True)

    def button(self, label: str) -> Locator:
        return self.page.get_by_role("button", name=label, exact=True)

    def type(self, label: str, text: str) -> None:
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def wait(self, condition: str) -> None:
        """Wait until an expression in the names of `PAGE_VIEW` is true, or say what the page shows."""
        script = f"() => {{ {PAGE_VIEW} try {{ return Boolean({condition}); }} catch {{ return false; }} }}"
        try:
            self.page.wait_for_function(script, polling=20)
        except BrowserTimeout as timeout:
            shown = self.get("{ status, transport, address: location.search.slice(0, 500) }")
            raise AssertionError(f"The page never met `{condition}`. It shows {shown}.") from timeout

    def get(self, expression: str) -> Any:
        return self.page.evaluate(f"() => {{ {PAGE_VIEW} return {expression}; }}")

    def data(self, figure: str, layer: str = "live") -> dict[str, Array]:
        """The columns that a layer is drawing."""
        self.wait(f"data('{figure}', '{layer}')")
        columns = self.get(
            f"Object.entries(data('{figure}', '{layer}')).map(([key, all]) => [key, [...all]])"
        )
        return {key: np.array(column) for key, column in columns}

    def place(self, figure: str, x: float, y: float) -> tuple[float, float]:
        """Where a figure shows a point, in the window's pixels."""
        self.wait(f"Bokeh.index.find_one(plot('{figure}')).has_finished()")
        script = f"""(() => {{
            const view = Bokeh.index.find_one(plot('{figure}')), box = view.el.getBoundingClientRect();
            return [box.x + view.frame.x_scale.compute({x}), box.y + view.frame.y_scale.compute({y})];
        }})()"""
        return tuple(self.get(script))

    def unfold(self, *summaries: str) -> None:
        for summary in summaries:
            self.page.locator("summary", has_text=summary).click()

    def upload(self, label: str, path: Path) -> None:
        with self.page.expect_file_chooser() as chooser:
            self.button(label).first.click()
        chooser.value.set_files(path)

    def download(self, control: Locator, path: Path) -> Path:
        with self.page.expect_download(timeout=LONG_WORK_MS) as started:
            control.click()
        started.value.save_as(path)
        return path

    def finish(self) -> None:
        """Wait for the open lab."""
        self.page.get_by_text("Done.").filter(visible=True).wait_for(timeout=LONG_WORK_MS)

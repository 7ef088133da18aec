"""Chromium on the real page, for the benchmarks and the browser tests."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from playwright.sync_api import Browser, Locator, sync_playwright

from solver.basis import Array

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_MODEL = "Bokeh.documents[0].get_model_by_name(name)"


def find_chromium() -> str | None:
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


class Tab:
    """One visitor. It notes the browser's errors and every address that the page asks for."""

    def __init__(self, browser: Browser, url: str, width: int = 1366, height: int = 768) -> None:
        permissions = ["clipboard-read", "clipboard-write"]
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, permissions=permissions
        )
        self.page = page = self.context.new_page()
        self.errors: list[str] = []
        self.requests: list[str] = []
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on(
            "console", lambda message: self.errors.append(message.text) if message.type == "error" else None
        )
        page.on("request", lambda request: self.requests.append(request.url))
        page.goto(url)
        page.locator("#loading").wait_for(state="detached")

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
        """For an expression in `status` and `transport`, the last frame's readouts, and `model(name)`."""
        self.page.wait_for_function(
            f"""() => {{
                const {{status, transport, replay}} = window.collapseReadouts ?? {{}};
                const model = (name) => {_MODEL};
                try {{ return {condition}; }} catch {{ return false; }}
            }}""",
            polling=20,
        )

    def readout(self, name: str = "status") -> dict[str, Any]:
        return self.page.evaluate("name => window.collapseReadouts[name]", name)

    def get(self, name: str, attribute: str) -> Any:
        return self.page.evaluate(f"name => {_MODEL}.{attribute}", name)

    def data(self, name: str) -> dict[str, Array]:
        """The columns that a plot is drawing."""
        script = f"name => Object.entries({_MODEL}.data).map(([key, column]) => [key, Array.from(column)])"
        return {key: np.array(column) for key, column in self.page.evaluate(script, name)}

    def place(self, figure: str, x: float, y: float) -> tuple[float, float]:
        """Where a figure shows a point, in the window's pixels."""
        script = f"""([name, x, y]) => {{
            const view = Bokeh.index.find_one({_MODEL}), box = view.el.getBoundingClientRect();
            return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)];
        }}"""
        return tuple(self.page.evaluate(script, [figure, float(x), float(y)]))

"""One walk through each tab in Firefox and in WebKit, the engine of Safari."""

import os
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.browser import PAGE_VIEW
from tests.support.programs import needs
from tests.support.server import free_port

SMALL = "preset=pulse&tolerance=1e-4&digits=2&grid=2&count=2&rival=none"
DRAWN = {
    "far": "data('signal', 'ringdown fit')",
    "times": "data('times_g', 'time 4')",
    "method": "data('cell_error', 'error')",
    "threshold": "data('search', 'disperses')",
    "echoes": "data('zoom_disc', 'picture') && zoom.playing",
    "map": "data('fates', 'collapses')",
}
# For a failure's message: the errors, each lab's progress, and the plots that were built.
STATE = f"""{PAGE_VIEW} const all = (selector) => [...(lab?.querySelectorAll(selector) ?? [])];
    const progress = all("[data-study] .progress").map((each) => each.textContent);
    return JSON.stringify([window.errors, progress, all(".ready").map((each) => each.id)]);"""


@contextmanager
def firefox(folder):
    binary, port = needs(shutil.which("firefox-esr") or shutil.which("firefox"), "Firefox"), free_port()
    from marionette_driver.marionette import Marionette

    offline = {
        "network.proxy.type": 1,
        "network.proxy.http": '"127.0.0.1"',
        "network.proxy.ssl": '"127.0.0.1"',
    }
    offline |= {"network.proxy.http_port": 9, "network.proxy.ssl_port": 9, "marionette.port": port}
    (folder / "user.js").write_text(
        "".join(f'user_pref("{name}", {value});\n' for name, value in offline.items())
    )
    line = [binary, "--headless", "--marionette", "--window-size=1366,768", "--profile", folder]
    with subprocess.Popen(line, stderr=subprocess.DEVNULL, env=os.environ | {"HOME": str(folder)}) as process:
        try:
            client = Marionette("127.0.0.1", port)
            client.start_session()
            yield client.navigate, lambda script: client.execute_script(script, sandbox=None)
            client.delete_session()
        finally:
            process.terminate()


@contextmanager
def webkit(folder):
    driver = needs(shutil.which("WebKitWebDriver"), "Debian's webkit2gtk-driver")
    screen = needs(shutil.which("Xvfb"), "Xvfb")
    from selenium import webdriver

    options = webdriver.WebKitGTKOptions()
    options.binary_location = needs(
        next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None), "MiniBrowser"
    )
    options.add_argument("--automation")
    line = [screen, "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as display:
        try:
            environment = os.environ | {
                "DISPLAY": f":{display.stdout.readline().strip()}",
                "HOME": str(folder),
            }
            with webdriver.WebKitGTK(options, webdriver.WebKitGTKService(driver, env=environment)) as client:
                yield client.get, client.execute_script
        finally:
            display.terminate()


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_a_walk_through_each_tab(engine, server, tmp_path):
    with engine(tmp_path) as (go, run):

        def wait(condition):
            deadline = time.monotonic() + 90
            while not run(f"{PAGE_VIEW} try {{ return Boolean({condition}); }} catch {{ return false; }}"):
                assert time.monotonic() < deadline, f"{condition}: {run(STATE)}"
                time.sleep(0.1)

        go(f"{server.url}?{SMALL}")
        run("window.errors = []; addEventListener('error', ({ message }) => window.errors.push(message));")
        wait("final && status.outcome === 'collapses' && transport.position > 1 && data('g')")
        for amplitude, outcome in (("0.001", "disperses"), ("0.004", "collapses")):
            run(f"""{PAGE_VIEW} const slider = lab.querySelector("[data-control=amplitude] [type=range]");
                slider.value = {amplitude}; slider.dispatchEvent(new Event("input"));""")
            wait(f"final && status.outcome === '{outcome}'")
        for name, drawn in DRAWN.items():
            run(f"{PAGE_VIEW} lab.querySelector('[data-opens={name}]').click();")
            wait(f"lab.querySelector('#tab-{name} [role=status]').textContent.startsWith('Done.') && {drawn}")
        assert [error for error in run("return window.errors;") if "ResizeObserver" not in error] == []

"""Slow links and log-ins."""

import math
import sys
from contextlib import closing

import numpy as np
from playwright.sync_api import expect

from collapse_lab import solver
from tests.support.browser import Tab
from tests.support.links import write_link
from tests.support.proxy import SlowLink
from tests.support.server import free_port, serving

COMMAND = [sys.executable, "-m", "collapse_lab.app.cli", "serve"]
SECRETS = {"PANEL_BASIC_AUTH": "the class password", "PANEL_COOKIE_SECRET": "only for this test"}


def log_in(tab):
    tab.field("Your name").fill("anyone")
    tab.type("Password", SECRETS["PANEL_BASIC_AUTH"])


def test_a_slow_link_loses_neither_a_download_nor_an_upload(browser, tmp_path):
    with (
        closing(SlowLink(port := free_port())) as link,
        serving("--allow-websocket-origin", f"localhost:{link.port}", port=port),
    ):
        down, up = (Tab(browser, f"http://localhost:{link.port}/app?preset=example1&t=1") for _ in range(2))
        for tab, summary in ((down, "Save and open"), (up, "Initial data and boundary")):
            tab.wait("exact")
            tab.unfold(summary)
        r = np.linspace(0, 8, 15_000)
        np.savetxt(tmp_path / "table.txt", np.column_stack([r, 0.2 * np.cos(r)]))
        link.bits_per_second = 0.4e6
        up.upload("Upload a table…", tmp_path / "table.txt")
        with down.page.expect_download() as download:
            down.button("Run (HDF5)").click()
            down.page.wait_for_timeout(500)
            down.type("Amplitude A", "0.3")
            for tab in (down, up):
                expect(tab.page.get_by_text("The link may be slow")).to_be_visible()
            down.page.wait_for_timeout(3000)  # well past any patience
            link.bits_per_second = math.inf
        assert solver.load(download.value.path()).problem == solver.preset()
        down.wait("data('u_tilde').y[0] > -0.31 && final")
        up.wait("data('u_tilde').x.at(-1) === 8")
        for tab in (down, up):
            expect(tab.page.locator("#lost")).to_be_hidden()
            tab.close()


def test_a_table_survives_the_log_in_and_a_new_cookie_secret(browser, tmp_path):
    r = np.linspace(0, 8, 50)
    link = write_link(solver.preset(table=solver.Table(r, 0.2 * np.cos(r))), t=7)
    shows_table = "status.t == 7 && data('u_tilde').x.at(-1) === 8"
    with serving(command=COMMAND, **SECRETS) as server:
        tab = Tab(browser, server.url + link, wait=False)
        log_in(tab)
        tab.wait(shows_table)
    with serving(command=COMMAND, port=server.port, **SECRETS | {"PANEL_COOKIE_SECRET": "another"}):
        log_in(tab)
        tab.wait(shows_table)
        assert tab.outside_requests() == []

        (tmp_path / "course.html").write_text(f'<iframe src="{server.url}?show=disc"></iframe>')
        course = Tab(browser, (tmp_path / "course.html").as_uri(), wait=False)
        expect(course.page.frame_locator("iframe").get_by_text("in a frame on another site")).to_be_visible()
    for each in (tab, course):
        each.close()

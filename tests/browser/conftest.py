import os

import pytest
from playwright.sync_api import expect

from tests.support.browser import Tab, chromium, find_chromium
from tests.support.programs import needs
from tests.support.server import free_port, serving

expect.set_options(timeout=int(os.environ.get("PATIENCE_MS", 60_000)))


@pytest.fixture(scope="session")
def browser():
    executable = find_chromium("chromium-headless-shell")  # the same engine, and no window to build for a tab
    needs(executable, "Chromium: install it, or name it in the variable CHROMIUM")
    with chromium(executable) as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def second_server(server):
    """With threads, as the index, and for the first one's pages too. Its tests are of the group "second"."""
    port = free_port()
    origins = [f"--allow-websocket-origin=localhost:{each}" for each in (port, server.port)]
    with serving("--num-threads", "4", "--index", "app", *origins, port=port) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens the page. A test fails if it causes an error anywhere, or a request to anywhere else."""
    tabs, logged = [], len(server.log.read_text())

    def open_tab(query="preset=example1", **options):
        tabs.append(Tab(browser, f"{server.url}?{query}", **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.close()
    assert "Traceback" not in (log := server.log.read_text()[logged:]), log
    assert [error for tab in tabs for error in tab.errors] == []
    assert [url for tab in tabs for url in tab.outside_requests()] == []

"""The server's own life: limits, failures, closed tabs, signals, and an installed copy."""

import shutil
import signal
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from benchmarks.browser import Tab
from benchmarks.server import ROOT, serving

FAULTY = """
import sys
from app import cli, live_run

healthy = live_run.watched_snapshots
live_run.watched_snapshots = lambda problem, *rest: 1 / 0 if problem.degree == 2 else healthy(problem, *rest)
cli.main(["serve", *sys.argv[1:]])
"""


def test_a_failing_worker_and_the_hosts_limits_are_shown_and_the_page_goes_on(browser):
    with serving(command=[sys.executable, "-c", FAULTY], COLLAPSE_LAB_MAX_CELLS="700") as server:
        tab = Tab(browser, f"{server.url}?degree=2")
        expect(tab.page.get_by_text("Something failed (ZeroDivisionError")).to_be_visible()
        tab.type("Degree k", "3")
        tab.wait("status.t > 0.5")
        expect(tab.page.get_by_text("Something failed")).to_be_hidden()
        tab.type("Cells N", "750")
        expect(tab.page.get_by_text("from 1 to 700")).to_be_visible()
        tab.close()


def test_a_page_from_one_process_works_offline_with_the_socket_of_another(browser, server):
    """As happens at random under --num-procs."""
    origin = f"localhost:{server.port}"
    with serving("--allow-websocket-origin", origin) as other, browser.new_context() as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.add_init_script(f"""WebSocket = class extends WebSocket {{
            constructor(url, protocols) {{ super(url.replace("{server.port}", "{other.port}"), protocols); }}
        }}""")
        page.goto(server.url)
        page.wait_for_function("window.collapseReadouts?.status?.t > 0.5", timeout=90_000)
        assert [url for url in requests if url.startswith("http") and origin not in url] == []


def test_a_study_does_not_outlive_its_tab(visit, server):
    tab = visit("tab=convergence&error-time=2000&cells=6400")
    expect(tab.page.get_by_text("Computing…")).to_be_visible()
    tab.close()
    for _ in range(20):
        before = server.cpu_seconds()
        time.sleep(0.5)
        if idle := server.cpu_seconds() - before < 0.05:
            break
    assert idle


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_busy_server_and_the_page_says_so(browser, stop):
    with serving() as server:
        tab = Tab(browser, f"{server.url}?tab=map&grid=32")
        tab.wait("model('disperses').data.left.length")
        server.process.send_signal(stop)
        server.process.wait(timeout=15)  # the study alone would take a minute
        expect(tab.page.get_by_text("The connection to the server is lost")).to_be_visible()
        assert "Traceback" not in server.log.read_text()
        tab.close()


def test_an_installed_copy_compiles_says_so_and_serves_the_page(browser, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "*venv", "*.egg-info")
    )
    install = [
        "install",
        "--quiet",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--target",
        site,
        source,
    ]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    command = [sys.executable, str(site / "bin" / "collapse-lab"), "serve"]
    with serving(command=command, folder=tmp_path, PYTHONPATH=str(site)) as server:
        tab = Tab(browser, f"{server.url}?lesson=plots&step=3")
        expect(tab.page.get_by_text("Compiling the solver")).to_be_visible()
        tab.wait("status.t > 0.5")
        assert "Compiling the solver" in server.log.read_text() and tab.errors == []
        tab.close()

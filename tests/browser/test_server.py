"""The server's own life: limits, failures, closed tabs, signals, and an installed copy."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.browser import LONG_WORK_MS, Tab
from tests.support.page import wait_for
from tests.support.server import PANEL_SERVE, ROOT, free_port, serving

# Or the compiling could be over before the browser has started.
HELD_COMPILER = """
import pathlib, sys, time
while "compile_time_loop" in sys.orig_argv[-1] and not pathlib.Path(__file__).with_name("seen").exists():
    time.sleep(0.1)
"""
FAULTY = """
import sys
from collapse_lab.app import cli
from collapse_lab.app.answers import run

healthy = run.paced_batches
run.paced_batches = lambda problem, *rest: 1 / 0 if problem.degree == 2 else healthy(problem, *rest)
cli.main(["serve", *sys.argv[1:]])
"""


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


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


@pytest.mark.xdist_group("second")
def test_a_page_from_one_process_works_offline_with_the_socket_of_another(visit, server, second_server):
    """As happens at random under --num-procs."""
    redirect = f"""WebSocket = class extends WebSocket {{
        constructor(url, more) {{ super(url.replace("{server.port}", "{second_server.port}"), more); }}
    }}"""
    visit("", script=redirect).wait("status.t > 0.5")


def test_a_study_does_not_outlive_its_tab(visit, server):
    tab = visit("tab=convergence&error-time=2000&cells=6400")
    expect(tab.page.locator("#tab-convergence").get_by_text("Computing…")).to_be_visible()
    tab.close()
    for _ in range(20):
        before = server.cpu_seconds()
        time.sleep(0.5)
        if idle := server.cpu_seconds() - before < 0.05:
            break
    assert idle


@pytest.mark.parametrize(
    ("stop", "options"), [(signal.SIGINT, ()), (signal.SIGTERM, ()), (signal.SIGTERM, ("--num-procs", "2"))]
)
def test_a_signal_stops_a_busy_server_and_the_page_says_so(browser, stop, options):
    with serving(*options) as server:
        tab = Tab(browser, f"{server.url}?tab=map&grid=32")
        tab.wait("data('fates', 'disperses')")
        family = server.family()
        server.process.send_signal(stop)
        psutil.wait_procs(family, timeout=10)  # the study alone would take a minute
        assert not any(map(is_alive, family))
        expect(tab.page.get_by_text("The connection to the server is lost")).to_be_visible()
        assert "Traceback" not in server.log.read_text()
        tab.close()


def test_the_page_plays_on_without_its_server_and_reconnects_with_the_same_state(browser):
    with serving() as server:
        tab = Tab(browser, f"{server.url}?preset=dispersal&adaptive=1&steepness=0.7&speed=0.25", plays=True)
        tab.wait("final && location.search.includes('t-end')")
    lost = tab.page.get_by_text("The connection to the server is lost")
    expect(lost).to_be_visible()
    tab.wait(f"transport.playing && transport.position > {tab.get('transport.position') + 0.3}")
    tab.field("Time").fill("500")
    tab.type("Amplitude A", "0.004")
    with serving(port=server.port):
        expect(lost).to_be_hidden()
        tab.wait("exact && status.outcome === 'collapses' && status.t == 30")
        tab.wait("location.search.includes('amplitude=0.004&steepness=0.7&')")
    tab.close()


def test_an_installed_copy_compiles_says_so_and_serves_the_page(browser, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "*venv", "node_modules", "*.egg-info"),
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
    (site / "sitecustomize.py").write_text(HELD_COMPILER)
    command = [sys.executable, str(site / "bin" / "collapse-lab"), "serve"]
    with serving(command=command, folder=tmp_path, PYTHONPATH=str(site)) as server:
        tab = Tab(browser, f"{server.url}?lesson=plots&step=3", wait=False)
        banner = tab.page.locator("#compiling", has_text="Compiling the solver")
        expect(banner.locator("progress")).to_be_visible()
        tab.wait("status.t == 0 && status.mass > 0 && data('g')")  # the data need no compiler
        (site / "seen").touch()
        tab.page.set_default_timeout(LONG_WORK_MS)
        tab.wait("status.t > 0.5")
        assert "Compiling the solver" in server.log.read_text() and tab.errors == []
        tab.close()


def test_a_bad_limit_gives_one_message_however_many_processes_there_are():
    line = [*PANEL_SERVE, "--address", "127.0.0.1", "--port", str(free_port()), "--num-procs", "2"]
    environment = os.environ | {"COLLAPSE_LAB_MAX_CELLS": "5"}
    ended = subprocess.run(line, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 1 and ended.stderr.count("COLLAPSE_LAB_MAX_CELLS must be") == 1
    assert "Traceback" not in ended.stderr


@pytest.mark.xdist_group("second")
def test_the_app_can_be_the_index(browser, second_server):
    tab = Tab(browser, f"http://localhost:{second_server.port}/?preset=dispersal")
    tab.wait("final && status.outcome === 'disperses'")
    assert tab.errors == tab.outside_requests() == []
    tab.close()


def test_no_process_outlives_its_parent_when_their_output_goes_with_it():
    line = [*PANEL_SERVE, "--address", "127.0.0.1", "--port", str(free_port()), "--num-procs", "2"]
    environment = os.environ | {"PYTHONUNBUFFERED": "1"}
    with psutil.Popen(
        line, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as parent:
        started = (words for words in parent.stdout if b"server with process id" in words)
        assert next(started) != next(started)
        children = parent.children()
        parent.stdout.close()
        parent.terminate()
    try:
        assert wait_for(lambda: not any(map(is_alive, children)))
    finally:
        for child in filter(is_alive, children):
            child.kill()

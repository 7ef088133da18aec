import gc
import json
import os
import shlex
import signal
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import settings

# Before the lab reads them. What an earlier test has left in a store would hide what a later one is about.
os.environ |= {"COLLAPSE_LAB_STORE_MB": "0", "COLLAPSE_LAB_AHEAD": "0"}

from collapse_lab import solver
from collapse_lab.app.answers.cache import ANSWERS
from collapse_lab.app.answers.store import STORE
from collapse_lab.app.cli import main
from collapse_lab.app.server.pools import POOLS
from collapse_lab.app.server.startup import compile_the_rest
from collapse_lab.app.visit.visit import Visit

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Once, before any worker, server or command starts and would compile for itself."""
    compile_the_rest()
    import_module("collapse_lab.app.lab")  # which renders the figures
    # A shell's background jobs ignore Ctrl+C, and so would the servers that the tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)  # before -m chooses among them
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker("browser")
            if not item.get_closest_marker("smoke"):
                item.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # or each collection would walk through all the libraries


@pytest.fixture(scope="session")
def data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def reference(data):
    """Independently computed values; the file states the method of each."""
    return json.loads((data / "reference.json").read_text())


@pytest.fixture(scope="session")
def experiment():
    """The whole threshold experiment for a problem, computed once for all tests."""
    return cache(lambda problem: list(solver.find_threshold(solver.for_study(problem), scaling=True))[-1])


@pytest.fixture
def store(tmp_path, monkeypatch):
    """An empty one, for this process and those that it starts, and nothing in memory."""
    # Whatever an earlier test has left running would write into it.
    for visit in [each for each in gc.get_objects() if type(each) is Visit]:
        visit.close()
    for job in [job for pool in POOLS for job in [*pool.jobs]]:
        job.abandoned = True
    for name, value in {"folder": tmp_path / "store", "max_bytes": 10**8, "failure": None}.items():
        monkeypatch.setattr(STORE, name, value)
    monkeypatch.setattr(ANSWERS, "_answers", {})
    monkeypatch.setenv("COLLAPSE_LAB_STORE", str(STORE.folder))
    monkeypatch.setenv("COLLAPSE_LAB_STORE_MB", "100")
    return STORE


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and returns its exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            code = main(shlex.split(line))
        except SystemExit as ending:
            code = ending.code
        return (code, *capsys.readouterr())

    return run

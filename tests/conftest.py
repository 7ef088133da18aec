import json
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings

import solver
from solver.compilation import warm_up

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Once, before any server or command starts and would compile for itself."""
    warm_up()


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

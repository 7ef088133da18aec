"""The controls, the address, a lab's Parameters, the numbers and saved files agree, whatever a visitor does.

WALK_SEEDS and WALK_STEPS ask for longer walks. With an odd seed the replies are delayed, and the visitor
does not always wait for them.
"""

import json
import os
import sys

import pytest

from tests.support.browser import Tab
from tests.support.planned_site import planned_files
from tests.support.server import serving
from tests.support.static_host import hosting
from tests.support.walk import scripts, steps
from tests.support.walk.walk import Walk

SEEDS, STEPS = range(int(os.environ.get("WALK_SEEDS", 2))), int(os.environ.get("WALK_STEPS", 30))


@pytest.fixture(scope="module")
def on_server(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("walk")
    (folder / "app.py").write_text(scripts.LAB_APP)
    command, parameters = (
        (sys.executable, "-m", "panel", "serve", str(folder / "app.py")),
        folder / "lab.json",
    )
    with serving(command=command, PARAMETERS=str(parameters)) as server:
        yield server.url, lambda: json.loads(parameters.read_text())
        assert "Traceback" not in (log := server.log.read_text()), log


@pytest.fixture(scope="module")
def on_site():
    with hosting(planned_files(steps.PRESETS, steps.LESSONS)) as host:
        yield host.url, lambda: None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("place", ["on_server", "on_site"])
def test_a_random_walk_finds_no_disagreement(place, seed, browser, request, tmp_path):
    (url, parameters), is_delayed = request.getfixturevalue(place), seed % 2 == 1
    script = scripts.strict_messages() + (scripts.delays(seed) if is_delayed else "")
    tab = Tab(browser, f"{url}?preset=shell", script=script, plays=seed % 4 == 2)
    try:
        Walk(tab, seed, parameters, tmp_path, hasty=is_delayed).go(STEPS)
        assert tab.errors == []
    finally:
        tab.close()

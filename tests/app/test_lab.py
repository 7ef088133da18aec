"""The component from Python, with no browser."""

import asyncio
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import panel as pn
import pytest
from bokeh.embed import json_item
from bokeh.models import Slider
from tornado.websocket import WebSocketClosedError

from collapse_lab import Lab, Plot, solver
from collapse_lab.app.answers.frames import batch
from collapse_lab.app.state.parameters import PROBLEM_NAMES
from collapse_lab.app.state.view import DEFAULTS
from collapse_lab.solver.runs import StageTracker


def finished(lab):
    deadline = time.monotonic() + 60
    while lab.recording is None:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return lab.recording


def test_settings_and_problem_follow_each_other_and_the_run_follows_both():
    lab, seen = Lab(preset="example3", amplitude=0.003, t_end=5), []
    assert lab.problem == solver.preset("example3", amplitude=0.003, t_end=5) == finished(lab).problem
    lab.param.watch(lambda event: seen.append(event.new), "recording")
    lab.amplitude = 0.002
    assert finished(lab).snapshots[-1].mass == solver.solve(lab.problem).mass and seen[0] is None
    lab.preset = "example2"
    assert (lab.profile, lab.center, lab.problem) == ("tanh", 6, solver.preset("example2"))
    lab.problem = solver.preset("shell", t_end=1)
    assert (lab.preset, lab.open, lab.t_end) == ("shell", True, 1) and finished(lab).problem.open
    lab.formula = "0.1 exp(-(r - 4)^2)"
    assert (lab.profile, lab.amplitude, lab.preset) == ("formula", 1, None)


@pytest.mark.parametrize(
    "bad",
    [
        {"degree": 9},
        {"amplitude": "x"},
        {"amplitude": 1e9},
        {"formula": "exp("},
        {"inflow": 0.1},
        {"field": "psi"},
    ],
)
def test_a_bad_value_raises_the_solvers_error_and_changes_nothing(bad):
    lab, seen = Lab(t_end=1), []
    before = {name: getattr(lab, name) for name in ("problem", *PROBLEM_NAMES)}
    lab.param.watch(seen.append, list(before))
    with pytest.raises(ValueError) as solvers:
        lab.problem.replace(**bad)
    for attempt in (
        lambda: setattr(lab, *next(iter(bad.items()))),
        lambda: lab.param.update(bad),
        lambda: Lab(**bad),
    ):
        with pytest.raises(ValueError, match=re.escape(str(solvers.value))):
            attempt()
    assert {name: getattr(lab, name) for name in before} == before and seen == []


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"show": ["nothing"]}, "show must be one of"),
        ({"preset": "x"}, "preset must be one of"),
        ({"plots": [3]}, "must be functions"),
        ({"plots": [lambda snapshot, fields: 0] * 2}, "names of their own"),
    ],
)
def test_a_bad_view_is_named(bad, cause):
    with pytest.raises(ValueError, match=cause):
        Lab(**bad)


def test_every_setting_is_declared_with_help_and_makes_a_panel_widget():
    lab = Lab(t_end=1)
    assert all(lab.param[name].doc for name in (*PROBLEM_NAMES, *DEFAULTS))
    slider = pn.widgets.FloatSlider.from_param(lab.param.amplitude)
    assert (slider.start, slider.end, slider.step) == (0, 0.012, 2e-5)
    slider.value = 0.004
    assert lab.problem.amplitude == 0.004
    lab.preset = "dispersal"
    assert slider.value == 0.0015


def test_a_lab_that_is_removed_frees_its_work():
    def jobs():
        return {thread for thread in threading.enumerate() if thread.name == "job"}

    before, page = jobs(), pn.Column(Lab(preset="example1", cells=6400, degree=8, t_end=199))
    page.get_root()
    deadline = time.monotonic() + 30
    for condition, then in ((lambda: jobs() - before, page.clear), (lambda: jobs() <= before, lambda: None)):
        while not condition():
            assert time.monotonic() < deadline, "Panel no longer calls _cleanup"
            time.sleep(0.01)
        then()


def test_a_plots_error_stays_with_that_plot():
    def late(snapshot, fields):
        return fields.g if snapshot.t < 1 else 1 / 0

    snapshots = list(solver.evolve(solver.preset(t_end=2, cells=10), frames=2))
    message = batch(
        snapshots,
        snapshots[0].problem,
        [Plot(late), Plot(lambda s, f: [1, 2], "short")],
        None,
        StageTracker(),
    )
    assert (
        "At t = 1: ZeroDivisionError" in message.errors["late"] and "each of the" in message.errors["short"]
    )
    assert np.isfinite(message.profiles["late"]).sum() == message.points[0]


def test_plot_keeps_the_chosen_backend():
    code = """import holoviews as hv, solver
hv.extension("matplotlib")
solver.preset().plot("g")
print(hv.Store.current_backend)"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "matplotlib"


def test_panel_can_make_a_widget_of_every_setting():
    lab, names = Lab(t_end=1), [*PROBLEM_NAMES, *DEFAULTS]
    assert json_item(pn.Param(lab, parameters=names).get_root())["doc"]["roots"]
    with pytest.raises(ValueError, match="t must be"):
        lab.t = 1e30


def test_a_tab_that_closes_during_a_packet_leaves_no_traceback_but_a_fault_does(caplog):
    async def drop_failed_writes():
        for error in (WebSocketClosedError(), OSError("a fault")):
            asyncio.get_running_loop().create_future().set_exception(error)

    with ThreadPoolExecutor(1) as own_loop:  # Playwright may hold this thread's
        own_loop.submit(asyncio.run, drop_failed_writes()).result()
    assert [type(record.exc_info[1]) for record in caplog.records if record.name == "asyncio"] == [OSError]


def test_panels_cache_tells_problems_and_results_apart():
    solved = []
    mass = pn.cache(lambda problem: solved.append(problem.amplitude) or solver.solve(problem).mass)
    masses = [mass(solver.preset(amplitude=each, t_end=1)) for each in (0.1, 0.2, 0.3, 0.4, 0.1)]
    assert masses == pytest.approx([0.44785, 1.38192, 2.125, 2.47263, 0.44785], abs=1e-5) and len(solved) == 4
    for make, read in (
        (lambda n: solver.solve(solver.preset(t_end=n)), lambda snapshot: snapshot.t),
        (
            lambda n: solver.Recording(solver.evolve(solver.preset(t_end=n), frames=1)),
            lambda r: r.problem.t_end,
        ),
        (lambda n: solver.Table(range(6), [n] * 6), lambda table: table.u_tilde[0]),
        (lambda n: solver.preset(table=solver.Table(range(6), [n] * 6)), lambda p: p.table.u_tilde[0]),
        (lambda n: solver.preset(inflow=lambda t: n), lambda problem: problem.inflow(0)),
    ):
        cached = pn.cache(read)
        assert [cached(make(n)) for n in range(4)] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "reference",
    [lambda s: s, lambda s: s.param.value, lambda s: pn.bind(lambda x: x, s), lambda s: s.rx() * 1],
)
def test_a_reference_is_followed_until_a_value_replaces_it(reference):
    slider = pn.widgets.FloatSlider(value=0.004)
    lab = Lab(amplitude=reference(slider), t_end=1)
    assert lab.problem.amplitude == 0.004
    lab.preset = "dispersal"  # as the page's own controls do, this leaves the link alone
    slider.value = 0.002
    assert lab.problem == solver.preset("dispersal", amplitude=0.002)
    lab.amplitude, slider.value = 0.001, 0.005
    assert lab.amplitude == 0.001
    lab.param.update(amplitude=reference(slider), tab=(tab := pn.widgets.TextInput(value="far")))
    tab.value = "map"
    assert (lab.amplitude, lab.tab) == (0.005, "map")
    with pytest.raises(ValueError, match="tab must be"):
        tab.value = "nope"


def test_a_clone_takes_what_it_is_given_and_keeps_the_rest():
    lab = Lab(amplitude=0.005, t_end=1, show=["disc"], height=300, log=True)
    assert lab.clone(preset="cavity").problem == solver.preset("cavity")
    assert lab.clone(problem=solver.preset("example1")).amplitude == 0.45
    assert lab.clone(lesson="fates").problem == solver.preset("dispersal")
    twin = lab.clone(degree=3)
    assert (twin.problem, twin.show, twin.height, twin.log) == (
        lab.problem.replace(degree=3),
        ["disc"],
        300,
        True,
    )
    twin.amplitude = 0.001
    assert lab.amplitude == 0.005


@pytest.mark.parametrize(
    "bad",
    [{"tab": "nope"}, {"nope": 1}, {"t_end": 1e9}, {"lesson": "nope"}, {"height": "tall"}, {"recording": 3}],
)
def test_an_update_is_all_or_nothing(bad):
    lab, seen = Lab(t_end=1), []
    slider = pn.widgets.FloatSlider.from_param(lab.param.amplitude)
    lab.param.watch(
        lambda *events: seen.extend(each.name for each in events), ["amplitude", "problem", "log"]
    )
    with pytest.raises(ValueError):
        lab.param.update(amplitude=0.006, log=True, **bad)
    lab.speed = 2
    assert (lab.amplitude, lab.problem.amplitude, slider.value, lab.log, seen) == (
        0.003,
        0.003,
        0.003,
        False,
        [],
    )


def test_watchers_see_a_whole_state_and_an_update_can_be_undone():
    lab, seen = Lab(t_end=1), []
    lab.param.watch(lambda event: seen.append(lab.problem.amplitude), "amplitude")
    with lab.param.update(preset="example1", log=True):
        assert lab.profile == "tanh"
    lab.param.trigger("amplitude")
    assert seen == [0.45, 0.003, 0.003] and (lab.problem, lab.log) == (solver.preset("shell", t_end=1), False)


def test_a_recording_is_shown_and_not_computed_again():
    run = solver.Recording(solver.evolve(solver.preset(cells=17, t_end=2), frames=4))
    lab = Lab(recording=run)
    assert lab.recording is run and lab.problem == run.problem
    while not (shown := lab._visit.collapse.recording(finished=True)):
        time.sleep(0.01)
    assert shown.snapshots == run.snapshots
    lab.amplitude = 0.1
    assert finished(lab).problem.amplitude == 0.1
    lab.recording = run
    assert lab.amplitude == 0.45


def test_no_argument_is_ignored_in_silence():
    run = solver.Recording(solver.evolve(solver.preset(t_end=0)))
    for given, name in (
        ({"problem": run.problem, "preset": "shell"}, "preset"),
        ({"recording": run, "cells": 9}, "recording"),
    ):
        with pytest.warns(UserWarning, match=f"{name}.* has no effect"):
            Lab(**given)
    assert not Lab(digits=3).scaling
    lab = Lab(lesson="fates", step=2, amplitude=0.004, more=False)
    assert (lab.problem, lab.more) == (solver.preset("example3", amplitude=0.004), False)
    lab.step = 3
    assert lab.problem == solver.preset("example2")


def test_show_is_the_parts_and_still_serves(monkeypatch):
    monkeypatch.setattr(pn.io.server, "get_server", lambda panel, **options: (panel, options["port"]))
    lab = Lab(t_end=1, show=["disc"])
    assert lab.show == ["disc"] and Lab(t_end=1).show == () and lab.show(port=1234, open=False) == (lab, 1234)


def test_a_slider_that_panel_makes_shows_the_digits():
    lab = Lab(amplitude=0.004, t_end=1)
    for name in ("amplitude", "steepness"):
        assert pn.panel(lab.param[name]).get_root().select_one({"type": Slider}).format.format == "%.6g"

"""The lab in other people's apps."""

import sys
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

from collapse_lab import solver
from tests.support.browser import Tab
from tests.support.server import ROOT, serving

HOST = """
import panel as pn
from collapse_lab import Lab

def broken(snapshot, fields):
    raise KeyError("<b>oops")

lab = Lab(preset="dispersal", t=7, plots=[broken], show=["u_tilde", "broken", "transport", "status"])
page = pn.Column(lab, sizing_mode="stretch_width")
toggle = pn.widgets.Button(name="Toggle", on_click=lambda event: page.clear() if page else page.append(lab))
later = pn.widgets.Button(name="Later", on_click=lambda event: lab.param.update(t=9))
time = pn.bind("paused at {}".format, lab.param.t)
pn.Column(pn.Row(toggle, later), time, page, sizing_mode="stretch_width").servable()
"""
LAYOUT = """
import panel as pn
from collapse_lab import Lab

box = pn.{}(Lab(show=["history", "status", "amplitude"], width=700), width=800)
append = pn.widgets.Button(name="Append", on_click=lambda event: box.append("a neighbour"))
pn.Column(pn.Row(append, pn.widgets.Button(name="Clear", on_click=lambda event: box.clear())), box).servable()
"""
SERVED = """
import sys, panel as pn
from collapse_lab import Lab
port = int(sys.argv[-1])
lab = lambda: Lab(whole_page=True, preset="cavity", t=9)
pn.serve(lab, address="127.0.0.1", port=port, show=False, websocket_origin=f"localhost:{port}")
"""


@pytest.fixture(scope="module")
def open_app(browser, tmp_path_factory):
    (own := tmp_path_factory.mktemp("apps") / "host.py").write_text(HOST)
    for layout in ("Card", "FlexBox"):
        own.with_stem(layout).write_text(LAYOUT.format(layout))
    command = [
        sys.executable,
        "-m",
        "panel",
        "serve",
        *own.parent.glob("*.py"),
        *ROOT.glob("docs/examples/*.py"),
    ]
    with serving(command=command, folder=own.parent) as server:

        @contextmanager
        def opened(name):
            tab = Tab(browser, f"http://localhost:{server.port}/{name}?mine=1", wait=False)
            yield tab
            assert tab.page.url.endswith("?mine=1") and tab.errors == tab.outside_requests() == []
            assert "Traceback" not in server.log.read_text()
            tab.close()

        yield opened


@pytest.mark.xdist_group("apps")
def test_panels_own_slider_drives_the_lab(open_app):
    with open_app("own_slider") as tab:
        mass = solver.solve(solver.preset("shell")).mass
        expect(tab.page.get_by_text(f"M = {mass:.5f}")).to_be_visible()
        tab.page.locator(".noUi-handle").press("PageDown")
        tab.wait("final && data('history').y[0] < 1")
        expect(tab.page.get_by_text("M = 0.")).to_be_visible()


@pytest.mark.xdist_group("apps")
def test_two_labs_keep_apart(open_app):
    with open_app("side_by_side") as tab:
        fates = tab.page.locator(".fate dd")
        expect(fates).to_contain_text(["disperses", "collapses"])
        tab.field("Amplitude A slider").first.fill("0.008")
        expect(fates).to_contain_text(["mass 3.9", "mass 0.5"])
        tab.button("Restart").last.click()
        tab.button("Pause").last.click()
        expect(tab.field("Amplitude A").last).to_have_value("0.0024")
        assert tab.page.evaluate("document.documentElement.dataset.tab") is None


@pytest.mark.xdist_group("apps")
def test_a_users_plot_plays_and_is_exact_when_paused(open_app):
    with open_app("own_plot") as tab:
        tab.wait("final && data('clock_rate', 'live 1')")
        tab.field("Time").fill("250")
        tab.wait("exact && status.t == 20")
        curve = tab.data("clock_rate")
        fields = next(solver.evolve(solver.preset("shell"), times=[20])).fields(curve["x"])
        np.testing.assert_allclose(curve["y"], np.sqrt(fields.g * fields.g_tilde), rtol=1e-6)
        expect(tab.page.locator("[data-figure=clock_rate] .legend")).to_contain_text("Schwarzschild")


@pytest.mark.xdist_group("apps")
def test_the_time_flows_both_ways_and_a_removed_lab_comes_back(open_app):
    with open_app("host") as tab:
        tab.wait("exact && status.t == 7")
        expect(tab.page.locator("[data-figure=broken] .cover")).to_contain_text("KeyError: '<b>oops'")
        tab.button("Later").click()
        tab.wait("exact && status.t == 9")
        tab.field("Time").fill("500")
        expect(tab.page.get_by_text("paused at 30")).to_be_visible()
        tab.button("Toggle").click()
        tab.wait("!lab && Bokeh.documents.length === 1")
        tab.button("Toggle").click()
        tab.wait("exact && status.t == 30 && data('u_tilde')")


@pytest.mark.xdist_group("apps")
@pytest.mark.parametrize("layout", ["Card", "FlexBox"])
def test_one_copy_runs_however_often_its_parent_changes(open_app, layout):
    with open_app(layout) as tab:
        tab.wait("final && plot('history')")
        for count in range(1, 4):
            tab.button("Append").click()
            expect(tab.page.get_by_text("a neighbour")).to_have_count(count)
        tab.field("Amplitude A slider").fill("0.001")
        tab.wait("final && status.outcome === 'disperses'")
        assert tab.get("Bokeh.documents.filter((each) => each.get_model_by_name('history')).length") == 1
        tab.wait("plot('history').inner_width > 100 && data('history').y[0] < 0.2")
        tab.button("Clear").click()
        tab.wait("!lab && Bokeh.documents.length === 1")


def test_a_whole_page_opens_as_it_was_made_and_outlives_a_restart(browser):
    with serving(command=[sys.executable, "-c", SERVED]) as server:
        address = f"http://localhost:{server.port}/"
        for query, shown in (
            ("?preset=dispersal", "status.outcome === 'disperses' && status.t == 9"),
            ("?degree=4", "location.search.includes('degree=4') && location.search.includes('mirror=1')"),
            ("", "status.bounces !== 'null' && status.t == 9"),
        ):
            tab = Tab(browser, address + query)
            tab.wait(f"final && {shown}")
            query and tab.close()
        tab.field("Preset").select_option("dispersal")
        tab.wait("final && location.search.includes('amplitude=0.0015')")
    expect(lost := tab.page.get_by_text("The connection to the server is lost")).to_be_visible()
    with serving(command=[sys.executable, "-c", SERVED], port=server.port):
        expect(lost).to_be_hidden()
        tab.wait("final && status.outcome === 'disperses'")
    assert tab.outside_requests() == []
    tab.close()

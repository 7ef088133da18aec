"""The lab in other people's apps, and in JupyterLab."""

import sys
from contextlib import contextmanager

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import solver
from tests.support.browser import Tab
from tests.support.server import ROOT, jupyterlab, serving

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
CELLS = [
    """import panel as pn
from collapse_lab import Lab
pn.extension(inline=True)
lab = Lab(show=["disc", "history", "status", "amplitude"])
lab""",
    "lab.amplitude = 0.001",
    "lab.problem.amplitude",
    "lab.problem = lab.problem.replace(adaptive=False, cells=6400, degree=8)",
]


@pytest.fixture(scope="module")
def open_app(browser, tmp_path_factory):
    (own := tmp_path_factory.mktemp("apps") / "host.py").write_text(HOST)
    command = [sys.executable, "-m", "panel", "serve", own, *ROOT.glob("docs/examples/*.py")]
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


def test_in_jupyterlab_without_a_network(browser, tmp_path):
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "lab.ipynb")
    with jupyterlab(tmp_path / "lab.ipynb") as address:
        tab = Tab(browser, address, 1366, 1100, wait=False)
        tab.page.get_by_text("| Idle").wait_for()

        def run(index):
            tab.page.locator(".jp-Cell .cm-content").nth(index).press("Control+Enter")

        run(0)
        tab.wait("final && status.outcome === 'collapses' && data('disc', 'picture')")
        run(1)
        tab.wait("final && status.outcome === 'disperses'")
        tab.field("Amplitude A").clear()
        tab.field("Amplitude A").press_sequentially("1/250\n")
        tab.wait("final && status.outcome === 'collapses'")
        run(2)
        expect(tab.page.locator(".jp-OutputArea-output").last).to_have_text("0.004")
        run(3)
        tab.wait("status.preview === 'true' || !final")
        tab.page.evaluate("void jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        expect(tab.page.get_by_text("Python does not answer")).to_be_visible()
        assert tab.outside_requests() == []
        tab.close()

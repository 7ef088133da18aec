"""The lab in notebooks: JupyterLab by both of Panel's routes, Voilà and marimo."""

import textwrap

import nbformat
import pytest
from playwright.sync_api import expect

from tests.support.browser import Tab
from tests.support.server import jupyterlab, marimo, voila

START = "import time\nimport panel as pn\nfrom collapse_lab import Lab\npn.extension(inline=True{})"
LAB = 'lab = Lab(show=["disc", "history", "status", "amplitude"], height=300)'
COLUMN = """verdict = pn.bind(lambda run: run and f"M = {run.snapshots[-1].mass:.5f}", lab.param.recording)
weaken = pn.widgets.Button(name="Weaken", on_click=lambda event: lab.param.update(amplitude=0.001))
pn.Column(pn.widgets.FloatSlider.from_param(lab.param.amplitude, format="0.00000"), weaken, verdict, lab)"""
# Round values, since Panel's slider sends one that it has had to round back, even seconds later.
LOOP = """for step in range(1, 41):
    lab.amplitude = step / 10_000
    time.sleep(0.05)"""
HEAVY = "lab.problem = lab.problem.replace(adaptive=False, cells=6400, degree=8)"


def notebook(folder, *sources):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "lab.ipynb")
    return folder / "lab.ipynb"


def assert_is_live(tab):
    tab.wait("final && status.outcome === 'collapses' && data('disc', 'picture')")
    expect(tab.page.get_by_text("M = 1.01086")).to_be_visible()
    tab.button("Weaken").click()
    tab.wait("final && status.outcome === 'disperses'")
    expect(tab.page.get_by_text("M = 0.00000")).to_be_visible()
    expect(tab.field("Amplitude A").last).to_have_value("0.001")
    tab.field("Amplitude A").last.clear()
    tab.field("Amplitude A").last.press_sequentially("1/200\n")
    tab.wait("final && status.outcome === 'collapses'")
    expect(tab.page.get_by_text("0.00500").first).to_be_visible()
    expect(tab.page.get_by_text("M = 2.")).to_be_visible()


@pytest.mark.parametrize("options", ["", ", comms='ipywidgets'"], ids=["comms", "ipywidgets"])
def test_in_jupyterlab_without_a_network(browser, tmp_path, options):
    with jupyterlab(notebook(tmp_path, START.format(options), f"{LAB}\nlab", COLUMN, LOOP, HEAVY)) as address:
        tab = Tab(browser, address, 1366, 1800, wait=False)
        tab.page.get_by_text("| Idle").wait_for()

        def run(index):
            tab.page.locator(".jp-Cell .cm-content").nth(index).press("Control+Enter")

        run(0)
        tab.page.wait_for_function("window.Bokeh?.Panel")
        run(1)
        tab.wait("final")
        assert options or tab.outside_requests() == []  # Panel's other parts fetch styles from its CDN
        run(2)  # which shows the lab in a second place
        assert_is_live(tab)
        run(3)
        tab.wait("final && status.fate.includes('mass 1.67')")
        expect(tab.page.get_by_text("0.00400").first).to_be_visible()
        expect(tab.page.get_by_text("M = 1.67")).to_be_visible()
        expect(tab.page.locator(".fate dd")).to_contain_text(["mass 1.67"] * 2)
        assert [error for error in tab.errors if "Failed to load resource" not in error] == []
        run(4)
        tab.wait("!final")
        tab.page.evaluate("void jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        if not options:  # the widget's own output goes with its kernel
            expect(tab.page.get_by_text("Python does not answer").first).to_be_visible()
        tab.close()


@pytest.mark.parametrize("options", [(), ("--preheat_kernel=True",)], ids=["as usual", "preheated"])
def test_in_voila(browser, tmp_path, options):
    with voila(notebook(tmp_path, START.format(""), LAB, COLUMN), *options) as address:
        assert_is_live(tab := Tab(browser, address, wait=False))
        tab.close()


def test_in_marimo(browser, tmp_path):
    cell = textwrap.indent(f"{START.format('')}\n{LAB}\n{COLUMN}\nreturn\n", "    ")
    (tmp_path / "lab.py").write_text(
        f"import marimo\napp = marimo.App()\n@app.cell\ndef _():\n{cell}", "utf-8"
    )
    with marimo(tmp_path / "lab.py") as address:
        assert_is_live(tab := Tab(browser, address, wait=False))
        tab.close()

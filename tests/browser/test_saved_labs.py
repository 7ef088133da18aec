"""A lab that was saved plays without Python."""

import nbclient
import nbconvert
import nbformat
import panel as pn
from playwright.sync_api import expect

from collapse_lab import Lab, solver
from tests.browser.test_hosts import LAB, START, notebook
from tests.support.browser import Tab
from tests.support.server import jupyterlab


def played(browser, path):
    tab = Tab(browser, path.as_uri(), offline=True, plays=True)
    expect(tab.page.get_by_text("This is a recording")).to_be_visible()
    return tab


def converted(path):
    path.with_suffix(".html").write_text(nbconvert.HTMLExporter().from_filename(path)[0], "utf-8")
    return path.with_suffix(".html")


def test_after_save_alone_and_in_a_layout(browser, tmp_path):
    def rate(snapshot, fields):
        return fields.g**0.5

    lab = Lab(plots=[rate], diagram="conformal", pins=(solver.preset("dispersal"),))
    lab.amplitude = 0.004
    lab.save(tmp_path / "lab.html", resources="inline")
    tab = played(browser, tmp_path / "lab.html")
    tab.wait("transport.playing && status.t > 1 && status.fate.includes('mass 1.67') && data('rate')")
    tab.wait("data('conformal', 'singularity') && data('history', 'pin 1')")
    expect(tab.field("Steepness s")).to_be_disabled()
    assert [error for error in tab.errors if "Failed to load resource" not in error] == []  # Panel's styles
    tab.close()

    pn.Column("# Above", Lab(amplitude=0.001, t=5, show=["history"])).save(
        tmp_path / "all.html", resources="inline"
    )
    tab = played(browser, tmp_path / "all.html")
    tab.wait("status.t == 5 && status.outcome === 'disperses' && data('history')")
    tab.close()


def test_in_a_notebook_that_nbconvert_has_run(browser, tmp_path):
    path = notebook(tmp_path, START.format(""), f"{LAB}\nlab", "lab.amplitude = 0.004")
    nbformat.write(nbclient.execute(nbformat.read(path, 4)), path)
    tab = played(browser, converted(path))
    tab.wait("status.t > 1 && status.fate.includes('mass 1.67') && data('history')")
    tab.close()


def test_in_a_notebook_that_was_saved_after_moving_a_slider(browser, tmp_path):
    path = notebook(tmp_path, START.format(""), f"{LAB}\npn.Column(lab)")
    with jupyterlab(path) as address:
        tab = Tab(browser, address, wait=False)
        tab.page.get_by_text("| Idle").wait_for()
        for index, done in enumerate(
            ("window.Bokeh?.Panel", "document.querySelector('[data-collapse-lab]')?.textContent")
        ):
            tab.page.locator(".jp-Cell .cm-content").nth(index).press("Control+Enter")
            tab.page.wait_for_function(done)
        tab.wait("final")
        recording = tab.page.locator("[data-collapse-lab]")
        first = recording.text_content()
        tab.field("Amplitude A slider").fill("0.001")
        tab.page.wait_for_function(
            "(first) => document.querySelector('[data-collapse-lab]').textContent !== first", arg=first
        )
        expect(tab.page.get_by_text("This is a recording")).to_be_hidden()
        tab.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        tab.close()
    tab = played(browser, converted(path))
    tab.wait("status.t > 1 && status.outcome === 'disperses'")
    tab.close()

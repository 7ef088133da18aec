"""Moments of time on the page: the plots, the shape of space, the central field and one's own code."""

import csv
import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from collapse_lab import solver
from collapse_lab.app.plots.moments import shape_at

FORMULA = "0.1 exp(-((r-6)/1.2)^2)"
PULSE = solver.preset(formula=FORMULA, slice="areal", adaptive=True, t_end=20)
LINK = f"formula={FORMULA}&slice=areal&adaptive=1&t-end=20"
SETTLED = "final && lab.querySelector('#tab-collapse').dataset.stale === 'false'"


@pytest.mark.smoke
def test_one_switch_shows_a_moment_and_saves_it(visit, tmp_path):
    tab = visit(f"{LINK}&clock=centre&t=8")
    tab.wait("final")
    tab.unfold("View and compare", "Save and open")
    tab.field("Show a moment of time").check()
    expect(tab.page.locator("#story")).to_contain_text("moving outwards")
    field, lapse = tab.data("u_tilde"), tab.data("g")["y"]
    exact = solver.moment(PULSE, tau=8, radii=field["x"])
    np.testing.assert_allclose(field["y"], exact.u_tilde, atol=5e-3)
    np.testing.assert_allclose(lapse / lapse[0], exact.lapse, atol=5e-3)
    assert (np.diff(tab.data("diagram", "moment")["y"][:50].astype(float)) < 0).all()
    with tab.download(tab.button("Profiles (CSV)"), tmp_path / "moment.csv").open() as file:
        centre = next(csv.DictReader(file))
    assert (float(centre["tau"]), float(centre["u_tilde"])) == pytest.approx((8, exact.u_tilde[0]), abs=2e-3)
    tab.field("Show a moment of time").uncheck()
    tab.wait("!data('diagram', 'moment') && data('u_tilde', 'mesh').x0.length > 0")


def test_what_is_assumed_is_marked_and_the_lapse_collapses(visit):
    tab = visit("preset=shell&moment=1&diagram=conformal&t=6")
    assert 4 < tab.data("u_tilde", "assumed")["left"][0] < 6
    expect(tab.page.get_by_text("Outside the dots, it is assumed.")).to_be_visible()
    tab.field("Time").fill("1000")
    tab.wait("data('g').y[0] < 1e-3 && !data('u_tilde', 'assumed') && status.tau > 14")
    expect(tab.page.locator("#story")).to_contain_text("funnel")
    slice_, horizon = tab.data("conformal", "moment"), tab.data("conformal", "horizon")
    assert slice_["x"][0] == pytest.approx(0, abs=0.01) and slice_["y"][0] > horizon["y"][0]


def test_the_shape_is_the_one_that_is_exported_and_can_be_turned(visit):
    tab = visit("preset=shell&disc=shape&t=26")
    canvas = tab.page.locator("#shape canvas")
    tab.wait(f"{SETTLED} && lab.querySelector('#shape').dataset.sharp === 'true'")
    seen = Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")
    painted = shape_at(solver.preset("shell"), 26, seen.size)
    assert np.abs(np.asarray(seen, float) - painted).mean() < 4 and painted.std() > 30
    canvas.press("ArrowDown")
    tab.wait("location.search.includes('turn=10') && location.search.includes('30')")
    tab.button("Disc").click()
    tab.wait("data('disc', 'picture')")


def test_the_history_can_show_a_stars_breathing(visit):
    tab = visit("preset=star&history=centre")
    tab.wait("final")
    run = solver.Recording(solver.evolve(solver.preset("star"), frames=200)).history
    tab.wait(f"Math.abs(data('central_field').x.at(-1) - {run['tau'][-1]}) < 1e-3")
    curve = tab.data("central_field")
    np.testing.assert_allclose(
        curve["y"], np.interp(curve["x"], run["tau"], run["u_tilde_center"]), atol=1e-4
    )


def test_uploaded_files_get_their_order_and_a_bad_one_its_reason(visit, tmp_path):
    paths = []
    for rows in (200, 50, 100):
        r = np.linspace(0, 10, rows + 1)
        field = solver.moment(PULSE, tau=5, radii=r).field + np.cos(r) / rows**2
        np.savetxt(path := tmp_path / f"n{rows} & more.txt", np.column_stack([r, field]))
        paths.append(path)
    tab = visit(LINK)
    tab.unfold("View and compare")
    tab.button("Check your own code…").click()
    tab.type("Time τ", "5")
    tab.upload("Choose files…", paths)
    expect(tab.page.locator("#own-code .verdict")).to_contain_text("with the order 2.0")
    expect(tab.page.locator("#own-code td:first-child")).to_have_text(
        [f"n{n} & more.txt" for n in (50, 100, 200)]
    )
    assert len(tab.data("own_code", "file 2")["x"]) == 201
    tab.type("Time τ", "soon")
    expect(tab.page.locator("#own-code .verdict")).to_contain_text("τ must be")


def test_data_that_start_from_an_earlier_cone_play_on_both_clocks(visit, tmp_path):
    tab = visit(
        "formula=0.46 exp(-(r/2)^2)&field=phi&slice=areal&adaptive=1&cells=20&t-end=30&diagram=conformal&t=5"
    )
    tab.wait("final && status.outcome === 'collapses' && status.tau < 0 && data('conformal', 'singularity')")
    expect(tab.page.get_by_text("starts from an earlier light cone")).to_be_visible()
    tab.unfold("Save and open")
    assert solver.load(tab.download(tab.button("Run (HDF5)"), tmp_path / "run.h5")).snapshots[0].tau < 0
    tab.field("Clock").select_option("centre")
    tab.wait("Math.abs(transport.end - 1.325) < 0.01 && transport.position === 0")
    expect(tab.page.locator("#story")).to_contain_text("inside the black hole")
    expect(tab.page.locator("#notice")).to_be_hidden()

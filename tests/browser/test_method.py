"""The tab Method: the cells, the sweeps, the theorems, the time step and the errors."""

import csv

import numpy as np
import pytest
from playwright.sync_api import expect

from collapse_lab import solver

COARSE = "preset=example1&degree=1&cells=10&t-end=8&tab=method"


def wait_for_cells(tab, count, t):
    grid = "lab.querySelector('#tab-method .grid').dataset"
    edges = f"data('cell_polynomials', 'edges').x.length === {count + 1}"
    tab.wait(f"{grid}.stale === 'false' && {grid}.t === '{t}' && {edges}")


@pytest.mark.smoke
def test_the_cells_are_the_solvers_and_follow_the_sliders(visit):
    tab = visit(f"{COARSE}&t=3")
    wait_for_cells(tab, 10, 3)
    mean, slope = next(solver.evolve(solver.preset(degree=1, cells=10, t_end=8), times=[3])).coefficients
    ends = tab.data("cell_polynomials", "polynomials")["y"].reshape(10, 3)[:, :2].astype(float)
    np.testing.assert_allclose(ends, np.column_stack([mean - slope, mean + slope]), atol=1e-6)
    np.testing.assert_allclose(tab.data("cell_polynomials", "traces")["y"][:-1], mean - slope, atol=1e-6)
    assert tab.get("plot('cell_polynomials').x_range.end") == 10
    np.testing.assert_allclose(tab.data("cell_error", "radau")["x"], np.arange(10) + 2 / 3, atol=1e-6)

    tab.page.mouse.click(*tab.place("cell_polynomials", 7.5, 1))
    expect(tab.page.get_by_text("Cell 8, from r = 7.000 to 8.000")).to_be_visible()
    np.testing.assert_allclose(
        10 ** tab.data("cell_modes", "bars")["top"], np.abs([mean[7], slope[7]]), rtol=1e-4
    )

    tab.type("Cells N", "25")
    tab.type("Degree k", "0")
    wait_for_cells(tab, 25, 3)
    tab.wait("data('cell_modes', 'bars').top.length === 1")
    expect(tab.page.locator("#method-readout")).to_contain_text("25 cells and 25 unknowns")


def test_the_time_is_shared_with_the_main_view_and_a_hint_leads_here(visit):
    tab = visit("preset=example1&t-end=8&t=5")
    tab.wait("final")
    expect(tab.button("See the cells")).to_have_count(0)
    tab.type("Cells N", "40")
    tab.button("See the cells").click()
    wait_for_cells(tab, 40, 5)
    tab.finish()
    tab.field("Time of the cells").fill("250")
    wait_for_cells(tab, 40, 2)
    tab.button("Collapse").click()
    tab.wait("exact && transport.position === 2")


def test_playing_goes_through_the_frames_and_an_adaptive_mesh_changes(visit):
    tab = visit("preset=shell&tab=method&speed=4", plays=True)
    first = len(tab.data("cell_polynomials", "edges")["x"])
    tab.wait(f"bar('method-transport').position > 40 && data('cell_polynomials', 'edges').x.length > {first}")
    tab.finish()
    lines = tab.data("cell_history", "edges")
    assert (lines["y0"] > 0).any() and (lines["y1"] < 80).any()


def test_the_sweeps_go_out_and_in_and_out(visit):
    tab = visit(f"{COARSE}&method=sweeps&t=0")
    tab.wait("data('sweep_z', 'traces').x.length === 11")
    for step, name, edges in ((3, "w", [0, 1, 2, 3]), (12, "g", [8, 9, 10]), (21, "z", [0, 1])):
        tab.field("Progress of the sweeps").fill(str(step - 1))
        tab.button("Next cell").click()
        tab.wait(f"String(data('sweep_{name}', 'traces').x) === String({edges})")
    expect(tab.page.get_by_text("Sweep 3: cell 1 takes z")).to_be_visible()


def test_too_long_a_step_is_named_and_can_be_taken_back(visit, tmp_path):
    tab = visit("preset=dispersal&degree=2&cells=80&t-end=12&tab=method&method=theorems")
    tab.finish()
    assert tab.data("stability_budget", "margin")["y"].min() > 0
    with tab.download(tab.button("CSV"), tmp_path / "stability.csv").open() as file:
        assert list(next(csv.DictReader(file))) == ["t", *solver.solve(solver.preset(t_end=0)).stability]
    tab.page.locator("#step-share input").fill("1.5")
    expect(tab.page.get_by_text("is 1.5 times the stable step").filter(visible=True)).to_be_visible()
    tab.wait(
        "Math.max(...data('mass_and_reference', 'mass').y) > 0.3 && location.search.includes('dt=0.182')"
    )
    tab.button("Let the solver choose the step").click()
    tab.wait("Math.max(...data('mass_and_reference', 'mass').y) < 0.285 && !location.search.includes('dt=')")


def test_the_theorem_is_not_claimed_for_a_charged_field(visit):
    tab = visit("preset=charged&t-end=5&tab=method&method=theorems")
    expect(tab.page.get_by_text("is about a real field without mass or charge")).to_be_visible()
    expect(tab.page.get_by_text("The theorem does not apply to these settings.").first).to_be_visible()


def test_an_old_link_opens_the_orders_with_the_present_mesh_marked(visit):
    tab = visit("tab=convergence&degree=3&cells=100")
    tab.finish()
    expect(tab.button("Convergence")).to_have_attribute("aria-pressed", "true")
    assert tab.data("error_u", "your cells")["x"] == [100]
    np.testing.assert_equal(tab.data("error_u", "your degree"), tab.data("error_u", "line 3"))
    tab.button("Cost").click()
    assert tab.data("error_unknowns", "your cells")["x"] == [400]
    tab.button("Beyond the paper").click()
    tab.field("On").select_option("uneven")
    expect(tab.page.get_by_text("uneven cells against degree 7")).to_be_visible()
    expect(tab.page.get_by_text("2k + 1 (observed; k + 1 is proved)")).to_be_visible()

"""Charge and mass in the page."""

import pytest
from playwright.sync_api import expect


def test_a_charged_shell(visit):
    tab = visit("preset=shell")
    expect(tab.field("Twist κ")).to_have_count(0)
    expect(tab.page.locator("#status .ratio")).to_be_hidden()
    tab.field("Preset").select_option("charged")
    expect(tab.field("Field's charge e")).to_have_value("0.5")
    tab.wait("final && status.fate.includes('Q/M ≈ 0.859')")
    tab.field("Time").press("End")
    tab.wait("exact && status.t == 240 && status.ratio == 0.8594 && data('u_tilde', 'live 2')")
    assert tab.data("history", "charge")["y"][-1] == pytest.approx(2.4335, abs=1e-4)
    assert tab.data("g", "horizon")["x"][0] == pytest.approx(4.279, abs=1e-3)
    tab.button("Penrose").click()
    tab.wait(
        "data('conformal', 'cauchy') && data('conformal', 'computed') && data('conformal', 'singularity')"
    )
    assert tab.data("conformal", "cauchy")["x"][-1] == pytest.approx(
        tab.data("conformal", "singularity")["x"][-1], abs=1e-6
    )

    tab.field("Time").press("Home")
    tab.type("Amplitude A", "0.005")
    tab.wait("final && status.ratio == 1.036 && !data('g', 'would-be')")
    tab.field("At b").select_option("mirror")
    tab.button("Use open space").click()
    expect(tab.field("At b")).to_have_value("open")
    tab.button("Echoes").click()
    expect(tab.button("Take the twist away")).to_be_visible()
    tab.button("Parameter map").click()
    tab.type("Grid", "2")
    tab.field("Shows").select_option("charge")
    tab.wait("plot('fates').right[0].title === 'final |Q|/M' && data('fates', 'collapses').color[0] > 0.1")


def test_a_star(visit):
    tab = visit("preset=star")
    tab.wait("final && status.fate === 'bound: it holds until t = 260 at least'")
    expect(tab.field("Perturbation")).to_have_value("0.03")
    expect(tab.field("Steepness s")).to_have_count(0)
    tab.button("Far away").click()
    expect(tab.button("Open the preset “A falling shell”")).to_be_visible()
    tab.button("Parameter map").click()
    assert tab.data("stars", "stable")["y"][-1] == pytest.approx(0.6330009, abs=1e-6)
    tab.field("Amplitude A slider").fill("0.2")
    tab.wait("data('stars', 'present').x[0] === 0.2")
    tab.finish()
    tab.page.mouse.click(*tab.place("stars", 0.401, 0.6))
    tab.wait("final && status.outcome === 'collapses' && location.search.includes('amplitude=0.4&')")
    tab.unfold("Initial data and boundary")
    tab.field("Profile").select_option("gaussian")
    tab.wait("final && location.search.includes('gaussian') && !location.search.includes('field-mass')")


def test_a_refused_change_has_a_way_on_and_a_lost_mirror_a_way_back(visit):
    tab = visit("preset=charged")
    tab.field("Given on").select_option("areal")
    expect(tab.page.locator('[data-control="slice"] .error')).to_contain_text("“Given on” must be")
    expect(tab.page.locator('[data-control="slice"] .remedies button')).to_have_count(1)
    tab.button("Take the charge away").click()
    expect(tab.field("Given on")).to_have_value("areal")
    expect(tab.field("Field's charge e")).to_have_value("0")

    tab.field("Preset").select_option("cavity")
    expect(tab.field("At b")).to_have_value("mirror")
    tab.field("Given on").select_option("areal")
    expect(tab.page.locator("#notice")).to_contain_text("“At b” from a mirror to open space")
    tab.field("Given on").select_option("cone")
    tab.button("Change it back").click()
    expect(tab.field("At b")).to_have_value("mirror")
    expect(tab.page.locator("#notice")).to_be_hidden()


def test_a_click_on_the_stable_branch_runs_a_stable_star(visit):
    tab = visit("preset=star&tab=map")
    tab.wait("data('stars', 'stable')")
    tab.finish()
    tab.page.mouse.click(*tab.place("stars", 0.24, 0.63))
    tab.wait("final && status.fate.startsWith('bound')")
    expect(tab.field("Amplitude A")).to_have_value("0.24")


def test_a_potential_is_chosen_drawn_and_read_in_physical_units(visit):
    tab = visit("preset=star&perturbation=0")
    expect(tab.button("V(f)")).to_have_count(0)
    tab.unfold("Initial data and boundary", "Charge, mass and potential", "View and compare")
    tab.field("Interaction").select_option("quartic")
    expect(tab.field("Coupling")).to_have_value("2.5")
    tab.wait("final && status.mass == 0.72283")
    tab.button("V(f)").click()
    assert tab.data("potential", "reached")["right"][0] == pytest.approx(0.1, abs=1e-3)
    f, drawn = (tab.data("potential", "curve")[axis] for axis in "xy")
    assert drawn == pytest.approx(f**2 / 2 + 2.5 * f**4, rel=1e-5)
    tab.type("Particle in eV", "1e-10")
    expect(tab.page.locator("#physical")).to_contain_text("mass = 0.9659 Suns")
    tab.type("Length in km", "10")
    expect(tab.field("Particle in eV")).to_have_value("")
    expect(tab.page.locator("#physical")).to_contain_text("b = 200 km")

    tab.type("Potential V(f)", "1 + f^2")
    expect(tab.page.locator('[data-control="potential"] .error')).to_contain_text("no flat space")
    tab.type("Potential V(f)", "25 f^4")
    tab.type("Length in km", "")
    tab.button("Parameter map").click()
    tab.field("Stars").select_option("radius")
    tab.wait("Math.abs(data('star_radii', 'limit').y[0] - 2.25724) < 1e-5")
    expect(tab.page.locator('[data-figure="stars"]')).to_be_hidden()
    tab.field("Stars").select_option("fates")
    expect(tab.field("Upwards")).to_have_value("perturbation")


def test_a_threshold_of_type_one_and_a_map_of_other_settings(visit):
    tab = visit("preset=star&amplitude=0.4&tab=threshold&vary=perturbation&between=-0.02,0.02&until=400")
    tab.finish()
    expect(tab.field("Perturbation")).to_have_count(0)
    expect(tab.field("Amplitude A")).to_be_visible()
    expect(tab.page.locator("#tab-threshold .findings")).to_contain_text("0.1357")
    expect(tab.page.locator('[data-figure="wiggle"]')).to_be_hidden()
    assert tab.data("lingering", "above")["y"][-1] > 0.6 > 0.3 > tab.data("lingering", "below")["y"][-1]
    points = tab.data("lifetime", "collapses")
    tab.page.mouse.click(*tab.place("lifetime", points["x"][4], points["y"][4]))
    tab.wait("final && status.outcome === 'collapses' && lab.dataset.tab === 'collapse'")

    tab.field("Preset").select_option("shell")
    tab.button("Parameter map").click()
    tab.type("Grid", "2")
    tab.field("Upwards").select_option("center")
    tab.type("Range upwards", "7 8")
    tab.wait("data('even_fates', 'collapses').upwards.join() === '7,8'")
    expect(tab.field("Steepness s")).to_be_visible()

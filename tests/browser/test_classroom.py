"""Links, lessons, a visitor's own data, and taking results away."""

import runpy

import numpy as np
import pytest
from playwright.sync_api import expect

import solver


def upload(tab, label, path):
    with tab.page.expect_file_chooser() as chooser:
        tab.button(label).click()
    chooser.value.set_files(path)


def download(tab, control, path):
    with tab.page.expect_download() as started:
        control.click()
    started.value.save_as(path)
    return path


def test_a_link_restores_the_state_and_names_what_is_bad(visit):
    tab = visit("amplitude=true&steepness=2.0000000000000004&<img>=1&t=4")
    expect(tab.page.locator("#notice")).to_contain_text("amplitude must be")
    expect(tab.page.locator("#notice")).to_contain_text("'<img>' is not a setting")
    tab.button("Dark").click()
    tab.button("Present").click()
    tab.wait("model('g').background_fill_color !== '#ffffff' && location.search.includes('present=1')")
    tab.button("Copy link").click()
    copy = visit(tab.page.evaluate("navigator.clipboard.readText()").partition("?")[2])
    copy.wait("status.t == 4")
    expect(copy.field("Steepness s")).to_have_value("2.0000000000000004")
    expect(copy.page.locator("#notice")).to_be_hidden()
    assert copy.get("g", "renderers[0].glyph.line_width.value") > 4
    assert copy.get("g", "background_fill_color") != "#ffffff"


def test_a_lesson_sets_the_controls_and_is_typeset(visit):
    tab = visit()
    tab.button("Lessons").click()
    expect(tab.page.locator("#lesson .katex").first).to_be_visible()
    tab.wait("!transport.playing && status.t == 0")
    tab.button("Next").click()
    expect(tab.field("Also plot 2m/r and m(r)")).to_be_checked()
    tab.field("Lesson").and_(tab.page.locator("select")).select_option("trust")
    expect(tab.field("Cells N")).to_have_value("20")
    expect(tab.field("Also plot 2m/r and m(r)")).not_to_be_checked()
    tab.wait("location.search.includes('lesson=trust')")


def test_a_lessons_link_opens_with_whole_axes(visit):
    tab = visit("lesson=fates")
    tab.wait("status.t > 0")
    end = tab.readout("transport")["end"]
    assert tab.get("Space-time", "y_range.end") == tab.get("Mₕ", "x_range.end") == end > 1
    assert tab.get("g", "x_range.end") == tab.data("initial")["r"][-1]


def test_formula_and_table(visit, tmp_path):
    tab = visit()
    tab.page.get_by_text("Initial data and end time").click()
    tab.type("Formula for ũ₀(r)", "A sech(r - c")
    expect(tab.page.get_by_text("expected ')', at character 13")).to_be_visible()
    tab.type("Formula for ũ₀(r)", "A sech(r - c)")
    tab.wait("Math.abs(model('initial').data.u_tilde[0] - 0.45 / Math.cosh(5)) < 1e-6")
    expect(tab.field("Steepness s")).to_be_disabled()

    r = np.linspace(0, 8, 15_000)  # large enough to travel in two chunks
    np.savetxt(tmp_path / "table.txt", np.column_stack([r, 0.2 * np.cos(r)])[::-1])
    (tmp_path / "huge.txt").write_bytes(b"0 0\n" * 10_000_000)
    upload(tab, "Upload a table of r and ũ…", tmp_path / "huge.txt")
    expect(tab.page.get_by_text("larger than the limit of 4 MB")).to_be_visible()
    upload(tab, "Upload a table of r and ũ…", tmp_path / "table.txt")
    shows_table = (
        "Math.abs(model('initial').data.u_tilde[0] - 0.2) < 1e-6 && model('live').data.r.at(-1) === 8"
    )
    tab.wait(f"{shows_table} && location.hash.length > 1000")
    tab.page.reload()
    tab.wait(shows_table)


def test_downloads_and_a_saved_run_that_continues(visit, tmp_path, reference):
    tab = visit("t-end=10&t=10")
    tab.wait("status.t == 10")
    tab.page.get_by_text("Save and open").click()
    tab.button("Run (HDF5)").hover()
    expect(tab.page.locator(".bk-Tooltip:visible")).to_have_css("pointer-events", "none")
    saved = download(tab, tab.button("Run (HDF5)"), tmp_path / "run.h5")
    final = solver.load(saved).snapshots[-1]
    assert (
        runpy.run_path(download(tab, tab.button("Python"), tmp_path / "run.py"))["final"].mass == final.mass
    )
    for label, column in [("Profiles (CSV)", "mass_aspect"), ("History (CSV)", "mass")]:
        table = np.genfromtxt(
            download(tab, tab.button(label), tmp_path / "table.csv"), delimiter=",", names=True
        )
        assert table[column][-1] == pytest.approx(final.mass, rel=1e-12)
    tab.page.mouse.move(*tab.place("ũ", 5, 0))
    image = download(tab, tab.page.get_by_title("Save").filter(visible=True).first, tmp_path / "plot.png")
    assert image.read_bytes().startswith(b"\x89PNG")

    other = visit("preset=dispersal")
    other.page.get_by_text("Save and open").click()
    (tmp_path / "cut.h5").write_bytes(saved.read_bytes()[:5000])
    upload(other, "Open a saved run…", tmp_path / "cut.h5")
    expect(other.page.get_by_text("truncated or damaged")).to_be_visible()
    upload(other, "Open a saved run…", saved)
    other.wait("status.t == 10 && status.mass > 2.5")
    other.button("Continue").click()
    other.wait("transport.end === 20")
    other.field("Time").press("End")
    other.wait("status.t == 20")
    expected = reference["examples"]["example1"]["values"][3]["mass"]
    assert other.data("history")["mass"][-1] == pytest.approx(expected, abs=1e-7)

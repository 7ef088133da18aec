"""Links, lessons, a visitor's own data, and taking results away."""

import runpy

import numpy as np
import pytest
from playwright.sync_api import expect

from collapse_lab import solver
from collapse_lab.app.lessons import load_lessons
from collapse_lab.app.state.links import read_link


def test_a_link_restores_the_state_and_names_what_is_bad(visit):
    tab = visit("amplitude=true&steepness=2.0000000000000004&<img>=1&t=4")
    expect(tab.page.locator("#notice")).to_contain_text("amplitude must be")
    expect(tab.page.locator("#notice")).to_contain_text("'<img>' is not a setting")
    tab.button("Dark").click()
    tab.button("Present").click()
    tab.wait("plot('g').background_fill_color !== '#ffffff' && location.search.includes('present=1')")
    tab.button("Share").click()
    tab.button("Copy link").click()
    copy = visit(tab.page.evaluate("navigator.clipboard.readText()").partition("?")[2])
    copy.wait("status.t == 4 && layer('g', 'live').glyph.line_width.value > 3.9")
    copy.field("Steepness s").focus()
    expect(copy.field("Steepness s")).to_have_value("2.0000000000000004")
    expect(copy.page.locator("#notice")).to_be_hidden()
    assert copy.get("plot('g').background_fill_color") != "#ffffff"


def test_a_lesson_sets_the_controls_and_is_typeset(visit):
    tab = visit("")
    tab.unfold("View and compare")
    tab.button("Lessons").click()
    tab.wait(
        "[...lab.querySelectorAll('#gallery img')].filter((each) => each.naturalWidth).length === "
        + str(len(load_lessons()[0]))
    )
    tab.page.get_by_role("button", name="What the plots show").click()
    expect(tab.page.locator("#lesson math").first).to_be_visible()
    tab.wait("!transport.playing && status.t == 0 && status.mass > 2.5")
    tab.button("Next").click()
    expect(tab.field("Also plot 2m/r and m(r)")).to_be_checked()
    tab.field("Lesson").and_(tab.page.locator("select")).select_option("trust")
    expect(tab.field("Cells N")).to_have_value("20")
    expect(tab.field("Also plot 2m/r and m(r)")).not_to_be_checked()
    tab.wait("location.search.includes('lesson=trust')")


def test_a_lessons_link_opens_with_whole_axes(visit):
    tab = visit("lesson=fates", plays=True)
    tab.wait("status.t > 0 && data('g', 'initial')")
    assert (
        tab.get("plot('diagram').y_range.end")
        == tab.get("plot('history').x_range.end")
        == tab.get("transport.end")
        > 1
    )
    assert tab.get("plot('g').x_range.end") == tab.data("g", "initial")["x"][-1]


def test_formula_and_table(visit, tmp_path):
    tab = visit()
    tab.unfold("Initial data and boundary")
    tab.type("Formula in r", "A sech(r - c")
    expect(tab.page.get_by_text("expected ')', at character 13")).to_be_visible()
    tab.type("Formula in r", "A sech(r - c)")
    tab.wait("Math.abs(data('u_tilde', 'initial').y[0] - 0.45 / Math.cosh(5)) < 1e-6")
    expect(tab.field("Steepness s")).to_be_disabled()

    r = np.linspace(0, 8, 15_000)  # large enough to travel in three chunks
    np.savetxt(tmp_path / "table.txt", np.column_stack([r, r, 0.2 * np.cos(r)])[::-1])
    (tmp_path / "huge.txt").write_bytes(b"0 0\n" * 10_000_000)
    tab.upload("Upload a table…", tmp_path / "huge.txt")
    expect(tab.page.get_by_text("larger than the limit of 4 MB")).to_be_visible()
    tab.upload("Upload a table…", tmp_path / "table.txt")
    expect(tab.page.get_by_text("found 3 columns")).to_be_visible()
    tab.type("Columns", "1,3")
    shows_table = "Math.abs(data('u_tilde', 'initial').y[0] - 0.2) < 1e-6 && data('u_tilde').x.at(-1) === 8"
    tab.wait(f"{shows_table} && location.hash.length > 1000")
    expect(tab.page.get_by_text("column 3 as the field")).to_be_visible()
    tab.page.reload()
    tab.wait(shows_table)


def test_drawing_by_mouse_and_by_keyboard(visit):
    tab = visit("preset=dispersal&t-end=130", plays=True)

    def drawn(differs_from):
        tab.wait(f"location.search.includes('drawing=') && location.search !== {differs_from!r} && final")
        return tab.get("location.search")

    tab.unfold("Initial data and boundary")
    tab.field("Profile").select_option("drawing")
    traced = drawn("")
    assert tab.get("status.outcome") == "disperses" and not tab.get("transport.playing")
    tab.page.mouse.move(*tab.place("u_tilde", 10, 0.05))
    tab.page.mouse.down()
    tab.page.mouse.move(*tab.place("u_tilde", 10, 0.45), steps=6)
    tab.page.mouse.up()
    tab.wait("status.outcome === 'collapses' && Math.max(...data('u_tilde').y) > 0.42 && exact")
    tab.wait("Math.max(...new URLSearchParams(location.search).get('drawing').split(' ')) > 0.42")
    stroke = drawn(traced)
    curve = tab.data("u_tilde")
    np.testing.assert_allclose(read_link(stroke).problem.initial_u_tilde(curve["x"]), curve["y"], atol=1e-6)

    tab.page.locator("[data-figure=u_tilde]").press("ArrowLeft")
    tab.page.locator("[data-figure=u_tilde]").press("ArrowDown")
    change = np.subtract(*(read_link(link).problem.drawing for link in (drawn(stroke), stroke)))
    assert change.argmin() == 11 and change.max() <= 0
    tab.page.keyboard.press("Control+z")
    tab.button("Undo").click()
    tab.wait(f"location.search === {traced!r}")


def test_drawing_by_finger(visit):
    tab = visit(
        "drawing=0,0,0,0,0,0,0,0,0&t-end=5&t=0", width=390, height=844, has_touch=True, is_mobile=True
    )
    tab.wait("data('u_tilde', 'points')")
    tab.page.locator("#plot-u_tilde").evaluate("plot => plot.scrollIntoView({ block: 'center' })")
    session = tab.context.new_cdp_session(tab.page)
    for kind, height in [
        ("Start", 0),
        ("Move", 0.1),
        ("Move", 0.2),
        ("Move", 0.3),
        ("Move", 0.4),
        ("End", None),
    ]:
        points = [] if height is None else [dict(zip("xy", tab.place("u_tilde", 5, height), strict=True))]
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    tab.wait("Math.abs(data('u_tilde', 'points').y[4] - 0.4) < 0.03 && status.mass > 0.5")


def test_downloads_and_a_saved_run_that_continues(visit, tmp_path, reference):
    tab = visit("t-end=10&t=10")
    tab.wait("status.t == 10 && final")
    tab.unfold("Save and open")
    saved = tab.download(tab.button("Run (HDF5)"), tmp_path / "run.h5")
    final = solver.load(saved).snapshots[-1]
    assert runpy.run_path(tab.download(tab.button("Python"), tmp_path / "run.py"))["final"].mass == final.mass
    for label, column in [("Profiles (CSV)", "mass_aspect"), ("History (CSV)", "mass")]:
        table = np.genfromtxt(
            tab.download(tab.button(label), tmp_path / "table.csv"), delimiter=",", names=True
        )
        assert table[column][-1] == pytest.approx(final.mass, rel=1e-12)
    tab.page.mouse.move(*tab.place("u_tilde", 5, 0))
    image = tab.download(tab.page.locator("#plot-u_tilde").get_by_title("Save"), tmp_path / "plot.png")
    assert image.read_bytes().startswith(b"\x89PNG")

    other = visit("preset=dispersal")
    other.unfold("Save and open")
    (tmp_path / "cut.h5").write_bytes(saved.read_bytes()[:5000])
    other.upload("Open a saved run…", tmp_path / "cut.h5")
    expect(other.page.get_by_text("truncated or damaged")).to_be_visible()
    other.upload("Open a saved run…", saved)
    other.wait("status.t == 10 && status.mass > 2.5")
    other.button("Continue").click()
    other.wait("transport.end === 20 && final")
    other.field("Time").press("End")
    other.wait("status.t == 20")
    expected = reference["examples"]["example1"]["values"][3]["mass"]
    assert other.data("history")["y"][-1] == pytest.approx(expected, abs=1e-7)


def test_back_returns_to_the_state_before_and_a_drag_is_one_step(visit):
    tab = visit("preset=dispersal&t=5")
    tab.wait("location.search.includes('t-end')")
    tab.field("Preset").select_option("example1")
    tab.wait("location.search.includes('amplitude=0.45&')")
    for value in ("0.3", "0.2"):
        tab.field("Amplitude A slider").fill(value)
        tab.wait(f"location.search.includes('amplitude={value}&')")
    tab.button("Several times").click()
    tab.wait("location.search.includes('tab=times')")
    for state in (
        "lab.dataset.tab === 'collapse'",
        "data('history').y[0] > 2.54",
        "status.t == 5 && status.mass < 0.3",
    ):
        tab.page.go_back()
        tab.wait(f"final && {state}")
    tab.page.go_forward()
    tab.wait("final && data('history').y[0] > 2.54")


def test_numbers_as_people_type_them(visit):
    tab = visit("preset=shell&t=0")
    tab.type("Amplitude A", "0,002")
    tab.type("Steepness s", "1/1.25")
    tab.wait("location.search.includes('amplitude=0.002&steepness=0.8&')")
    tab.type("Cells N", "1,500")
    expect(tab.page.get_by_text("cells is ambiguous")).to_be_visible()


def test_a_number_shows_a_few_digits_in_a_wide_box_and_in_one_that_was_hidden(visit):
    tab = visit("preset=shell&center=8.333333333333334&t=0", width=820, height=1180)
    tab.unfold("Initial data and boundary")
    for label, text in (("Steepness s", "≈0.666667"), ("Center c", "≈8.33333")):
        expect(tab.field(label)).to_have_value(text)


def test_the_future_stays_hidden_until_it_is_played_or_revealed(visit):
    tab = visit("preset=example1&t-end=200&predict=1&t=4&log=1", plays=True)
    warning, last = tab.page.get_by_text("Unresolved from t ="), "data('history').x.at(-1)"
    tab.wait(f"exact && {last} === 4 && status.outcome === 'hidden'")
    assert np.nanmax(tab.data("diagram", "rays")["y"]) == 4 and not tab.get("data('history', 'unresolved')")
    assert tab.get("Number.isNaN(data('diagram', 'picture').image[0][20 * 256])")
    expect(warning).to_be_hidden()
    tab.button("Penrose").click()
    expect(tab.page.locator("#plot-conformal")).to_be_hidden()
    tab.button("Reveal").click()
    tab.wait(f"{last} > 4 && status.outcome === 'unresolved'")
    expect(warning).to_be_visible()

    tab.field("Preset").select_option("shell")
    tab.wait(f"final && transport.playing && status.outcome === 'hidden' && {last} > 2 && {last} < 70")
    tab.field("Time").press("End")
    tab.wait(f"status.outcome === 'collapses' && {last} === 80 && data('conformal', 'singularity')")
    tab.field("Amplitude A slider").fill("0.001")
    tab.wait(f"final && status.outcome === 'hidden' && status.t == 0 && {last} === 0")
    expect(tab.button("Close in on the threshold")).to_be_hidden()


def test_data_on_a_moment_of_time(visit):
    tab = visit("preset=pulse&amplitude=0.002")
    tab.unfold("Initial data and boundary")
    expect(tab.field("Momentum")).to_have_count(0)
    tab.field("Given on").select_option("areal")
    expect(tab.page.get_by_text("had left before the first cone")).to_be_visible()
    expect(tab.field("At b")).to_have_value("open")
    tab.wait("final && status.outcome === 'disperses'")
    tab.type("Momentum", "ingoing")
    tab.wait("final && status.outcome === 'collapses' && location.search.includes('momentum=ingoing')")
    tab.field("Amplitude A slider").press("End")
    expect(tab.page.get_by_text("no light from the centre ever gets out")).to_be_visible()

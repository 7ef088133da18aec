"""Features of the page that once disagreed where they met."""

import numpy as np
import pytest
from playwright.sync_api import expect

from collapse_lab import solver
from tests.support.browser import LONG_WORK_MS, Tab
from tests.support.static_host import hosting
from tests.support.walk.scripts import delays


def saved_table(tab, label, folder):
    return np.genfromtxt(tab.download(tab.button(label), folder / "table.csv"), delimiter=",", names=True)


def test_saved_profiles_are_those_on_screen_on_either_clock(visit, tmp_path):
    tab = visit("preset=shell&amplitude=0.00273&t=20")
    tab.wait("exact")
    tab.field("Clock").select_option("centre")
    tab.unfold("Save and open")
    centre = saved_table(tab, "Profiles (CSV)", tmp_path)[0]
    assert (centre["t"], centre["tau"], centre["u_tilde"]) == pytest.approx((20, 12.39, 0.3244), rel=1e-3)

    tab.wait("data('u_tilde') && transport.end > 16")
    tab.field("Time").fill("990")
    tab.wait("status.t === 'never'")
    expect(tab.page.locator("#status .mass dt")).to_have_text("mass shown")
    cone, (tau, mass) = saved_table(tab, "Profiles (CSV)", tmp_path), tab.get("[status.tau, status.mass]")
    assert np.isnan(cone["t"][0]) and cone["tau"][0] == pytest.approx(float(tau), rel=2e-3)
    assert cone["mass_aspect"][-1] == pytest.approx(float(mass), rel=0.15)


def test_the_centres_clock_goes_on_just_after_the_last_cone(visit):
    # This time is nearer to the run's last cone than to the next frame, which leads on into the hole.
    tau = solver.solve(solver.preset("example3")).tau + 0.008
    tab = visit(f"preset=example3&clock=centre&t={tau}")
    tab.wait("final && transport.end > 12")
    assert tab.get("[status.t, status.tau]") == ["later", f"{tau:.5g}"]


def test_a_file_waits_for_the_real_run(visit, tmp_path):
    tab = visit("preset=example3&cells=1600&degree=5&t-end=60&t=55")
    tab.unfold("Save and open")
    tab.wait("status.preview === 'true'")
    with tab.page.expect_download(timeout=LONG_WORK_MS) as download:
        tab.button("History (CSV)").click()
        expect(tab.page.locator("#task")).to_contain_text("when the run has ended")
        tab.field("Preset").select_option("dispersal")  # the file is for what was on the screen
    history = np.genfromtxt(download.value.path(), delimiter=",", names=True)
    assert history["t"][-1] == 60 and history["mass"][-1] > 3
    expect(tab.page.locator("#task")).to_be_hidden()


def test_a_box_follows_after_a_digit_was_typed_and_deleted(visit):
    tab = visit()
    for key in ("End", "1", "Backspace", "Tab"):
        tab.field("Amplitude A").press(key)
    tab.field("Amplitude A slider").fill("0.3")
    expect(tab.field("Amplitude A")).to_have_value("0.3")


def test_back_across_a_change_of_clock_on_a_slow_link(visit):
    tab = visit("preset=shell&t=20", script=delays(0, longest_ms=600))
    tab.wait("exact && location.search.includes('t-end')")
    tab.field("Clock").select_option("centre")
    tab.field("Time").fill("300")
    tab.wait("location.search.includes('clock=centre') && transport.position < 6")
    tab.page.go_back()
    tab.wait("exact && status.t == 20")
    tab.page.reload()
    tab.wait("exact && status.t == 20 && !location.search.includes('clock')")


def test_a_choice_made_while_going_back_reaches_the_address(visit):
    tab = visit("preset=shell&t=20", script=delays(0, longest_ms=1500))
    tab.wait("exact && location.search.includes('t-end')")
    tab.button("Present").click()
    tab.wait("location.search.includes('present=1')")
    tab.page.go_back()
    tab.button("Dark").click()
    tab.wait("location.search.includes('dark=1') && !location.search.includes('present')")


def test_back_to_a_step_that_was_playing_plays_again_on_a_slow_link(visit):
    tab = visit("preset=shell&speed=0.25", script=delays(0, longest_ms=600), plays=True)
    tab.wait("final && transport.playing && location.search.includes('t-end')")
    tab.unfold("View and compare")
    tab.page.locator("#control-more").check()
    tab.field("Time").fill("500")
    tab.wait("exact && location.search.includes('t=40') && location.search.includes('more=1')")
    tab.page.go_back()
    tab.wait("transport.playing && transport.position < 30")


def test_nothing_tells_a_hidden_future(visit):
    tab = visit("preset=shell&amplitude=0.001")
    slider = tab.field("Amplitude A slider")
    tab.wait("final")
    slider.fill("0.004")
    expect(tab.button("Close in on the threshold")).to_be_visible()
    painted = slider.evaluate("(it) => getComputedStyle(it).backgroundImage")
    tab.unfold("View and compare")
    tab.field("Hide the future").check()
    tab.field("Time").fill("900")
    tab.button("Reveal").click()
    slider.fill("0.003")
    tab.wait("final && status.outcome === 'hidden' && status.t == 0 && location.search.endsWith('&t=0')")
    expect(tab.page.locator("#closing-in")).to_be_hidden()
    assert "230, 159, 0" in painted  # the colour of dispersal
    assert "230, 159, 0" not in slider.evaluate("(it) => getComputedStyle(it).backgroundImage")


def test_a_reload_keeps_the_large_card_the_pins_colours_and_the_end(visit):
    tab = visit(
        "preset=shell&disc=sky&diagram=conformal&speed=4&pin=preset%3Ddispersal&pin=preset%3Dpulse",
        plays=True,
    )
    tab.unfold("View and compare")
    tab.page.locator("#pins button").first.click()
    tab.page.locator("#sky .enlarge").click()
    for written in ("&t=80", "pin-colours=2", "large=1"):  # the address follows each change a moment later
        tab.wait(f"location.search.includes('{written}')")
    tab.page.reload()
    tab.wait("final && status.t == 80 && !transport.playing")
    expect(tab.page.locator("#sky")).to_be_visible()
    expect(tab.page.locator("[data-figure=conformal]")).to_be_hidden()
    tab.page.locator("#sky .enlarge").click()
    tab.wait("data('history', 'pin 2') && !data('history', 'pin 1')")


def test_closing_a_lesson_shows_the_future_again(visit):
    tab = visit("lesson=fates&step=2")
    tab.wait("status.outcome === 'hidden'")
    tab.button("Lessons").click()
    tab.wait("status.outcome === 'collapses' && !location.search.includes('predict')")


def test_no_earlier_result_stands_beside_a_refusal(visit):
    tab = visit("preset=shell&slice=areal&amplitude=0.001&t=5")
    tab.wait("exact && status.mass_error.includes('resolved')")
    tab.type("Amplitude A", "0.05")
    tab.wait("final && status.fate.includes('failed') && status.mass_error === '–' && status.mass === '–'")
    tab = visit("preset=star&tab=echoes")
    expect(tab.page.locator("#tab-echoes .warning.problem")).to_have_count(1)
    expect(tab.page.locator("#zoom-scale")).to_be_hidden()


@pytest.mark.smoke
def test_an_exports_error_goes_and_the_file_opens_as_the_screen_was(visit, browser, tmp_path):
    tab = visit("preset=shell&disc=sky&t=30&pin=preset%3Ddispersal")
    tab.button("Share").click()
    tab.field("Slider’s amplitudes").fill("abc")
    tab.button("Page (HTML)").click()
    expect(tab.page.locator("#share-notice")).to_contain_text("abc")
    tab.field("Slider’s amplitudes").fill("0.001")
    expect(tab.page.locator("#share-notice")).to_be_empty()
    file = Tab(browser, tab.download(tab.button("Page (HTML)"), tmp_path / "run.html").as_uri())
    file.wait(
        "final && status.t == 30 && lab.querySelector('#sky').dataset.t == 30 && data('history', 'pin 1')"
    )
    expect(file.field("Amplitude A")).to_have_value("0.003")
    expect(file.page.locator("#notice")).to_be_hidden()
    file.close()


def test_a_copied_frame_shows_the_open_tab_and_leaves_the_history_alone(visit, browser):
    tab = visit("preset=dispersal&tab=times")
    tab.button("Share").click()
    tab.button("Copy <iframe>").click()
    frame = tab.page.evaluate("navigator.clipboard.readText()").encode()
    with hosting(lambda name: frame) as course:
        outer = Tab(browser, course.url, wait=False)
        inner, steps = outer.page.frame_locator("iframe"), outer.page.evaluate("history.length")
        expect(inner.locator("#tab-times")).to_contain_text("Done.")
        inner.get_by_label("Amplitude A slider").fill("0.0015")
        outer.page.frames[1].wait_for_function("location.search.includes('amplitude=0.0015')")
        assert outer.page.evaluate("history.length") == steps
        outer.close()


def test_opening_a_saved_run_shows_progress(visit, tmp_path):
    problem = solver.preset("example1", cells=400, t_end=2)
    solver.save(tmp_path / "run.h5", solver.Recording([*solver.evolve(problem, frames=300)]))
    tab = visit("preset=dispersal", script=delays(0))
    tab.unfold("Save and open")
    tab.upload("Open a saved run…", tmp_path / "run.h5")
    expect(tab.page.locator("#task")).to_contain_text("Sending the file")
    tab.wait("final && status.t == 2")
    expect(tab.page.locator("#task")).to_be_hidden()

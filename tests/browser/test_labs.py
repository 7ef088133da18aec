import csv

import numpy as np
import pytest
from playwright.sync_api import expect


def downloaded_rows(tab, label, folder):
    with tab.download(tab.button(label), folder / "table.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.smoke
def test_convergence_and_several_times(visit, reference, tmp_path):
    tab = visit("tab=convergence")
    tab.finish()
    np.testing.assert_allclose(
        tab.data("error_g", "degree 3")["y"], reference["convergence"]["error_g"]["3"], rtol=0.02
    )
    assert len(downloaded_rows(tab, "CSV", tmp_path)) == 20
    tab.field("Preset").select_option("example2")
    expect(tab.page.get_by_text("Kink: the constant inflow")).to_be_visible()
    tab.type("At time", "2000")
    tab.button("Cancel").click()
    expect(tab.page.get_by_text("Cancelled.")).to_be_visible()
    tab.button("Start again").click()
    expect(tab.button("Cancel")).to_be_visible()
    # A change and Cancel at once: the study that was about to start must not.
    tab.field("At time").evaluate("""(box) => {
        box.value = "1999";
        box.dispatchEvent(new Event("change"));
        box.getRootNode().querySelector('#tab-convergence .toggle-study').click();
    }""")
    tab.wait("location.search.includes('error-time=1999')")
    tab.page.wait_for_timeout(600)
    expect(tab.page.get_by_text("Cancelled.")).to_be_visible()

    tab.field("Preset").select_option("example3")
    tab.button("Several times").click()
    tab.finish()
    expect(tab.page.get_by_text("t = 60", exact=True).first).to_be_visible()
    assert {row["t"] for row in downloaded_rows(tab, "CSV", tmp_path)} == {"0.0", "20.0", "60.0"}


def test_threshold_lab(visit, tmp_path):
    tab = visit("preset=example3&tab=threshold", plays=True)
    tab.finish()
    findings = tab.page.locator("#tab-threshold .findings")
    for text in ("0.00223346989", "γ from masses0.374", "γ from curvature0.37", "γ from growth0.37396"):
        expect(findings).to_contain_text(text)
    assert (
        2 * len(tab.data("scaling", "collapses")["x"]) == len(tab.data("wiggle", "collapses")["x"]) == 2 * 39
    )
    curvature = tab.data("curvature", "disperses")
    assert np.polyfit(curvature["x"], curvature["y"], 1)[0] == pytest.approx(-2 * 0.374, abs=0.02)
    assert np.ptp(tab.data("echoes", "field")["y"]) == pytest.approx(4.4, abs=0.1)
    stages = {row["stage"] for row in downloaded_rows(tab, "Runs CSV", tmp_path)}
    assert stages == {"search", "accuracy", "scaling", "curvature"}
    assert len(downloaded_rows(tab, "Echoes CSV", tmp_path)) > 100

    runs = tab.data("search", "collapses")
    tab.page.mouse.click(*tab.place("search", runs["x"][-1], runs["y"][-1]))
    expect(tab.field("Adaptive mesh")).to_be_checked()
    tab.field("Amplitude A").focus()
    assert float(tab.field("Amplitude A").input_value()) == runs["value"][-1]
    tab.wait("transport.playing && final && status.outcome === 'collapses'")


def test_threshold_lab_says_when_there_is_none(visit):
    tab = visit("formula=0*r&tab=threshold&digits=3")
    expect(tab.page.get_by_text("No threshold in range")).to_be_visible()


def test_the_zoom_goes_on_for_ever_and_two_families_agree(visit, tmp_path):
    tab = visit("preset=example3&tab=echoes&count=4&tolerance=1e-4&speed=4", plays=True)
    tab.finish()
    expect(tab.page.locator("#tab-echoes .findings")).to_contain_text("4 echoes, by at most")
    tab.wait(
        "zoom.playing && zoom.position > zoom.end + 2 && data('zoom_field').y.some((u) => Math.abs(u) > 1)"
    )
    expect(tab.page.locator("#zoom-scale")).to_contain_text("the last is repeated")
    tab.field("Logarithmic time").fill("900")
    tab.wait("!zoom.playing && zoom.position < zoom.end")
    now, before, rival = (tab.data("zoom_field", layer) for layer in ("live", "before", "rival"))
    np.testing.assert_allclose(before["y"], now["y"], atol=0.03)
    np.testing.assert_allclose(rival["y"], np.interp(rival["x"], now["x"], now["y"]), atol=0.03)
    assert [row["echoes"] for row in downloaded_rows(tab, "CSV", tmp_path)] == ["1", "2", "3", "4"]


def test_far_away(visit, tmp_path):
    tab = visit("preset=example3&amplitude=0.004&tab=far")
    tab.finish()
    for text in ("1.676826", "0.11045", "-0.10489"):
        expect(tab.page.locator("#tab-far .findings")).to_contain_text(text)
    signal = tab.data("signal_log", "signal")
    for name in ("ringdown fit", "tail fit"):
        fit = tab.data("signal_log_log", name)
        np.testing.assert_allclose(
            fit["y"][-5:], np.interp(fit["x"][-5:], signal["x"], signal["y"]), rtol=0.01
        )
    expect(tab.page.locator("[data-figure=signal] .legend li")).to_have_text(
        ["burst", "ringdown", "tail", "fit"]
    )
    assert tab.data("energy", "black hole")["right"][0] == pytest.approx(99.718, abs=0.001)
    assert {"signal", "news", "mass"} <= downloaded_rows(tab, "CSV", tmp_path)[0].keys()


def test_parameter_map(visit, tmp_path):
    tab = visit("preset=example3&tab=map&grid=4", plays=True)
    tab.finish()
    holes = tab.data("fates", "collapses")
    assert (
        0 < len(holes["color"]) == 16 - len(tab.data("fates", "disperses")["left"])
        and holes["color"].min() > 0
    )
    assert len(downloaded_rows(tab, "CSV", tmp_path)) == 16
    tab.page.mouse.click(*tab.place("fates", holes["across"][0], holes["upwards"][0]))
    tab.wait(f"location.search.includes('amplitude={holes['across'][0]}&') && transport.playing")

    tab.button("Parameter map").click()
    tab.field("Run").select_option(index=1)
    tab.button("Open").click()
    expect(tab.field("Amplitude A")).to_have_value("0.0003")
    tab.wait("location.search.includes('steepness=0.49')")
    tab.button("Parameter map").click()
    tab.type("Grid", "32")
    tab.button("Cancel").click()
    expect(tab.page.get_by_text("Cancelled.")).to_be_visible()

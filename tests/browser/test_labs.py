import csv

import numpy as np
import pytest
from playwright.sync_api import expect


def finish(tab):
    expect(tab.page.get_by_text("Done.").filter(visible=True)).to_be_visible(timeout=180_000)


def downloaded_rows(tab, label):
    with tab.page.expect_download() as download:
        tab.button(label).click()
    with download.value.path().open() as file:
        return list(csv.DictReader(file))


def test_convergence_and_several_times(visit, reference):
    tab = visit("tab=convergence")
    finish(tab)
    np.testing.assert_allclose(
        tab.data("error g 3")["error"], reference["convergence"]["error_g"]["3"], rtol=0.02
    )
    assert len(downloaded_rows(tab, "CSV")) == 20
    tab.field("Preset").select_option("example2")
    expect(tab.page.get_by_text("Kink: the constant inflow")).to_be_visible()
    tab.type("At time", "2000")
    tab.button("Cancel").click()
    expect(tab.page.get_by_text("Cancelled.")).to_be_visible()

    tab.field("Preset").select_option("example3")
    tab.button("Several times").click()
    finish(tab)
    expect(tab.page.get_by_text("t = 60", exact=True).first).to_be_visible()
    assert {row["t"] for row in downloaded_rows(tab, "CSV")} == {"0.0", "20.0", "60.0"}


def test_threshold_lab(visit, reference):
    tab = visit("preset=example3&tab=threshold")
    finish(tab)
    findings = tab.page.locator(".findings")
    expect(findings).to_contain_text("0.00223346989")
    expect(findings).to_contain_text("0.374")
    assert len(tab.data("Mass scaling runs")["x"]) == len(tab.data("Wiggle runs")["x"]) == 39
    assert np.ptp(tab.data("echoes")["u_tilde"]) == pytest.approx(4.4, abs=0.1)
    tab.wait("replay.playing && model('replay').data.u_tilde.some((u) => Math.abs(u) > 1)")
    assert {row["stage"] for row in downloaded_rows(tab, "Runs CSV")} == {"search", "accuracy", "scaling"}
    assert len(downloaded_rows(tab, "Echoes CSV")) > 100

    runs = tab.data("Search runs")
    tab.page.mouse.click(*tab.place("Search", runs["x"][-1], runs["y"][-1]))
    expect(tab.field("Adaptive mesh")).to_be_checked()
    chosen = list(runs["amplitude"]).index(tab.field("Amplitude A").input_value())
    assert chosen > len(runs["x"]) - 4
    tab.wait("transport.playing")
    tab.field("Time").press("End")
    tab.wait(f"status.outcome === '{runs['outcome'][chosen]}'")


def test_threshold_lab_says_when_there_is_none(visit):
    tab = visit("formula=0*r&tab=threshold&digits=3")
    expect(tab.page.get_by_text("No threshold in range")).to_be_visible()


def test_parameter_map(visit):
    tab = visit("preset=example3&tab=map&grid=4")
    finish(tab)
    holes = tab.data("collapses")
    assert 0 < len(holes["mass"]) == 16 - len(tab.data("disperses")["mass"]) and holes["mass"].min() > 0
    assert len(downloaded_rows(tab, "CSV")) == 16
    tab.page.mouse.click(*tab.place("Fates", holes["amplitude"][0], holes["steepness"][0]))
    expect(tab.field("Amplitude A")).to_have_value(str(holes["amplitude"][0]))
    tab.wait("transport.playing")

    tab.button("Parameter map").click()
    tab.field("Run").select_option(index=0)
    tab.button("Open").click()
    expect(tab.field("Amplitude A")).to_have_value("0.0003")
    tab.button("Parameter map").click()
    tab.type("Grid", "32")
    tab.button("Cancel").click()
    expect(tab.page.get_by_text("Cancelled.")).to_be_visible()

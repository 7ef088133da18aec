import pytest
from app.controls import TABS
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def violations(tab):
    found = Axe().run(tab.page).response["violations"]
    return [(problem["id"], node["html"][:150]) for problem in found for node in problem["nodes"]]


@pytest.mark.parametrize("look", ["", "&dark=1"])
def test_axe_finds_nothing_on_any_tab(visit, look):
    tab = visit(f"cells=10&degree=1&t=5&digits=2&grid=2&lesson=plots{look}")
    tab.wait("status.t == 5")
    for summary in ("Initial data and end time", "Save and open"):
        tab.page.get_by_text(summary).click()
    for name, label in TABS.items():
        tab.button(label).click()
        if name != "collapse":
            expect(tab.page.locator(f"#tab-{name}").get_by_text("Start again")).to_be_visible()
        assert violations(tab) == [], name


def test_the_first_screen_fits_a_projector_and_works_by_keyboard(visit):
    tab = visit()
    tab.wait("status.t > 0")
    overflows = "element => element.scrollHeight > element.clientHeight"
    assert not any(tab.page.locator(part).evaluate(overflows) for part in ("html", "main", "#controls"))
    for _ in range(30):
        tab.page.keyboard.press("Tab")
        if tab.field("Amplitude A slider").evaluate("element => element.matches(':focus')"):
            break
    tab.page.keyboard.press("ArrowRight")
    tab.wait("location.search.includes('amplitude=0.455&')")


def test_a_phone_shows_a_plot_and_the_sliders_at_once(visit):
    tab = visit(width=390, height=844)
    tab.wait("status.t > 0")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390
    expect(tab.field("Cells N slider")).to_be_in_viewport()
    assert tab.place("ũ", 5, -0.45)[1] < tab.page.locator("#sliders").bounding_box()["y"]

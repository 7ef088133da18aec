import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from collapse_lab.app.state.view import TABS

CLIPPED = "element => element.scrollWidth > element.clientWidth"


def violations(tab):
    found = Axe().run(tab.page).response["violations"]
    return [(problem["id"], node["html"][:150]) for problem in found for node in problem["nodes"]]


def change_theme(tab):
    before = tab.get("lab.dataset.dark")
    tab.button("Dark").click()
    tab.wait(f"lab.dataset.dark !== '{before}'")


def test_axe_finds_nothing_on_any_tab_in_either_theme(visit):
    tab = visit("cells=10&degree=1&t=5&digits=2&grid=2&count=2&rival=none&tolerance=1e-4&lesson=plots")
    tab.wait("status.t == 5")
    tab.unfold("Initial data and boundary", "View and compare", "Save and open")
    for name, label in TABS.items():
        tab.button(label).click()
        if name != "collapse":
            expect(tab.page.locator(f"#tab-{name}").get_by_text("Start again")).to_be_visible()
        assert violations(tab) == [], name
        change_theme(tab)
        assert violations(tab) == [], name
    for _ in range(2):
        tab.button("Share").click()
        assert violations(tab) == []
        tab.button("Close").click()
        change_theme(tab)
    tab.button("Echoes").click()
    tab.wait("data('zoom_field') && !zoom.playing")  # since the system asks for less motion


def test_the_first_screen_fits_a_projector_and_works_by_keyboard(visit):
    tab = visit("")
    tab.wait("final && status.t > 0")
    for name in ("disc", "u_tilde", "g_tilde", "g", "history", "diagram"):
        expect(tab.page.locator(f"#plot-{name}")).to_be_in_viewport(ratio=1)
    overflows = "element => element.scrollHeight > element.clientHeight"
    assert not any(tab.page.locator(part).evaluate(overflows) for part in ("html", "main", "#controls"))
    for _ in range(30):
        tab.page.keyboard.press("Tab")
        if tab.field("Amplitude A slider").evaluate("element => element.matches(':focus')"):
            break
    tab.page.keyboard.press("ArrowRight")
    tab.wait("location.search.includes('amplitude=0.00302&')")


def test_a_phone_shows_a_plot_and_the_sliders_at_once(visit):
    tab = visit("", width=390, height=844)
    tab.wait("status.t > 0")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390
    expect(tab.field("Cells N slider")).to_be_in_viewport()
    disc = tab.page.locator("#plot-disc").bounding_box()
    assert disc["y"] + disc["height"] < tab.page.locator("#sliders").bounding_box()["y"]
    for name in TABS.keys() - {"convergence"}:  # which is a view of the tab Method
        expect(tab.button(TABS[name])).to_be_in_viewport(ratio=1)
    assert not tab.field("Steepness s").evaluate(CLIPPED)


def test_nothing_is_clipped_beside_a_lesson_and_labs_hide_what_they_ignore(visit):
    tab = visit("preset=example2&lesson=fates&step=3&present=1")
    tab.wait("final")
    for part in (tab.page.locator("#status .fate"), tab.page.locator("#status"), tab.field("Steepness s")):
        assert not part.evaluate(CLIPPED)
    tab.field("Steepness s").focus()
    expect(tab.field("Steepness s")).to_have_value("0.19607843137254904")
    tab.button("Parameter map").click()
    for label in ("Degree k", "Cells N", "Adaptive mesh"):
        expect(tab.field(label)).to_have_count(0)


@pytest.mark.parametrize(
    ("width", "height", "plots"),
    [(844, 390, ["disc"]), (820, 1180, ["disc", "u_tilde", "g_tilde", "g"]), (1366, 589, ["disc", "g"])],
)
def test_other_screens_show_plots_and_the_amplitude_together(visit, width, height, plots):
    tab = visit("", width=width, height=height)
    tab.wait("final")
    expect(tab.field("Amplitude A slider")).to_be_in_viewport(ratio=1)
    for name in plots:
        expect(tab.page.locator(f"#plot-{name}")).to_be_in_viewport(ratio=1)
        tab.wait(f"plot('{name}').inner_height >= 110")


def test_the_systems_wishes_hold_unless_the_link_says_otherwise(visit):
    system = {"color_scheme": "dark", "plays": False}
    visit("", **system).wait("final && lab.dataset.dark === '1' && !transport.playing && status.t == 80")
    visit("dark=0&t=3", **system).wait("final && lab.dataset.dark === '0' && status.t == 3")


def test_a_frame_as_narrow_as_a_phones_notebook_clips_no_control(visit):
    tab = visit("preset=shell&show=disc,transport,status,amplitude", width=270, height=420)
    tab.wait("final")
    for part in (".clock", "#status .fate", "[data-control=amplitude] [type=range]"):
        expect(tab.page.locator(part).first).to_be_in_viewport(ratio=1)

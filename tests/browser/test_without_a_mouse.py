"""Zooming, pointing and following a lesson, by keyboard and on a phone."""

import pytest
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 844, "has_touch": True, "is_mobile": True}
WIDTH = "plot('g').x_range.end - plot('g').x_range.start"


def is_in_sight(selector):
    """Whether nothing covers an element near its top or its bottom."""
    return f"""(() => {{
        const it = [...lab.querySelectorAll("{selector}")].find((each) => each.offsetWidth);
        const {{ x, y, width, height }} = it.getBoundingClientRect();
        const topmost = (share) => lab.getRootNode().elementFromPoint(x + width / 2, y + share * height);
        return [0.1, 0.9].every((share) => it.contains(topmost(share)));
    }})()"""


def test_the_keyboard_zooms_points_and_goes_to_a_time(visit):
    tab = visit("preset=shell&diagram=conformal&t=20")
    tab.wait("exact && data('g') && data('conformal', 'picture')")
    profile = tab.page.locator("#plot-g")
    for key in ("ArrowRight", "+", "+"):
        profile.press(key)
    tab.wait(f"Math.abs({WIDTH} - 12 / 1.5 ** 2) < 1e-9")
    tab.wait("Math.abs(data('u_tilde', 'pointer').x[0] - 6.3) < 1e-9")
    expect(tab.page.locator("[data-figure=g] .readout")).to_contain_text("the curve is at")
    profile.press("0")
    tab.wait(f"{WIDTH} === 12")
    tab.page.locator("#plot-history").press("Enter")
    tab.wait("status.t == 40")
    for _ in range(6):
        tab.page.locator("#plot-conformal").press("ArrowLeft")
    tab.wait("data('conformal', 'light')")
    expect(tab.page.locator("[data-figure=conformal] .caption")).to_contain_text("light from here")


def test_two_fingers_zoom_and_a_tap_points(visit):
    tab = visit("preset=shell&t=20&show=g", **PHONE)
    tab.wait("exact && data('g')")
    x, y = tab.place("g", 6, 0.5)
    session = tab.context.new_cdp_session(tab.page)

    def touch(kind, *offsets):
        points = [{"x": x + offset, "y": y, "id": index} for index, offset in enumerate(offsets)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", -30, 30)
    for spread in range(35, 95, 5):
        touch("touchMove", -spread, spread)
    touch("touchEnd")
    tab.wait(f"{WIDTH} < 6 && plot('g').x_range.start < 6 && plot('g').x_range.end > 6")
    start = tab.get("plot('g').x_range.start")
    touch("touchStart", 0)
    for offset in range(10, 90, 10):
        touch("touchMove", offset)
    touch("touchEnd")
    tab.wait(f"plot('g').x_range.start < {start - 0.3}")
    tab.page.touchscreen.tap(x, y)
    expect(tab.page.locator("[data-figure=g] .readout")).to_contain_text("the curve is at")


def test_the_focus_follows_a_lesson(visit):
    tab = visit()
    tab.button("Lessons").press("Enter")
    tab.page.locator(".covers button").first.press("Enter")
    expect(tab.button("Next")).to_be_focused()
    tab.page.keyboard.press("Enter")
    expect(tab.page.locator("#lesson")).to_contain_text("Step 2 of ")


@pytest.mark.parametrize("query", ["lesson=horizon&step=2", "lesson=inside&step=3", "lesson=trust&step=1"])
def test_on_a_phone_a_step_has_its_plot_the_clocks_and_any_warning_in_sight(visit, query):
    tab = visit(query, **PHONE)
    tab.wait("final")
    for selector in ("[data-spotlight]", "#status .tau", "#step-next", *["#warnings"] * ("trust" in query)):
        tab.wait(is_in_sight(selector))

"""The Penrose diagram, the centre's clock and the night sky."""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from collapse_lab import solver
from collapse_lab.solver.studies import sky_at

# Takes the imitation of a graphics card for a real one.
WITH_CARD = """const { getContext } = HTMLCanvasElement.prototype;
HTMLCanvasElement.prototype.getContext = function (kind, options) {
    return getContext.call(this, kind, kind === "webgl2" ? {} : options);
};
WebGL2RenderingContext.prototype.getExtension = () => null;"""
DRAWN = "lab.querySelector('#sky').dataset"


def sky_of(tab, t):
    tab.wait(f"final && {DRAWN}.t == {t} && {DRAWN}.stale === 'false'")
    address = tab.page.locator("#sky canvas").evaluate("canvas => canvas.toDataURL()")
    return np.asarray(
        Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))).convert("RGB"), float
    )


def test_the_singularity_follows_the_slider_and_light_is_traced_from_the_pointer(visit):
    tab = visit("preset=shell&amplitude=0.002&diagram=conformal&t=20")
    tab.wait("data('conformal', 'infinity') && !data('conformal', 'singularity')")
    tab.field("Amplitude A slider").fill("0.003")
    horizon, caption = tab.data("conformal", "horizon"), tab.page.locator("[data-figure=conformal] .caption")
    expect(caption).to_contain_text("born at τ = 13.6567; the centre then has 2.6915")
    assert np.diff(horizon["x"]) == pytest.approx(np.diff(horizon["y"]))
    assert tab.data("conformal", "singularity")["y"].mean() == pytest.approx(horizon["y"][1], abs=1e-3)

    tab.button("Fill the plot area").filter(visible=True).click()
    expect(tab.page.locator("#plot-g")).to_be_hidden()
    tab.wait("plot('conformal').inner_width > 800")
    for above, words in ((0.15, "No light from here gets out"), (-0.3, "All light from here gets out")):
        tab.page.mouse.move(*tab.place("conformal", 0.05, horizon["y"][0] + above), steps=4)
        expect(caption).to_contain_text(words)
        light = tab.data("conformal", "light")
        assert np.abs(np.diff(light["x"])) == pytest.approx(np.abs(np.diff(light["y"])))


def test_on_the_centres_clock_the_cones_close_up(visit):
    tab = visit("preset=shell&t=20")
    tab.wait("exact")
    tau = float(tab.get("status.tau"))
    tab.field("Clock").select_option("centre")
    tab.wait(f"Math.abs(transport.end - 16.3483) < 1e-3 && Math.abs(status.tau - {tau}) < 1e-3")
    tab.field("Time").fill("918")
    tab.wait("status.t === 'never'")
    cone = tab.data("u_tilde")
    assert (cone["x"][-1], cone["y"][0]) == pytest.approx((0.855, 0.975), abs=0.03)
    assert tab.data("disc", "picture")["color"].min() > tab.get("plot('disc').right[0].color_mapper.low")
    tab.field("Time").press("End")
    expect(tab.page.get_by_text("The singularity.")).to_be_visible()


def test_the_sky_is_pythons_with_a_graphics_card_or_without_and_can_be_turned(visit):
    tab, other = visit("preset=shell&disc=sky&t=80"), visit("preset=shell&disc=sky&t=80", script=WITH_CARD)
    pictures = [sky_of(each, 80) for each in (tab, other)]
    assert [each.get(f"{DRAWN}.gpu") for each in (tab, other)] == ["false", "true"]
    height, width, _ = pictures[0].shape
    for picture in pictures:
        assert np.abs(picture - sky_at(solver.preset("shell"), 80, (width, height))).mean() < 3
        assert picture[height // 2 - 40 : height // 2 + 40, width // 2 - 40 : width // 2 + 40].max() < 3

    tab.page.locator("#sky canvas").press("ArrowUp")
    tab.wait("location.search.includes('gaze=')")
    assert np.abs(sky_of(tab, 80) - pictures[0]).mean() > 3
    tab.field("Amplitude A slider").fill("0.001")
    tab.wait("status.outcome === 'disperses'")
    assert sky_of(tab, 80)[height // 2, width // 2 - 20 : width // 2 + 20].mean() > 30  # it has healed
    tab.field("Preset").select_option("example3")
    tab.unfold("Initial data and boundary")
    tab.field("At b").select_option("open")
    tab.type("Radius b", "7")
    tab.type("End time", "150")
    tab.wait("transport.end === 150")
    tab.field("Time").press("End")
    expect(tab.page.get_by_text("no camera can stand at b = 7")).to_be_visible()

import numpy as np
import pytest
from playwright.sync_api import expect

import solver

PROFILES = ("u_tilde", "g_tilde", "g")


def pause(tab):
    tab.button("Pause").click()
    tab.wait("!transport.playing && Math.abs(model('time cursor').location - transport.position) < 1e-9")


def assert_shows(tab, problem):
    """The curves and the markers are those of `problem`, at the time that the page says."""
    t = tab.get("time cursor", "location")
    snapshot, live = next(solver.evolve(problem, times=[t])), tab.data("live")
    for name in PROFILES:
        np.testing.assert_allclose(
            live[name], getattr(snapshot.fields(live["r"]), name), rtol=1e-6, atol=1e-9
        )
        assert tab.get(f"horizon {name}", "location") == pytest.approx(2 * snapshot.mass, rel=1e-9)
    assert tab.data("history")["mass"][0] == solver.solve(problem.replace(t_end=0)).mass


def test_example_1_is_playing_and_each_slider_restarts_it(visit):
    tab, problem = visit(), solver.preset()
    tab.wait("transport.playing && status.t > 0.5")
    moves = [("Amplitude A", "amplitude", 0.3), ("Steepness s", "steepness", 2), ("Degree k", "degree", 2)]
    for label, name, value in [*moves, ("Cells N", "cells", 60)]:
        problem = problem.replace(**{name: value})
        tab.field(f"{label} slider").fill(str(value))
        first_mass = solver.solve(problem.replace(t_end=0)).mass
        tab.wait(f"model('history').data.mass[0] === {first_mass} && transport.playing && status.t > 0.2")
        pause(tab)
        assert_shows(tab, problem)
        expect(tab.field(label)).to_have_value(str(value))


def test_dragging_ends_on_the_last_value_and_never_mixes_runs(visit):
    tab = visit()
    tab.page.evaluate("""() => addEventListener("collapse-frame", () => {
        const model = (name) => Bokeh.documents[0].get_model_by_name(name);
        const inside = model("live").data.u_tilde[0], ghost = model("initial").data.u_tilde[0];
        (window.mismatches ??= []).push(Math.abs(inside - ghost));
    })""")
    box = tab.field("Amplitude A slider").bounding_box()
    tab.page.mouse.move(box["x"] + 0.3 * box["width"], middle := box["y"] + box["height"] / 2)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + box["width"] + 20, middle, steps=40)
    tab.page.mouse.up()
    tab.wait("model('live').data.u_tilde[0] < -1.499")
    pause(tab)
    assert_shows(tab, solver.preset(amplitude=1.5))
    assert np.nanmax(np.array(tab.page.evaluate("mismatches"), float)) < 1e-5


def test_two_visitors_do_not_disturb_each_other(visit):
    first, second = visit("t=3"), visit()
    second.field("Preset").select_option("dispersal")
    second.wait("status.mass < 0.3 && status.t > 1")
    first.wait("status.t == 3")
    assert_shows(first, solver.preset())
    pause(second)
    assert_shows(second, solver.preset("dispersal"))


def test_transport_marker_and_zoom(visit):
    tab = visit("t=2")
    tab.wait("status.t == 2")
    assert tab.get("horizon g", "line_dash") and not tab.get("inside g", "visible")
    tab.button("Step forward").click()
    tab.wait("status.t == 2.2")

    tab.field("Time").press("End")
    tab.wait("status.t == 40")
    assert tab.get("horizon g", "line_dash") == [] and tab.get("inside g", "visible")
    assert "apparent" in tab.get("label g", "text") and tab.readout()["fate"].startswith("collapses")

    tab.page.mouse.click(*tab.place("Mₕ", 10, 2.547))
    tab.wait("Math.abs(status.t - 10) < 0.3 && model('time cursor').location === transport.position")
    assert_shows(tab, solver.preset())
    assert tab.get("diagram cursor", "location") == tab.get("time cursor", "location")

    tab.page.mouse.move(*tab.place("g", 5.1, 0.5))
    expect(tab.page.locator(".bk-tooltip-content").first).to_contain_text("r:")
    for _ in range(4):
        tab.page.mouse.wheel(0, -300)
    tab.wait("model('live').data.r[0] > 2")
    tab.field("Speed").select_option("4")
    tab.button("Restart").click()
    tab.wait("status.t > 20 && transport.playing")
    assert tab.get("ũ", "x_range.start") == tab.get("Space-time", "x_range.start") > 2
    tab.button("Reset zoom").click()
    tab.wait("model('live').data.r[0] === 0")


def test_a_bad_value_is_explained_beside_its_control(visit):
    tab = visit()
    tab.type("Amplitude A", "<b>nan")
    expect(tab.page.locator("#sliders .error").first).to_have_text(
        "amplitude must be a number from 0 to 100, not '<b>nan'"
    )
    tab.type("Amplitude A", "0.123456789012345")
    tab.wait("location.search.includes('amplitude=0.123456789012345&')")
    expect(tab.page.locator("#sliders .error").first).to_be_hidden()


def test_an_unresolved_run_is_marked_and_one_click_mends_it(visit):
    tab = visit("preset=example2&degree=3&cells=10&t=90")
    tab.wait("status.t == 90")
    expect(tab.page.get_by_text("Unresolved from t =")).to_be_visible()
    assert tab.readout()["fate"].startswith("unknown") and tab.get("unresolved", "visible")
    tab.button("Rerun adaptively").click()
    expect(tab.field("Adaptive mesh")).to_be_checked()
    tab.wait("transport.playing && status.t < 30")
    tab.field("Time").press("End")
    tab.wait("status.t == 90")
    assert float(tab.readout()["mass"]) == pytest.approx(1.39535, abs=1e-4)
    assert len(tab.data("mesh g")["r"]) > 20 and not tab.get("unresolved", "visible")
    expect(tab.page.get_by_text("Unresolved from t =")).to_be_hidden()


def test_diagram_log_scale_further_profiles_and_pins(visit):
    tab = visit("t=40")
    tab.wait("!Number.isNaN(model('diagram').data.image[0].at(-1)) && status.t == 40")
    final = solver.solve(solver.preset())
    assert tab.get("diagram", "data.image[0].at(-1)") == pytest.approx(2 * final.mass / 9.98, rel=1e-3)
    assert np.nanmax(tab.data("rays")["t"]) == 40
    tab.field("Colour").select_option("log_g")
    tab.wait("model('diagram').data.image[0].at(-256) < -3")

    for label in ("Log scale for g and g̃", "Limiting profiles", "Also plot 2m/r and m(r)"):
        tab.field(label).check()
    tab.wait(
        "model('live').data.g[0] < 0 && model('limit').data.r.length && model('horizon mass_aspect').location"
    )
    assert tab.data("live")["g"][0] == pytest.approx(np.log10(final.g_center))

    tab.button("Pin this run").click()
    tab.type("Amplitude A", "0.2")
    tab.wait("model('live').data.u_tilde[0] > -0.21 && model('pin 1').data.u_tilde[0] < -0.44")
    expect(tab.page.get_by_text("pin 1: A=0.45")).to_be_visible()
    tab.page.get_by_role("button", name="✕ A=0.45").click()
    tab.wait("model('pin 1').data.r.length === 0")

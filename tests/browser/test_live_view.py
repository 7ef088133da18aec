import numpy as np
import pytest
from playwright.sync_api import expect

from collapse_lab import solver

PROFILES = ("u_tilde", "g_tilde", "g")


def pause_when(tab, condition):
    """In the very frame that meets it: on a busy machine a click would land seconds later."""
    tab.wait(f"{condition} && (lab.querySelector('#transport [aria-label=Pause]')?.click(), true)")
    tab.wait("!transport.playing && exact && data('history', 'cursor').x[0] === transport.position")


def assert_shows(tab, problem):
    """The curves and the markers are those of `problem`, at the time that the page says."""
    tab.wait("exact")
    snapshot = next(solver.evolve(problem, times=[tab.get("transport.position")]))
    for name in PROFILES:
        live = tab.data(name)
        np.testing.assert_allclose(live["y"], getattr(snapshot.fields(live["x"]), name), rtol=1e-6, atol=1e-9)
        marker = tab.data(name, "horizon" if snapshot.trapped_mass else "would-be")
        assert marker["x"][0] == pytest.approx(2 * snapshot.mass, rel=1e-9)
    assert tab.data("history")["y"][0] == solver.solve(problem.replace(t_end=0)).mass


def test_the_first_screen_shows_a_shell_falling_into_a_black_disc(visit):
    tab = visit("", plays=True)
    pause_when(tab, "final && status.fate.startsWith('collapses: black hole of mass 1.01')")

    def rings_at(t):
        tab.field("Time").fill(str(round(1000 * t / 80)))
        tab.wait(f"exact && Math.abs(status.t - {t}) < 0.1")
        return tab.data("disc", "picture")

    start, two_seconds_later, end = (rings_at(t) for t in (0, 13.2, 80))
    assert (
        np.subtract(*(rings["radius"][rings["color"].argmax()] for rings in (start, two_seconds_later))) > 2
    )
    horizon = 2 * solver.solve(solver.preset("shell")).mass
    black = end["color"] < tab.get("plot('disc').right[0].color_mapper.low")
    assert black[-1] and end["radius"][black] == pytest.approx([horizon], abs=0.02)
    assert horizon > end["radius"][0] / 3  # the view has closed in
    assert tab.data("disc", "horizon")["x"][0] == pytest.approx(horizon)

    tab.page.mouse.move(*tab.place("disc", 0, 4), steps=4)
    assert tab.data("g", "pointer")["x"][0] == pytest.approx(4, abs=0.2)


@pytest.mark.smoke
def test_example_1_is_playing_and_each_slider_changes_it(visit):
    tab, problem = visit("speed=0.25", plays=True), solver.preset()
    tab.wait("transport.playing && status.t > 0.2")
    moves = [("Amplitude A", "amplitude", 0.3), ("Steepness s", "steepness", 2), ("Degree k", "degree", 2)]
    for label, name, value in [*moves, ("Cells N", "cells", 60)]:
        problem = problem.replace(**{name: value})
        tab.field(f"{label} slider").fill(str(value))
        first_mass = solver.solve(problem.replace(t_end=0)).mass
        pause_when(tab, f"data('history').y[0] === {first_mass} && final")
        assert_shows(tab, problem)
        expect(tab.field(label)).to_have_value(str(value))
        tab.button("Play").click()


def test_the_outcome_follows_a_drag_which_ends_on_the_last_value_and_never_mixes_runs(visit):
    tab = visit("amplitude=0.02&t-end=30&t=0.5")
    tab.wait("final && status.outcome === 'disperses'")
    tab.get("""(function look() {
        const [inside, ghost] = ["live", "initial"].map((name) => data("u_tilde", name).y[0]);
        const { outcome, preview } = lab.querySelector("#status").dataset;
        (window.seen ??= []).push([Math.abs(inside - ghost), outcome, preview]);
        requestAnimationFrame(look);
    })()""")
    box = tab.field("Amplitude A slider").bounding_box()
    tab.page.mouse.move(box["x"] + 12, middle := box["y"] + box["height"] / 2)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 0.3 * box["width"], middle, steps=10)
    tab.wait("status.outcome === 'collapses'")  # while the button is still down
    tab.page.mouse.move(box["x"] + box["width"] + 20, middle, steps=30)
    tab.page.mouse.up()
    tab.wait("data('u_tilde').y[0] < -1.499 && final")
    assert_shows(tab, solver.preset(amplitude=1.5, t_end=30))
    mismatches, _, previews = zip(*tab.page.evaluate("seen"), strict=True)
    assert max(mismatches) < 1e-5 and set(previews) == {"true", "false"}
    track = tab.field("Amplitude A slider").evaluate("slider => slider.style.cssText")
    assert "--disperses" in track and "--collapses" in track


def test_playing_needs_no_server(visit):
    tab, frames = visit("speed=0.25", plays=True), []
    tab.wait("final && transport.playing && location.search.includes('t-end')")
    session = tab.context.new_cdp_session(tab.page)
    session.send("Network.enable")
    for event in ("Network.webSocketFrameSent", "Network.webSocketFrameReceived"):
        session.on(event, frames.append)
    for _ in range(5):  # the receipt for the run's last packet leaves late, and the server may ask after it
        tab.page.wait_for_timeout(1500)
        if not frames:
            break
        frames.clear()
    tab.wait(f"status.t > {tab.get('transport.position') + 2}")
    assert frames == []


def test_a_long_run_is_watched_while_it_is_computed_in_bounded_memory(visit):
    tab = visit("cells=6400&degree=8&t-end=200&t=0.01")
    tab.wait("exact === false && status.exact === 'true' && status.preview === 'true'")
    assert tab.data("history")["x"][-1] == 200  # the preview stands in for the rest
    kept = tab.page.evaluate("""async () => {
        const { Run, MOST_FRAMES } = await import("./app/static/js/base/run.js"), run = new Run();
        for (let t = 0; t < 3000; t++) {
            const one = new Float32Array(1);
            const columns = { profiles: { r: one }, rays: one, edges: one, edge_counts: [1] };
            run.take({ points: [1], scalars: { t: [t] }, ...columns });
        }
        return [MOST_FRAMES, run.frames.map(({ t }) => t)];
    }""")
    assert len(kept[1]) == kept[0] and (kept[1][0], kept[1][-1]) == (0, 2999) and np.diff(kept[1]).max() < 15


def test_two_visitors_do_not_disturb_each_other(visit):
    first, second = visit("t=3"), visit(plays=True)
    second.field("Preset").select_option("dispersal")
    second.wait("status.mass < 0.3 && status.t > 1")
    first.wait("status.t == 3")
    assert_shows(first, solver.preset())
    pause_when(second, "final")
    assert_shows(second, solver.preset("dispersal"))


def test_transport_marker_and_zoom(visit):
    tab = visit("t=2")
    tab.wait("status.t == 2 && data('g', 'would-be') && !data('g', 'inside')")
    tab.button("Step forward").click()
    tab.wait("status.t == 2.2")

    tab.field("Time").press("End")
    tab.wait("status.t == 40 && data('g', 'horizon') && data('g', 'inside') && !data('g', 'would-be')")
    expect(tab.page.locator("[data-figure=g] .legend")).to_contain_text("horizon")
    assert tab.get("status.fate").startswith("collapses")

    tab.page.mouse.click(*tab.place("history", 10, 2.547))
    tab.wait("Math.abs(status.t - 10) < 0.4 && data('history', 'cursor').x[0] === transport.position")
    assert_shows(tab, solver.preset())
    assert tab.data("diagram", "cursor")["y"] == tab.data("history", "cursor")["x"]

    tab.page.mouse.move(*tab.place("g", 5.1, 0.5))
    expect(tab.page.locator(".bk-tooltip-content").first).to_contain_text("r:")
    for _ in range(4):
        tab.page.mouse.wheel(0, -300)
    tab.wait("data('g').x[0] > 2")
    tab.field("Speed").select_option("2")
    tab.button("Restart").click()
    tab.wait("status.t > 15 && transport.playing")
    assert tab.get("plot('u_tilde').x_range.start") == tab.get("plot('diagram').x_range.start") > 2
    tab.unfold("View and compare")
    tab.button("Reset zoom").click()
    tab.wait("plot('u_tilde').x_range.start === 0 && data('g').x[0] === 0")


def test_a_bad_value_is_explained_beside_its_control(visit):
    tab, error = visit(), "#sliders .error"
    for text, reason in [
        ("<b>nan", "a finite number, not '<b>nan'"),
        ("200", "a number from -100 to 100, not 200.0"),
    ]:
        tab.type("Amplitude A", text)
        expect(tab.page.locator(error).first).to_have_text(f"“Amplitude A” must be {reason}")
    tab.type("Amplitude A", "-0.123456789012345")
    tab.wait("location.search.includes('amplitude=-0.123456789012345&')")
    expect(tab.page.locator(error).first).to_be_hidden()
    expect(tab.field("Amplitude A slider")).to_have_attribute("min", "-1.5")


def test_an_unresolved_run_is_marked_and_one_click_mends_it(visit):
    tab = visit("preset=example2&degree=3&cells=10&t=90")
    tab.wait("status.t == 90 && final && data('history', 'unresolved')")
    expect(tab.page.get_by_text("Unresolved from t =")).to_be_visible()
    assert tab.get("status.fate").startswith("unknown")
    tab.button("Rerun adaptively").click()
    expect(tab.field("Adaptive mesh")).to_be_checked()
    tab.wait("status.t == 90 && exact && status.outcome === 'collapses'")
    assert float(tab.get("status.mass")) == pytest.approx(1.39535, abs=1e-4)
    assert len(tab.data("g", "mesh")["x0"]) > 20 and not tab.get("data('history', 'unresolved')")
    expect(tab.page.get_by_text("Unresolved from t =")).to_be_hidden()
    expect(tab.page.get_by_text("As in the paper, Example 2 ends")).to_be_visible()


@pytest.mark.smoke
def test_diagram_log_scale_further_profiles_and_pins(visit):
    tab, image = visit("t=40"), "data('diagram', 'picture').image[0]"
    tab.wait(f"exact && !Number.isNaN({image}.at(-1)) && status.t == 40")
    final = solver.solve(solver.preset())
    assert tab.get(f"{image}.at(-1)") == pytest.approx(2 * final.mass / 9.98, rel=1e-3)
    assert np.nanmax(tab.data("diagram", "rays")["y"]) == 40
    tab.unfold("View and compare")
    tab.field("Diagram shows").select_option("log_g")
    tab.wait(f"{image}.at(-256) < -3")

    for label in ("Log scale for g and g̃", "Limiting profiles", "Also plot 2m/r and m(r)"):
        tab.field(label).check()
    tab.wait("data('g').y[0] < 0 && data('g', 'limit') && data('mass_aspect', 'horizon')")
    assert tab.data("g")["y"][0] == pytest.approx(np.log10(final.g_center))

    tab.button("Pin this run").click()
    tab.type("Amplitude A", "0.2")
    tab.wait("data('u_tilde').y[0] > -0.25 && data('u_tilde', 'pin 1').y[0] < -0.44")
    expect(tab.page.get_by_text("pin 1: A=0.45")).to_be_visible()
    tab.page.get_by_role("button", name="✕ A=0.45").click()
    tab.wait("!data('u_tilde', 'pin 1')")


def test_the_limiting_profiles_are_where_collapse_leads(visit):
    tab = visit("adaptive=1&cells=10&t-end=120&t=120&limits=1")
    tab.wait("exact")
    final = solver.solve(solver.preset(adaptive=True, cells=10, t_end=120))
    for name in ("g", "g_tilde"):
        limit = tab.data(name, "limit")
        away = (np.abs(limit["x"] - 2 * final.mass) > 0.01) & (limit["x"] <= 10)
        np.testing.assert_allclose(getattr(final.fields(limit["x"][away]), name), limit["y"][away], atol=1e-3)


def test_conventions_the_inflow_and_the_open_boundary(visit):
    tab = visit("preset=pulse&t=0")
    tab.unfold("Initial data and boundary")
    tab.field("It gives").select_option("phi")
    expect(tab.page.locator("[data-figure=u_tilde] h2 b")).to_have_text("φ")
    tab.wait("exact && status.mass > 3")
    assert tab.data("u_tilde")["y"].max() == pytest.approx(0.1988, abs=1e-3)

    tab.type("Inflow at b", "sin(t)/100")
    tab.wait("location.search.includes('inflow=sin')")
    tab.field("At b").select_option("mirror")
    tab.wait("location.search.includes('mirror=1') && !location.search.includes('inflow')")
    tab.field("Preset").select_option("pulse")
    tab.button("Use open space").click()
    expect(tab.field("Preset")).to_have_value("shell")
    tab.button("Penrose").click()
    tab.wait("data('conformal', 'infinity') && data('conformal', 'horizon') && data('conformal', 'slice')")
    cone = tab.data("conformal", "slice")
    assert np.diff(cone["x"]) == pytest.approx(np.diff(cone["y"]))  # light moves at 45°


def test_the_threshold_is_reached_by_hand_and_the_plots_follow_the_echoes(visit):
    tab = visit("preset=shell&tolerance=1e-4&cells=10&speed=4")
    tab.wait("final")
    expect(tab.button("Close in on the threshold")).to_be_hidden()
    tab.field("Amplitude A slider").fill("0.002")
    tab.button("Close in on the threshold").click()
    for place, side, outcome in (("-3", "Below", "disperses"), ("2", "Above", "collapses")):
        tab.field("Distance from the threshold").fill(place)
        expect(tab.page.get_by_text(f"{side} A* by about 10⁻¹⁰")).to_be_visible()
        tab.wait(f"final && status.outcome === '{outcome}'")
    assert float(tab.get("status.fate").split()[5]) < 1e-3
    tab.button("Restart").click()
    tab.wait("transport.playing")  # until the restart is drawn, the plots are still close up on the hole
    pause_when(tab, "plot('u_tilde').x_range.end < 0.01 && plot('disc').x_range.end < 0.01")
    assert tab.data("u_tilde")["x"][-1] < 0.02
    assert np.ptp(tab.data("u_tilde")["y"]) > 1 and tab.get("plot('diagram').x_range.end") == 12


def test_a_mirror_counts_its_bounces_and_its_labs_offer_open_space(visit):
    tab = visit("preset=cavity&t=70&grid=2&amplitudes=0.0019,0.003&map=staircase")
    tab.wait("final && status.bounces == 2 && status.fate.startsWith('collapses after 2 bounces')")
    tab.button("Parameter map").click()
    tab.finish()
    stairs, law = tab.data("staircase", "collapses"), tab.data("staircase", "law")
    assert stairs["y"][0] > 2 * stairs["y"][-1] and np.ptp(law["y"] * law["x"] ** 2) < 1e-12
    tab.field("Shows").select_option("time")
    tab.wait(
        "data('fates', 'collapses').color.length === 4 && Math.max(...data('fates', 'collapses').color) > 90"
    )
    tab.button("Far away").click()
    expect(tab.page.get_by_text("Nothing gets out of a mirror")).to_be_visible()
    tab.button("Use open space").click()
    expect(tab.page.locator("#tab-far .findings")).to_contain_text("no black hole")

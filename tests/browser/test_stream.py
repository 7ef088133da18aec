"""A real browser behind a faulty carrier, behind a server with threads, and with no server at all."""

import sys
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from collapse_lab import solver
from tests.support.browser import PAGE_VIEW, Tab
from tests.support.server import serving

FAULTY = """
import sys
from collapse_lab.app import cli
from collapse_lab.app.visit import channel
from tests.support.carrier import FaultyCarrier

healthy = channel.Channel.__init__

def faulty(self, document, send, advance):
    healthy(self, document, FaultyCarrier(send, seed=1), advance)
    self.receive = FaultyCarrier(self.receive, seed=2)

channel.Channel.__init__ = faulty
cli.main(["serve", *sys.argv[1:]])
"""
# At each paint: the amplitude in the box, that of the field which is drawn, and whether it is marked.
WATCH = f"""(function look() {{
    {PAGE_VIEW}
    const box = Number(lab.querySelector("[data-control=amplitude] .input").value);
    const isMarked = lab.querySelector("#tab-collapse").dataset.stale === "true";
    (window.seen ??= []).push([box, -data("u_tilde", "initial").y[0], isMarked]);
    requestAnimationFrame(() => setTimeout(look));
}})()"""
NOTE_NUMBERS = """window.numbers = [];
WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener("message", ({ data }) => {
            const header = data instanceof ArrayBuffer && new TextDecoder().decode(data.slice(8, 200));
            const found = header && header.match(/"sent":(\\d+),"is_probe":false/);
            if (found) numbers.push(Number(found[1]));
        });
    }
};"""


def drag(tab):
    tab.wait("final && data('u_tilde', 'initial')")
    tab.page.evaluate(WATCH)
    for step in range(1, 31):
        tab.field("Amplitude A slider").fill(f"{0.01 * step:.2g}")
        tab.page.wait_for_timeout(40)
    tab.wait(f"final && data('history').y.at(-1) === {solver.solve(solver.preset(amplitude=0.3)).mass}")
    seen = tab.page.evaluate("seen")
    # A run is drawn at the paint after its arrival.
    unmarked = [now for now, later in pairwise(seen) if not now[2] and now == later]
    assert all(box == pytest.approx(drawn, abs=1e-4) for box, drawn, _ in unmarked)
    assert unmarked and any(is_marked for *_, is_marked in seen)


def test_a_faulty_carrier_ends_on_the_last_value_and_marks_all_else(browser, tmp_path):
    with serving(command=[sys.executable, "-c", FAULTY]) as server:
        tab = Tab(browser, f"{server.url}?preset=example1", script=NOTE_NUMBERS)
        drag(tab)
        tab.unfold("Save and open")
        assert (
            solver.load(tab.download(tab.button("Run (HDF5)"), tmp_path / "run.h5")).problem.amplitude == 0.3
        )
        tab.button("Method").click()
        tab.button("Convergence").click()
        tab.finish()
        assert len(tab.data("error_g", "degree 5")["y"]) == 4
        numbers = tab.page.evaluate("numbers")
        assert numbers != sorted(numbers) and len({*numbers}) < len(numbers) and tab.errors == []
        tab.close()


@pytest.mark.xdist_group("second")
def test_a_server_with_threads_sends_in_order(browser, second_server):
    tab = Tab(browser, f"{second_server.url}?preset=example1", script=NOTE_NUMBERS)
    drag(tab)
    numbers = tab.page.evaluate("numbers")
    assert numbers == list(range(numbers[0], numbers[-1] + 1)) and tab.errors == []
    assert "Traceback" not in second_server.log.read_text()
    tab.close()


def test_what_needs_no_computing_needs_no_server(browser):
    with serving() as server:
        tab = Tab(browser, f"{server.url}?preset=example1&tab=map&grid=2", plays=True)
        tab.finish()
        tab.button("Lessons").click()
        tab.page.get_by_role("button", name="What the plots show").click()
        tab.wait("final && location.search.includes('lesson=plots')")
    outdated = tab.page.get_by_text("For earlier settings").filter(visible=True)

    tab.button("Next").click()
    expect(tab.page.get_by_text("Step 2 of 3")).to_be_visible()
    tab.wait("final && data('mass_aspect') && location.search.includes('step=2')")
    tab.button("Next").click()
    tab.wait("final && transport.playing && status.t > 1")
    tab.unfold("View and compare")
    tab.field("Diagram shows").select_option("log_g")
    tab.wait("plot('diagram').right[0].title === 'log₁₀ g' && location.search.includes('diagram=log_g')")
    tab.page.go_back()
    tab.wait("plot('diagram').right[0].title === '2m/r' && final")
    tab.button("Parameter map").click()
    expect(tab.field("Cells N")).to_have_count(0)
    tab.field("Shows").select_option("time")
    tab.wait("plot('fates').right[0].title === 'time to collapse'")

    tab.field("Lesson").and_(tab.page.locator("select")).select_option("fates")
    expect(tab.field("Amplitude A")).to_have_value("0.0015")
    expect(outdated).to_have_count(1)
    assert not tab.get("final")
    with serving(port=server.port):
        tab.wait("final && status.outcome === 'disperses' && location.search.includes('lesson=fates')")
        expect(outdated).to_have_count(0)
    tab.close()


def test_a_labs_results_are_marked_until_they_belong_to_the_settings(visit):
    tab = visit("tab=times&times=0,1")
    tab.finish()
    stale = "lab.querySelector('#tab-times').dataset.stale === 'true'"
    tab.button("Collapse").click()
    tab.field("Amplitude A slider").fill("0.2")
    tab.wait(f"final && {stale}")
    tab.button("Several times").click()
    tab.wait(f"!({stale}) && data('times_u_tilde', 'time 0').y[0] > -0.21")

"""The page away from its server: as a file, as a clip, and inside another page."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import av
from playwright.sync_api import expect

from tests.support.browser import PAGE_VIEW, Tab
from tests.support.server import serving

TITLE = "</script><img src=x onerror=alert(1)> & {{ 7*7 }}"


def test_an_exported_file_plays_offline_with_a_slider(visit, browser, tmp_path):
    tab = visit("preset=pulse&formula=A+r^2+exp(-(r-8)^2/2.25)+(r<99)&tolerance=1e-4")
    tab.button("Share").click()
    tab.field("Title").fill(TITLE)
    tab.field("Slider’s amplitudes").fill("0.001, oops")
    tab.button("Page (HTML)").click()
    expect(tab.page.locator("#share-notice")).to_contain_text("not 'oops'")
    tab.field("Slider’s amplitudes").fill("0.004, 0.001")
    path = tab.download(tab.button("Page (HTML)"), tmp_path / "run.html")
    assert path.stat().st_size < 6e6

    file = Tab(browser, path.as_uri(), offline=True, plays=True)
    file.wait("status.t > 1 && status.outcome === 'collapses' && data('g')")
    expect(file.field("Amplitude A")).to_have_value(tab.field("Amplitude A").input_value())
    file.field("Amplitude A slider").press("Home")
    file.button("Restart").click()
    file.wait("transport.playing && status.t > 1 && status.outcome === 'disperses'")
    expect(file.page.locator("h1")).to_have_text(TITLE)
    expect(file.page.locator("header")).to_contain_text("(r<99)")
    file.field("Amplitude A slider").press("End")
    file.field("Time").press("End")
    file.wait("status.t == 80 && Math.abs(data('disc', 'horizon').x[0] - 3.35) < 0.02")
    file.button("Penrose").click()
    file.button("Night sky").click()
    file.wait("data('conformal', 'singularity') && lab.querySelector('#sky').dataset.t == 80")
    assert file.errors == file.outside_requests() == []
    file.close()


def test_an_export_shows_progress_can_be_cancelled_and_gives_a_clip(visit, tmp_path):
    tab = visit("cells=6400&degree=8&t-end=30&tab=times&times=0")
    tab.button("Share").click()
    tab.button("Run (MP4)").click()
    expect(tab.page.get_by_role("progressbar", name="Export")).to_be_visible()
    tab.button("Cancel export").click()
    expect(tab.button("Run (MP4)")).to_be_enabled()
    tab.button("Close").click()
    tab.type("Cells N", "10")
    tab.unfold("Initial data and boundary")
    tab.type("End time", "0")
    tab.button("Share").click()
    with av.open(tab.download(tab.button("Run (MP4)"), tmp_path / "run.mp4")) as video:
        assert video.streams.video[0].frames > 1


def test_the_frame_works_in_another_origins_page_under_a_prefix(browser, tmp_path):
    course = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=course.serve_forever, daemon=True).start()
    with course, serving("--prefix", "lab") as server:
        root = f"http://localhost:{server.port}/lab"
        for address in ("", "/", "/app/"):
            tab = Tab(browser, f"{root}{address}?preset=dispersal&adaptive=1&t=7")
            tab.wait("status.t == 7 && status.mass < 0.3")
            assert tab.page.url.startswith(f"{root}/app?")
            tab.button("Share").click()
            tab.button("Copy <iframe>").click()
            (tmp_path / "index.html").write_text(tab.page.evaluate("navigator.clipboard.readText()"))
            tab.close()

        with browser.new_page() as page:
            page.goto(f"http://127.0.0.1:{course.server_port}/")
            frame = page.frames[1]
            frame.get_by_label("Amplitude A slider").fill("0.004")
            frame.wait_for_function(
                f"() => {{ {PAGE_VIEW} return final && status.outcome === 'collapses'; }}"
            )
            assert frame.evaluate("[innerWidth, innerHeight]") == [600, 400]
            for shown in ("#plot-disc", "#plot-u_tilde", "#transport", "#status", "[data-control=amplitude]"):
                expect(frame.locator(shown)).to_be_in_viewport(ratio=1)
            for hidden in ("header", "#plot-g", "[data-control=steepness]"):
                expect(frame.locator(hidden)).to_be_hidden()
        course.shutdown()

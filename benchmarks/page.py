"""The page in Chromium: frame rate, server time, slider latency, lag, closed tabs and memory."""

import time

import numpy as np
from playwright.sync_api import Browser

from tests.support.browser import Tab, chromium
from tests.support.server import Server, serving

# Counts frames that show a new instant and were painted.
_COUNT_FRAMES = """(seconds) => new Promise((done) => {
    let frames = 0, fresh = false, running = true;
    addEventListener("collapse-frame", (frame) => (fresh ||= "status" in frame.detail.readouts));
    const paint = () => { frames += fresh; fresh = false; if (running) requestAnimationFrame(paint); };
    paint();
    setTimeout(() => { running = false; done(frames); }, 1000 * seconds);
})"""
_MOVE_SLIDER = """(slider, value) => new Promise((done) => {
    const began = performance.now(), live = Bokeh.documents[0].get_model_by_name("live");
    addEventListener("collapse-frame", function look() {
        if (Math.abs(live.data.u_tilde[0] + value) > 1e-4) return;
        removeEventListener("collapse-frame", look);
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - began)));
    });
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
})"""


def latency(tab: Tab, amplitude: float) -> float:
    """Milliseconds from a slider's move to the paint of the new run's first frame."""
    return tab.field("Amplitude A slider").evaluate(_MOVE_SLIDER, amplitude)


def streaming(browser: Browser, server: Server, query: str) -> None:
    tab = Tab(browser, f"{server.url}?{query}")
    tab.wait("status.t > 2")
    before = server.cpu_seconds()
    frames = tab.page.evaluate(_COUNT_FRAMES, 10)
    milliseconds = 1000 * (server.cpu_seconds() - before) / frames
    delays = []
    for step in range(20):
        delays.append(latency(tab, round(0.3 + 0.01 * step, 2)))
        tab.page.wait_for_timeout(400)
    print(
        f"{query or 'Example 1'}: {frames / 10:.1f} frames/s, {milliseconds:.1f} ms of server time a frame; "
        f"slider to frame {np.median(delays):.0f} ms, at worst {max(delays):.0f} ms"
    )
    tab.close()


def slow_browser(browser: Browser, server: Server) -> None:
    tab = Tab(browser, f"{server.url}?speed=0.25")
    tab.context.new_cdp_session(tab.page).send("Emulation.setCPUThrottlingRate", {"rate": 6})
    for step, seconds in enumerate((2, 10, 30)):
        rate = tab.page.evaluate(_COUNT_FRAMES, seconds) / seconds
        print(
            f"browser slowed 6×, after {seconds} s at {rate:.1f} frames/s: "
            f"{latency(tab, 0.3 + step / 10):.0f} ms"
        )
    tab.close()


def closed_tab(browser: Browser, server: Server) -> None:
    tab = Tab(browser, f"{server.url}?cells=6400&degree=8")
    tab.wait("status.t > 0")
    tab.button("Parameter map").click()
    tab.wait("model('disperses').data.left.length")
    tab.close()
    closed = time.monotonic()
    while True:
        before = server.cpu_seconds()
        time.sleep(0.25)
        if server.cpu_seconds() - before < 0.02:
            break
    print(f"a heavy run and a map are idle within {time.monotonic() - closed:.2f} s of closing their tab")


def memory(browser: Browser, server: Server) -> None:
    sizes = []
    for visit in range(1, 51):
        tab = Tab(browser, f"{server.url}?t=40")
        tab.wait("status.t == 40")
        tab.close()
        if visit % 10 == 0:
            sizes.append(f"{server.megabytes():.0f}")
    print(f"server MB after each ten of 50 whole runs: {', '.join(sizes)}; {server.threads()} threads")


def main() -> None:
    with serving() as server, chromium() as browser:
        for query in ("", "adaptive=1"):
            streaming(browser, server, query)
        slow_browser(browser, server)
        closed_tab(browser, server)
        memory(browser, server)


if __name__ == "__main__":
    main()

"""Takes the pictures of the page for the README and the manual, in the browser that the tests use.

They are kept in the repository. After a change to the page's look, run `python -m docs.tools.screenshots`.
"""

import io

from PIL import Image

from tests.support.browser import Tab, chromium
from tests.support.server import ROOT, serving

_PLAY_BAR_STOPS = range(0, 901, 25)  # of the 1000 that the bar has
_GIF_SIZE, _FRAME_MS, _SETTLING_MS = (960, 540), 140, 500


def _picture(tab: Tab) -> Image.Image:
    tab.wait("exact")
    tab.page.wait_for_timeout(_SETTLING_MS)
    return Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")


def _frames(tab: Tab) -> list[Image.Image]:
    """Step through the collapse, once the sky and the Penrose diagram have arrived."""
    for card in ("#sky", "[data-figure=conformal]"):
        tab.page.locator(f"{card}[data-stale=false]").wait_for()
    tab.page.get_by_text("The horizon is born").first.wait_for()
    frames = []
    for stop in _PLAY_BAR_STOPS:
        tab.page.locator("#transport [type=range]").fill(str(stop))
        tab.get("lab.getRootNode().activeElement?.blur()")
        frames.append(_picture(tab).resize(_GIF_SIZE, Image.Resampling.LANCZOS))
    return frames


def main() -> None:
    """Write screenshot.png and collapse.gif."""
    with chromium() as browser, serving() as server:
        shell = f"{server.url}?preset=shell"
        _picture(Tab(browser, f"{shell}&t=30")).save(ROOT / "docs" / "screenshot.png", optimize=True)
        frames = _frames(Tab(browser, f"{shell}&t=80&dark=1&disc=sky&diagram=conformal"))
    # With one palette and no dithering, the file holds only what changes from frame to frame.
    palette = frames[len(frames) // 2].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    first.save(ROOT / "docs" / "collapse.gif", save_all=True, append_images=rest, duration=_FRAME_MS, loop=0)


if __name__ == "__main__":
    main()

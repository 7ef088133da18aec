"""`collapse-lab site`, on a lecturer's own lesson."""

import os
import signal
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from collapse_lab.app.page.reading import has_manual
from tests.support.browser import Tab
from tests.support.page import wait_for
from tests.support.static_host import files_in, hosting

LESSON = """# Mine <i>
## Lower it
Settings: `preset=example1&amplitude=0.2&degree=3&cells=50&t-end=1`

Lower the amplitude.
"""


def test_a_build_resumes_keeps_other_files_and_has_a_lecturers_lesson(browser, tmp_path):
    (tmp_path / "mine.md").write_text(LESSON)
    (site := tmp_path / "public").mkdir()
    line = [sys.executable, "-m", "collapse_lab.app.cli", "site", site, "--presets", "--lessons", "mine"]
    options = {
        "env": os.environ | {"COLLAPSE_LAB_LESSONS": str(tmp_path)},
        "text": True,
        "stderr": subprocess.PIPE,
    }
    with subprocess.Popen(line, **options) as build:
        first = wait_for(lambda: next(site.glob("*/*.bin"), None))
        build.send_signal(signal.SIGINT)
        assert build.wait() == 130 and "Traceback" not in (said := build.stderr.read())
    assert "Without --source" in said and "The site will have" in said
    assert not (site / "index.html").exists()

    stale = site / "answers-0123456789abcdef" / "0123456789abcdef.bin"
    foreign = [site / "notes.pdf", stale.with_stem("f" * 16), tmp_path / "outside.txt"]
    stale.parent.mkdir()
    for path in (stale, *foreign):
        path.write_text("kept")
    with (site / ".collapse-lab-files").open("a") as listed:
        listed.write(f"{stale.relative_to(site).as_posix()}\nnotes.pdf\n../outside.txt\n")
    written = first.stat().st_mtime_ns
    subprocess.run([*line, "--source", "https://example.org/lab.git"], check=True, **options)
    assert first.stat().st_mtime_ns == written and not stale.exists() and all(map(os.path.exists, foreign))

    with hosting(files_in(site)) as host:
        tab = Tab(browser, host.url.removesuffix("index.html"))
        tab.button("Lessons").click()
        tab.page.get_by_role("button", name="Mine <i>").click()
        tab.wait("final && data('history').y[0] > 1")
        tab.field("Amplitude A slider").press("Home")
        tab.wait("final && data('history').y[0] < 0.2")
        expect(tab.button("Threshold")).to_be_hidden()
        tab.button("How to run it").click()
        expect(tab.page.get_by_text("pip install git+https://example.org/lab.git")).to_be_visible()
        manual = tab.page.locator("#manual[href]")
        assert manual.count() == has_manual()
        if has_manual():
            tab.page.goto(manual.evaluate("(link) => link.href"))
            expect(tab.page.get_by_role("link", name="A primer").first).to_be_visible()
        assert tab.errors == tab.outside_requests() == []
        tab.close()
    tab = Tab(browser, (site / "index.html").as_uri())
    expect(tab.page.get_by_text("only through a web server")).to_be_visible()
    tab.close()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (".", "index.html was not written by collapse-lab"),
        ("index.html", "it is a file"),
        ("new --lessons nope", "--lessons takes wave, plots, fates"),
        ("new --lessons --presets", "needs a preset or a lesson"),
        ("new --source 'a; b'", "https address"),
    ],
)
def test_what_cannot_be_built_is_refused_with_its_cause(command, tmp_path, flags, cause):
    (tmp_path / "index.html").write_text("my course")
    code, _, error = command(f"site {flags}")
    assert code == 2 and cause in error
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my course"]

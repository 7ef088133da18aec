"""What a student meets first: the story line, the first lesson, and the links to further reading."""

from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from collapse_lab.app.page.reading import PAPER, has_manual
from tests.support.browser import Tab
from tests.support.programs import needs
from tests.support.server import serving


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 844)])
def test_the_story_follows_the_time_and_never_moves_the_plots(visit, width, height):
    tab = visit("preset=shell&t=0", width=width, height=height)
    story, tops = tab.page.locator("#story [role=status]"), set()
    tab.wait("final")
    for place, words in [(0, "falling inwards"), (220, "reached the centre"), (1000, "has trapped it")]:
        tab.field("Time").fill(str(place))
        expect(story).to_contain_text(words)
        tops.add(tab.page.locator("#main-grid").bounding_box()["y"])
    expect(tab.page.locator("#story")).to_contain_text("Try a weaker amplitude.")
    assert len(tops) == 1


def test_the_story_keeps_a_hidden_future_to_itself(visit):
    told = set()
    for amplitude in (0.0022, 0.0023):
        tab = visit(f"preset=shell&amplitude={amplitude}&predict=1&t=20")
        tab.wait("exact")
        told.add(tab.page.locator("#story").inner_text())
    assert len(told) == 1 and "reached the centre" in told.pop()


def test_the_story_goes_on_inside_the_hole(visit):
    tab = visit("preset=shell&clock=centre&t=15")
    expect(tab.page.locator("#story")).to_contain_text("inside the black hole")
    tab.field("Time").fill("1000")
    expect(tab.page.locator("#story")).to_contain_text("met the singularity")


def test_a_stable_star_has_no_horizon_marker(visit):
    tab = visit("preset=star&t-end=20")
    tab.wait("exact && data('u_tilde') && data('diagram', 'picture')")
    assert not tab.get("data('u_tilde', 'would-be')") and not tab.get("data('disc', 'would-be')")
    assert not tab.get("[...(data('diagram', 'horizon').x ?? [])].some(Number.isFinite)")


def test_the_page_links_to_the_paper_and_to_the_manual_if_it_is_built(visit):
    tab = visit()
    expect(tab.page.get_by_role("link", name="The paper")).to_have_attribute("href", PAPER)
    expect(tab.page.get_by_role("link", name="Manual")).to_have_count(int(has_manual()))


def test_the_manual_opens_under_a_prefix_with_maths_and_search_and_no_other_host(browser):
    needs(has_manual(), "the manual: run `make docs`")
    with serving("--prefix", "/course") as server:
        tab = Tab(browser, urljoin(server.url, "/course/app"))
        tab.page.goto(tab.page.get_by_role("link", name="Manual").evaluate("(link) => link.href"))
        tab.page.get_by_role("link", name="A primer").first.click()
        expect(tab.page.locator("math[display=block]").first).to_be_visible()
        tab.page.get_by_placeholder("Search").fill("Kaup")
        tab.page.get_by_placeholder("Search").press("Enter")
        expect(
            tab.page.locator("#search-results").get_by_role("link", name="Charge and stars")
        ).to_be_visible()
        assert tab.errors == [] and tab.outside_requests() == []
        tab.close()

from tests.support.browser import Tab
from tests.support.page import wait_for
from tests.support.server import serving


def test_a_server_works_ahead_and_the_next_one_plays_and_pauses_what_it_has_stored(browser, store):
    query = "preset=shell&t-end=40&t=20"
    with serving(COLLAPSE_LAB_AHEAD="1") as server:
        tab = Tab(browser, f"{server.url}?{query}")
        tab.wait("exact")
        wait_for(lambda: len(store.entries()) == 3)
        tab.page.locator("[data-control=amplitude] [type=range]").press("ArrowRight")
        tab.wait("exact && location.search.includes('amplitude=0.00302')")
        first = tab.data("g")
        wait_for(lambda: len(store.entries()) == 4)  # the new neighbour, and not this one under other digits
        tab.close()
    written = {path: path.stat().st_ino for *_, path in store.entries()}
    with serving() as server:
        tab = Tab(browser, f"{server.url}?{query}&amplitude=0.00302")
        tab.wait("exact")
        assert all((column == first[name]).all() for name, column in tab.data("g").items())
        assert {path: path.stat().st_ino for *_, path in store.entries()} == written and tab.errors == []
        tab.close()

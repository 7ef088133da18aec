"""The whole site, as planned. Its answers are computed as they are fetched, unless SITE names a built one."""

import os
import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect

from collapse_lab import solver
from collapse_lab.app.lessons import CLAIM, load_lessons
from collapse_lab.app.state.links import read_link, step_link
from collapse_lab.solver.model import PRESETS
from tests.support.browser import Tab
from tests.support.planned_site import planned_files
from tests.support.static_host import files_in, hosting

pytestmark = pytest.mark.xdist_group("site")
LESSONS = load_lessons()[0]
NEAREST = "This is the nearest that is stored here"


@pytest.fixture(scope="module")
def host():
    built = os.environ.get("SITE")
    read = files_in(Path(built)) if built else planned_files([*PRESETS], None)
    with hosting(read) as running:
        yield running


@pytest.fixture
def visit(browser, host):
    tabs = []

    def open_tab(query="", **options):
        tabs.append(Tab(browser, f"{host.url}?{query}", **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.close()
    assert [each for tab in tabs for each in tab.errors + tab.outside_requests()] == []


def shown_problem(tab, unless=None):
    tab.wait(f"location.search.includes('t-end') && location.search !== {unless or ''!r}")
    return read_link(tab.get("location.search")).problem


def test_it_opens_on_little_and_fetches_each_answer_when_it_is_needed(visit, host):
    before, tab = host.bytes_sent, visit()
    tab.wait("final && status.fate.includes('mass 1.011') && data('disc', 'picture')")
    assert host.bytes_sent - before < 1.2e6 and sum(url.endswith(".bin") for url in tab.requests) == 1
    tab.field("Amplitude A slider").fill("0.00151")
    expect(tab.field("Amplitude A")).to_have_value("0.0015")
    tab.wait("final && status.outcome === 'disperses' && location.search.includes('amplitude=0.0015&')")
    for _ in range(8):
        tab.field("Amplitude A slider").press("ArrowRight")
    tab.button("Night sky").click()
    tab.button("Penrose").click()
    tab.field("Time").press("End")
    tab.wait("data('conformal', 'singularity') && lab.querySelector('#sky').dataset.t == 80")
    expect(tab.page.locator("#notice")).to_be_hidden()
    mass = solver.solve(solver.preset("shell", amplitude=0.0023)).mass
    assert tab.data("history")["y"][-1] == pytest.approx(mass, rel=1e-9)

    tab.button("Close in on the threshold").click()
    tab.field("Distance from the threshold").fill("-7")
    tab.wait("final && status.outcome === 'disperses' && location.search.includes('amplitude=0.00223')")
    expect(tab.page.get_by_text("Below A* by about 10⁻⁶")).to_be_visible()
    expect(tab.page.locator("#notice")).to_be_hidden()
    tab.page.go_back()
    tab.wait("final && status.outcome === 'collapses'")


def test_a_link_to_another_value_shows_the_nearest_and_says_so(visit):
    tab = visit(
        "preset=shell&amplitude=0.00153&<b>=1&speed=3&constructor=1&dark&t=7&show=disc,status,amplitude"
    )
    notice = tab.page.locator("#notice")
    for words in (f"{NEAREST}: Amplitude A = 0.0015, not 0.00153.", "'<b>' is not a", "speed cannot be '3'"):
        expect(notice).to_contain_text(words)
    tab.wait("final && status.t == 7 && lab.dataset.dark === '1' && 'embedded' in lab.dataset")
    expect(tab.field("Amplitude A")).to_have_value("0.0015")
    tab.type("Amplitude A", "two")
    expect(tab.page.get_by_text("amplitude must be a number, not 'two'")).to_be_visible()
    tab.type("Amplitude A", "0,002")
    expect(notice).to_be_hidden()

    tab = visit("formula=A+sech(r)&degree=3")
    expect(tab.page.locator("#notice")).to_contain_text("not A sech(r)")


def test_the_address_and_the_link_to_the_solver_keep_what_was_asked_for(visit):
    asked = solver.preset("shell", amplitude=0.00273, center=5)
    tab = visit("preset=shell&amplitude=0.00273&center=5")
    tab.wait("final && location.search.includes('&t=')")
    tab.unfold("Initial data and boundary")
    expect(tab.field("Profile")).to_have_value("gaussian")
    expect(tab.field("Center c")).to_have_value("8")
    tab.page.locator("[data-control=center]").click()  # which is marked †
    link = tab.page.locator("#solver a").get_attribute("href").partition("?")[2]
    assert read_link(link).problem == read_link(tab.get("location.search")).problem == asked


def test_a_fall_that_is_not_stored_says_so(visit):
    tab = visit("preset=example1&amplitude=0.3&steepness=6&clock=centre")
    expect(tab.page.locator("#warnings")).to_contain_text("cannot follow this run into the hole")
    tab.page.locator("#warnings").get_by_text("How to run it").click()
    expect(tab.page.get_by_role("dialog")).to_contain_text("collapse-lab serve")


def test_without_a_network_no_old_number_stays_and_the_same_value_is_tried_again(visit):
    tab = visit()
    tab.wait("final")
    tab.page.route("**/*.bin", lambda route: route.abort())
    tab.type("Amplitude A", "0.002")
    tab.wait("final && status.mass === '–' && status.mass_error === '–'")
    expect(tab.button("Try again")).to_be_visible()
    tab.page.unroute("**/*.bin")
    tab.field("Amplitude A").press("Enter")
    tab.wait("final && status.outcome === 'disperses'")
    tab.errors[:] = [error for error in tab.errors if "ERR_FAILED" not in error]


def test_a_sandboxed_frame_is_told_what_it_needs(browser, host):
    with hosting(
        lambda name: f'<iframe sandbox="allow-scripts" src="{host.url}"></iframe>'.encode()
    ) as course:
        tab = Tab(browser, course.url, wait=False)
        expect(tab.page.frame_locator("iframe").locator("#warnings")).to_contain_text("allow-same-origin")
        tab.close()


@pytest.mark.parametrize(
    "query", ["degree=3&cells=50", "profile=gaussian&amplitude=1/250", "adaptive=true&t-end=120"]
)
def test_a_link_means_what_it_means_to_the_server(visit, query):
    tab = visit(query)
    assert shown_problem(tab, f"?{query}") == read_link(query).problem
    expect(tab.page.locator("#notice")).to_be_hidden()


def test_sliders_stop_where_there_is_an_answer_and_the_rest_is_marked(visit):
    tab = visit("preset=example1&amplitude=0.5&t=0")
    tab.field("Steepness s slider").press("End")
    expect(tab.page.locator("#notice")).to_contain_text(f"{NEAREST}: Amplitude A = 0.45, not 0.5.")
    tab.field("Amplitude A slider").press("ArrowLeft")
    tab.wait("final && location.search.includes('amplitude=0.3&steepness=6&')")
    tab.button("Night sky").click()
    expect(tab.page.get_by_text("The sky of these settings is not stored here")).to_be_visible()
    tab.unfold("Initial data and boundary", "View and compare", "Save and open")
    tab.button("Pin this run").click()
    tab.field("Preset").select_option("example2")
    tab.wait("final && data('history', 'pin 1') && location.search.includes('pin=')")
    expect(tab.field("Center c")).to_be_disabled()
    tab.button("Run (HDF5)").click()
    expect(tab.page.get_by_role("dialog")).to_contain_text("collapse-lab serve")
    link = tab.page.locator("#solver a").get_attribute("href")
    assert read_link(link.partition("?")[2]).problem == solver.preset("example2")


def test_a_lab_shows_its_result_or_its_refusal(visit):
    tab = visit("preset=cavity&tab=far")
    expect(tab.page.get_by_text("Nothing gets out of a mirror")).to_be_visible()
    tab.field("Preset").select_option("shell")
    expect(tab.page.locator("#tab-far .findings")).to_contain_text("0.1104")
    tab.button("Several times").click()
    tab.finish()
    expect(tab.field("Times")).to_be_disabled()
    tab.button("Collapse").click()
    tab.field("Amplitude A slider").press("Home")
    tab.button("Several times").click()
    expect(tab.page.locator("#notice")).to_contain_text(f"{NEAREST}: Amplitude A = 0.003, not 0.0002.")


def test_an_answer_that_cannot_be_fetched_is_said_and_tried_again(browser, host):
    tab = Tab(browser, host.url)
    tab.page.route("**/*.bin", lambda route: route.fulfill(body="<html>Not here</html>"))
    tab.field("Amplitude A slider").fill("0.001")
    expect(tab.page.get_by_text("could not be fetched")).to_be_visible()
    assert tab.get("status.outcome") == "unresolved"
    tab.page.unroute("**/*.bin")
    tab.button("Dark").click()
    tab.wait("final && status.outcome === 'disperses'")
    tab.close()


def follow(tab, title):
    """Do what a step asks its reader to do."""
    if title == "Shape matters too":
        tab.field("Steepness s slider").press("End")
        tab.wait("final && status.outcome === 'collapses' && location.search.includes('steepness=6&')")
        tab.button("Parameter map").click()
        tab.finish()
    elif title == "More cells only buy time":
        tab.field("Cells N slider").press("End")
        tab.wait("final && status.outcome === 'unresolved' && location.search.includes('cells=800&')")
    elif title == "Convergence":
        tab.field("Preset").select_option("example2")
        expect(tab.page.locator("#tab-convergence")).to_contain_text("kink")
    elif title == "Just below":
        tab.type("Amplitude A", "0.0024")
        tab.wait("final && status.outcome === 'collapses' && location.search.includes('t-end=60')")
    elif title == "Anyone's scribble":
        tab.wait("data('u_tilde', 'points')")
        tab.page.mouse.click(*tab.place("u_tilde", 2.5, 0.2))
        tab.wait("final && Math.abs(data('u_tilde', 'points').y[3] - 0.18) < 1e-9")
        expect(tab.page.locator("#notice")).to_contain_text("another drawing")
    elif title == "A dare":
        tab.type("Amplitude A", "0.005")
        expect(tab.page.locator("#lesson output")).to_have_text("0.971")
        for label, key in (("Twist κ", "twist=0.3"), ("Field's charge e", "field-charge=0.15")):
            tab.button("Set the controls again").click()
            tab.field(f"{label} slider").press("Home")
            tab.wait(f"final && location.search.includes('{key}')")
    elif title == "The limit":
        tab.page.mouse.click(*tab.place("stars", 0.301, 0.63))
        tab.wait("final && status.outcome === 'bound' && location.search.includes('amplitude=0.3&')")
        expect(tab.field("Perturbation")).to_have_value("0")
    elif title == "Two fates" and tab.field("Perturbation").count():  # the first lesson has this title too
        tab.field("Perturbation slider").press("Home")
        tab.wait("final && location.search.includes('perturbation=-0.02')")
        tab.button("Reveal").click()
        tab.wait("status.outcome === 'bound'")
    if title in ("Echoes", "Anyone's scribble"):
        tab.button("Echoes").click()
        tab.finish()
        expect(tab.page.locator("#tab-echoes .findings")).to_contain_text("0.37396")


@pytest.mark.parametrize("name", LESSONS)
def test_every_lesson_can_be_followed(visit, name):
    tab = visit(f"lesson={name}")
    for number, step in enumerate(LESSONS[name].steps, 1):
        link = step_link(name, number)
        expect(tab.page.locator("#lesson h2")).to_have_text(step.title)
        tab.wait(f"(new URLSearchParams(location.search).get('step') ?? 1) == {number}")
        assert (
            shown_problem(tab) == link.problem
            and read_link(tab.get("location.search")).view.get("pins", ()) == link.view["pins"]
        )
        if link.view["tab"] != "collapse":
            tab.finish()
        else:
            tab.wait(f"final && (status.outcome === 'hidden') === {str(link.view['predict']).lower()}")
            if link.view["predict"]:
                tab.button("Reveal").click()
            for claimed, check in CLAIM.findall(step.text):
                assert check != "outcome" or tab.get("status.outcome") == claimed
            if link.view["diagram"] == "conformal":
                tab.wait("data('conformal', 'singularity')")
            if "sky" in link.view["disc"]:
                expect(tab.page.locator("#sky")).to_have_attribute("data-stale", "false")
        follow(tab, step.title)
        expect(tab.page.locator("#notice")).to_be_hidden()
        if number < len(LESSONS[name].steps):
            tab.button("Next").click()


def test_the_gallery_has_a_picture_for_each_lesson(visit):
    tab = visit()
    tab.button("Lessons").click()
    expect(tab.page.locator("#gallery img")).to_have_count(len(LESSONS))
    tab.page.get_by_role("button", name=re.compile("With your own eyes")).click()
    tab.wait("location.search.includes('lesson=sky')")
    assert dict(parse_qsl(tab.get("location.search")))["disc"] == "sky_grid"

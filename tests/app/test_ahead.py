"""Work that nobody waits for: the slider's next positions, and the checks."""

import threading
import time

import pytest

from collapse_lab.app.answers import ahead
from collapse_lab.app.answers.ahead import AHEAD
from collapse_lab.app.answers.cache import ANSWERS
from collapse_lab.app.answers.main_view import run_of
from collapse_lab.app.answers.question import Piece, Question
from collapse_lab.app.server import limits
from collapse_lab.app.server.jobs import Job
from collapse_lab.app.server.pools import LIVE_POOL
from collapse_lab.app.state.links import read_link
from collapse_lab.app.visit import collapse
from collapse_lab.solver.common import run_chunk
from tests.support.page import Page, wait_for

LINK = "preset=example1&cells=20&t-end=5"


class Endless(Question):
    note: object

    def pieces(self):
        while True:
            yield Piece(b"", run_chunk(lambda: self.note(sum(range(20_000)))), is_draft=True)


def has_ended():
    return not any(thread.name == "ahead" for thread in threading.enumerate())


def opened(link=LINK):
    page = Page()
    page.place.order("OpenLink", link=link)
    page.until_final(read_link(link).problem.amplitude)
    return page


def test_the_nearest_positions_are_answered_and_then_need_no_preview(store, monkeypatch):
    monkeypatch.setattr(limits, "AHEAD", 2)
    monkeypatch.setattr(limits, "IS_AHEAD_ASKED_FOR", True)
    page = opened()
    wait_for(has_ended)
    known = [
        a for a in range(430, 475, 5) if run_of(read_link(f"{LINK}&amplitude=0.{a}").problem).key in store
    ]
    assert known == [440, 445, 450, 455, 460]
    page.place.order("Set", name="amplitude", text="0.46")
    page.until_final(0.46)
    assert page.visit.channel.answers["run"].spent == 0 and "preview" not in page.wanted["answers"]
    page.visit.close()


def test_own_data_are_answered_ahead_in_memory_alone(store, monkeypatch):
    monkeypatch.setattr(limits, "AHEAD", 1)
    monkeypatch.setattr(limits, "IS_AHEAD_ASKED_FOR", True)
    page = opened(link := f"{LINK}&formula=A exp(-(r-5)^2)&amplitude=0.2")
    wait_for(has_ended)
    assert run_of(read_link(link).problem.replace(amplitude=0.201)) in ANSWERS and not store.folder.exists()
    page.visit.close()


@pytest.mark.parametrize(("positions", "is_asked_for"), [(0, True), (10, False)])
def test_nothing_is_done_when_it_is_off_or_in_a_notebook_unasked(monkeypatch, positions, is_asked_for):
    monkeypatch.setattr(limits, "AHEAD", positions)
    monkeypatch.setattr(limits, "IS_AHEAD_ASKED_FOR", is_asked_for)
    monkeypatch.setattr(AHEAD, "plan", lambda visitor, questions: plans.append(questions))
    plans = []
    opened().visit.close()
    assert not any(plans)


def test_it_gives_way_to_real_work_and_ends_with_its_budget(monkeypatch):
    monkeypatch.setattr(ahead, "BUDGET_SECONDS", 1.5)
    chunks, gate = [], threading.Event()
    AHEAD.plan("visitor", iter([Endless(chunks.append)]))
    wait_for(lambda: chunks)
    (job := Job(lambda: [run_chunk(gate.wait)], LIVE_POOL)).listen(lambda: None)
    wait_for(lambda: job in LIVE_POOL.jobs)
    before = len(chunks)
    time.sleep(0.3)
    assert len(chunks) <= before + 1
    gate.set()
    wait_for(has_ended)
    assert len(chunks) > before + 1


def test_a_check_waits_until_the_visitor_has_paused(monkeypatch):
    monkeypatch.setattr(collapse, "_PAUSE_SECONDS", 1000)
    page = opened("preset=pulse&amplitude=0.00301&t-end=5")
    while page.listen(0.3):
        page.place.ping() if page.place.asked else None
    assert "boundary" not in page.wanted["answers"]
    monkeypatch.setattr(collapse, "_PAUSE_SECONDS", 0)
    (effect,) = page.until(lambda: page.said("BoundaryEffect"))
    assert "lowers the black hole's mass" in effect["warnings"][0]["sentence"]

"""A served lab keeps working although Panel can lose a callback that another thread asks for."""

import pytest

from collapse_lab.app.answers.messages import Notice
from collapse_lab.app.visit.channel import Channel
from tests.support.place import Place


class Session:
    """A channel and its browser. This object stands in for Bokeh's document, and runs its callbacks by hand.

    The browser reports only when a test pings, since any report would bring back a lost callback.
    """

    session_context = True  # by which a channel knows that it is on a server

    def __init__(self):
        self.callbacks, self.notices = [], []
        self.loses_callbacks = False
        self.while_sending = []
        self.channel = Channel(self, self._send, self._advance)
        self.place = Place(self.channel.receive, later=lambda report: None)
        self.place.ping()
        self.run_callbacks()

    def _advance(self):
        self.channel.orders.clear()
        return [], False

    def _send(self, packet, is_served):
        self.notices += [each["text"] for each in self.place.take(packet) if each["type"] == "Notice"]
        while self.while_sending:
            self.post_and_lose_callback(self.while_sending.pop())

    def add_next_tick_callback(self, callback):
        if not self.loses_callbacks:
            self.callbacks.append(callback)

    def post_and_lose_callback(self, text):
        self.loses_callbacks = True
        self.channel.post(Notice(text))
        self.loses_callbacks = False

    def run_callbacks(self):
        while self.callbacks:
            self.callbacks.pop(0)()


@pytest.fixture
def session():
    session = Session()
    yield session
    session.channel.close()


def test_news_that_comes_while_a_packet_is_being_sent_follows_it(session):
    session.while_sending.append("second")
    session.channel.post(Notice("first"))
    session.run_callbacks()
    assert session.notices == ["first", "second"]


def test_a_callback_that_is_lost_is_asked_for_again_at_the_next_report(session):
    session.post_and_lose_callback("late")
    session.run_callbacks()
    assert session.notices == []
    session.place.ping()
    session.run_callbacks()
    assert session.notices == ["late"]


def test_much_news_asks_for_one_callback(session):
    for text in "abc":
        session.channel.post(Notice(text))
    assert len(session.callbacks) == 1
    session.run_callbacks()
    assert session.notices == [*"abc"]

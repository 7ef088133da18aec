"""Packets for one place, in order, over a connection that may lose, repeat or reorder them.

static/js/base/stream.js is the other end. It reports what it has read, and the rest is sent again.
"""

import itertools
import time
from collections.abc import Iterable, Iterator

from ..answers.cache import Answer
from ..answers.messages import AnswerPart, Header, Kept, Message, Order, Report
from ..answers.packets import decode, pack

_MOST_UNREAD, _MOST_PACKET_BYTES = 400, 1_500_000
_FIRST_PROBE_SECONDS, _PROBES = 1.0, 7  # each waits twice as long as the last
_firsts = itertools.count(1, 10**9)  # so that a new stream never takes an old one's report for its own


class Stream:
    """The numbered packets for one place. Answers wait while `window` bytes are unread."""

    def __init__(self, place: str, window: int) -> None:
        self.events: list[Message] = []  # that have not left yet
        self.heard = self.obeyed = 0  # requests
        self.is_held_up = False
        self._place, self._window, self._first = place, window, next(_firsts)
        self._sent, self._told_obeyed, self._lacks = self._first - 1, 0, 0
        self._unread: dict[int, bytes] = {}
        self._missing: set[int] = set()
        self._state: dict[tuple[type, str], Message] = {}
        self._cursors: dict[str, tuple[Answer, int, bytes]] = {}  # the packets and the draft that have left
        self._must_probe, self._probes, self._quiet_since = False, 0, time.monotonic()

    @property
    def probe_at(self) -> float | None:
        """When to ask after packets that may be lost, since the browser cannot know of them."""
        return self._quiet_since + _FIRST_PROBE_SECONDS * 2**self._probes if self._unread else None

    @property
    def is_dead(self) -> bool:
        return self._probes > _PROBES

    @property
    def owes_reply(self) -> bool:
        return self._must_probe or self.is_held_up or bool(self._missing) or self._sent < self._first

    def take(self, report: Report) -> list[Order]:
        """Note what the browser has read and what it lacks, and return those of its orders that are new."""
        self._unread = {number: packet for number, packet in self._unread.items() if number > report.read}
        self._missing.update(report.missing)
        self._probes, self._quiet_since = 0, time.monotonic()
        is_new = report.request > self.heard
        self._lacks = report.request if is_new and not report.orders else 0
        self._must_probe |= report.is_ping or bool(self._lacks)
        if not (is_new and report.orders):
            return []
        self.heard = report.request
        return [decode(order, Order) for order in report.orders]

    def _changes(self, state: Iterable[Message]) -> list[Message]:
        keyed = {(type(message), getattr(message, "name", "")): message for message in state}
        changes = [message for key, message in keyed.items() if self._state.get(key) != message]
        self._state |= keyed
        return changes

    def _parts(self, answers: dict[str, Answer]) -> Iterator[bytes]:
        """Yield the answers' packets that have not been sent yet, as far as there is room."""
        room = min(self._window - sum(map(len, self._unread.values())), _MOST_PACKET_BYTES)
        self._cursors = {key: own for key, own in self._cursors.items() if answers.get(key) is own[0]}
        for key, answer in answers.items():
            _, count, sent_draft = self._cursors.get(key, (answer, 0, b""))
            # The job may end between these two lines. In the other order, its last draft would then be sent
            # after its final packet, and replace that on the screen.
            items = answer.items[count:]
            draft = answer.draft
            for packet in [*items, *([draft] if draft and draft != sent_draft else [])]:
                if room <= 0:
                    self.is_held_up = True
                    return
                yield pack(AnswerPart(key, key not in self._cursors)) + packet
                room, count = room - len(packet), count + (packet is not draft)
                self._cursors[key] = (answer, count, draft if packet is draft else sent_draft)

    def _header(self, is_probe: bool, ask_again: bool) -> bytes:
        place, requests = (self._place, self._first, self._sent), (self.obeyed, self._lacks)
        return pack(Header(*place, is_probe, *requests, bool(self._unread), ask_again))

    def packets(
        self, state: list[Message], answers: dict[str, Answer], *, ask_again: bool
    ) -> Iterator[bytes]:
        """Yield what is to be sent now. `state` is the whole state, of which only the changes are sent."""
        missing, self._missing, now = self._missing, set(), time.monotonic()
        yield from (packet for number, packet in self._unread.items() if number in missing)
        self.is_held_up, content = len(self._unread) >= _MOST_UNREAD, b""
        if not self.is_held_up:
            messages, self.events = self._changes([Kept([*answers]), *state]) + self.events, []
            is_news = messages or self.obeyed != self._told_obeyed
            content = (pack(*messages) if is_news else b"") + b"".join(self._parts(answers))
        if content:
            self._quiet_since = self._quiet_since if self._unread else now
            self._sent, self._told_obeyed = self._sent + 1, self.obeyed
            self._unread[self._sent] = self._header(False, ask_again) + content
            yield self._unread[self._sent]
        is_due = now >= (self.probe_at or now + 1)
        self._probes += is_due
        if self._must_probe or is_due:
            self._must_probe = False
            yield self._header(True, ask_again)

"""Decides when, and on which thread, a lab works and sends its packets."""

import json
import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from tornado.websocket import WebSocketClosedError

from ..answers.cache import ANSWERS, Answer
from ..answers.messages import Message, Order, Report
from ..answers.packets import decode
from ..answers.question import Question
from .stream import Stream

_WINDOW, _NOTEBOOK_WINDOW = 2_000_000, 8_000_000  # while a cell runs, no report gets through
_GRACE_SECONDS = 0.5  # for which a browser may be late in asking, before another thread steps in
_NOTEBOOK_LOCK = threading.RLock()  # labs in one output share its connection


def _is_no_closed_tab(record: logging.LogRecord) -> bool:
    """Filter out the errors that asyncio logs for the last packets to a tab that has closed."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


logging.getLogger("asyncio").addFilter(_is_no_closed_tab)


class Channel:
    """The connection between one lab and the places where it is shown.

    `advance` does the work that is due. It returns the state, and whether more work is under way.
    """

    def __init__(
        self,
        document: Any,
        send: Callable[[bytes, bool], None],
        advance: Callable[[], tuple[list[Message], bool]],
    ) -> None:
        self._document, self._send, self._advance = document, send, advance
        self.lock = threading.RLock() if self.is_served else _NOTEBOOK_LOCK
        self.streams: dict[str, Stream] = {}
        self.orders: list[tuple[Stream, Order | None]] = []  # None for a place that has just come
        self.answers: dict[str, Answer] = {}  # by the part that each plays
        self._has_news = False  # whether `wake` has been called since the last round of work began
        self._is_awake = False  # whether a call of `_on_waking` has been asked for, and has not ended yet
        self._is_flushing = False
        self._asked_at = self._alarm_at = 0.0

    @property
    def is_served(self) -> bool:
        return bool(self._document and self._document.session_context)

    def want(self, role: str, question: Question | None) -> Answer | None:
        """Listen to this question's answer, in place of the one that had the role."""
        if role in self.answers and self.answers[role].question != question:
            self.answers.pop(role).leave(self.wake)
        if question and role not in self.answers:
            self.answers[role] = ANSWERS.ask(question, self.wake)
        return self.answers.get(role)

    def post(self, *messages: Message, to: Stream | None = None) -> None:
        """Queue messages for one place, or for all of them."""
        for stream in [to] if to else self.streams.values():
            stream.events += messages
        self.wake()

    def receive(self, text: str) -> None:
        """Take a report from the browser, and queue its new orders."""
        report = decode(json.loads(text), Report)
        with self.lock:
            if not (stream := self.streams.get(report.place)):
                stream = Stream(report.place, _WINDOW if self.is_served else _NOTEBOOK_WINDOW)
                self.streams[report.place] = stream
                self.orders += [] if report.read else [(stream, None)]
            self.orders += [(stream, order) for order in stream.take(report)]
            if self.is_served:
                # Panel can lose a callback while it updates another part of the same page. So forget that
                # one was asked for, and let `reply` ask again if any work is due.
                self._is_awake = False
            if self.orders or stream.owes_reply or self._has_news or not self.is_served:
                self.reply()

    def reply(self) -> None:
        """Bring the browser up to date, after its report or after Python code has changed something."""
        with self.lock:
            if self.is_served or self._is_flushing or not self.streams:
                self.wake()
            else:
                self._flush()
                self._asked_at = time.monotonic()

    def wake(self) -> None:
        """Have the lab look for work soon. Any thread can call this."""
        self._has_news = True
        if self._is_awake:
            return
        self._is_awake = True
        if self.is_served:
            self._document.add_next_tick_callback(self._on_waking)
        else:
            threading.Thread(target=self._unless_asked, name="lab", daemon=True).start()

    def wake_at(self, moment: float) -> None:
        """Wake the lab at a moment of `time.monotonic`, unless it will be woken before then."""
        if not time.monotonic() < self._alarm_at <= moment:
            self._alarm_at, alarm = moment, threading.Timer(moment + 0.01 - time.monotonic(), self.wake)
            alarm.daemon = True
            alarm.start()

    def _unless_asked(self) -> None:
        while (wait := self._asked_at + _GRACE_SECONDS - time.monotonic()) > 0:
            time.sleep(wait)
        self._on_waking()

    def _on_waking(self) -> None:
        """Do the work that is due, and wake again if there has been news in the meantime.

        While Panel sends a packet, it can lose a callback that another thread asks for. So the lab counts as
        awake until its packets have left, and until then other threads only set `_has_news`.
        """
        with self.lock:
            try:
                if self._has_news:  # if two callbacks were asked for, the first may have done all the work
                    self._flush()
            finally:
                self._is_awake = False
            if self._has_news:
                self.wake()

    def _flush(self) -> None:
        self._has_news, self._is_flushing = False, True
        try:
            state, is_busy = self._advance()
        finally:
            self._is_flushing = False
        answers = {answer.question.key: answer for answer in self.answers.values()}
        is_busy |= self._has_news or not all(answer.finished for answer in answers.values())
        self.streams = {place: stream for place, stream in self.streams.items() if not stream.is_dead}
        for stream in self.streams.values():
            for packet in stream.packets(state, answers, ask_again=is_busy and not self.is_served):
                self._send(packet, self.is_served)
            if stream.probe_at:
                self.wake_at(stream.probe_at)

    def close(self) -> None:
        """Forget every place, and leave every answer."""
        self.streams, self.orders = {}, []
        for role in [*self.answers]:
            self.want(role, None)

"""Answers come from memory, from the store, or are computed in the background once for all who ask."""

import threading
import time
from collections.abc import Iterator
from typing import Any

from ..server import limits
from ..server.jobs import Job, Listener
from .question import Question
from .store import STORE, Store

_SECONDS_IN_TURN = 0.4
_OVERHEAD_BYTES = 100_000  # generous, so that there are never very many answers to go through
_RESULT_BYTES, _MOST_RESULTS = 200_000, 40  # roughly, of a study's


class Answer(Job[bytes]):
    """The job that answers one question. Its items are the answer's packets."""

    def __init__(self, question: Question, store: Store | None = None) -> None:
        super().__init__(self._packets, question.pool, limits.STUDY_SECONDS, question.needs_kernels)
        self.question, self.draft, self._store = question, b"", store
        self.result: Any = None
        self.lacks_result = False

    @classmethod
    def of(cls, question: Question, packets: list[bytes]) -> "Answer":
        """Return a finished answer, from packets that were computed earlier."""
        answer = cls(question)
        answer.items, answer.finished, answer.lacks_result = packets, True, True
        return answer

    @property
    def nbytes(self) -> int:
        results = min(len(self.result), _MOST_RESULTS) if isinstance(self.result, list) else 0
        return (
            _OVERHEAD_BYTES
            + sum(map(len, self.items))
            + getattr(self.result, "nbytes", results * _RESULT_BYTES)
        )

    def left_by(self, listener: Listener) -> "Answer":
        """Remove a listener, and return a copy of the answer as it stands. Others may let it go on."""
        self.leave(listener)
        twin = Answer.of(self.question, self.items[:])
        twin.draft, twin.result, twin.lacks_result = self.draft, self.result, False
        return twin

    def _packets(self) -> Iterator[bytes | None]:
        packets = map(self._take, self.question.deflated_pieces())
        if self.question.takes_turns:
            with self.question.pool.places:  # which a heavy one soon gives up
                if self.abandoned:
                    return
                for packet in packets:
                    yield packet
                    if self.spent > _SECONDS_IN_TURN:
                        break
        yield from packets
        # A question may have put the host's limit into words of its own.
        is_whole = not self.abandoned and self.spent <= limits.STUDY_SECONDS
        if self._store and self.question.is_storable and is_whole:
            self._store.write(self.question.key, self.items)

    def _take(self, piece: Any) -> bytes | None:
        self.result, self.draft = piece.result, piece.packet * piece.is_draft
        return None if piece.is_draft else piece.packet


class AnswerCache:
    """Past `max_bytes`, the answers least recently asked for are forgotten. Their listeners keep them."""

    def __init__(self, max_bytes: float, store: Store) -> None:
        self._max_bytes, self._store = max_bytes, store
        self._answers: dict[Question, Answer] = {}  # the latest last
        self._lock = threading.Lock()
        self.asked_at = 0.0

    def __contains__(self, question: Question) -> bool:
        """Return whether a question's whole answer is in memory or in the store."""
        answer = self._answers.get(question)
        is_whole = answer is not None and answer.finished and not (answer.abandoned or answer.failure)
        return is_whole or (question.is_storable and question.key in self._store)

    @property
    def nbytes(self) -> int:
        return sum(answer.nbytes for answer in self._answers.values())

    def ask(self, question: Question, listener: Listener) -> Answer:
        """Return a question's answer, and start it if need be. The listener is called whenever it grows."""
        with self._lock:
            self.asked_at, answer = time.monotonic(), self._answers.pop(question, None)
            if answer is None or answer.failure or not answer.listen(listener):
                packets = self._store.read(question.key) if question.is_storable else None
                answer = Answer(question, self._store) if packets is None else Answer.of(question, packets)
                answer.listen(listener)
            self._remember(answer)
            return answer

    def keep(self, question: Question, packets: list[bytes]) -> None:
        """Keep an answer that was computed before anyone asked for it."""
        if not (question.is_storable and self._store.write(question.key, packets)):
            with self._lock:
                self._remember(self._answers.get(question) or Answer.of(question, packets))

    def _remember(self, answer: Answer) -> None:
        self._answers[answer.question] = answer
        room = self._max_bytes
        for other in [*reversed(self._answers.values())]:
            room -= 0 if other.abandoned else other.nbytes
            if other.abandoned or room < 0:
                del self._answers[other.question]


ANSWERS = AnswerCache(limits.CACHE_BYTES, STORE)

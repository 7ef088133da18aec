"""Answers are computed in the background, once for all who ask."""

import threading
from collections.abc import Iterator
from typing import Any

from ..server import limits
from ..server.jobs import Job, Listener
from .question import Question

_SECONDS_IN_TURN = 0.4
_RESULT_BYTES, _MOST_RESULTS = 200_000, 40  # roughly, of a study's


class Answer(Job[bytes]):
    """Its items are its packets."""

    def __init__(self, question: Question) -> None:
        super().__init__(self._packets, question.pool, limits.STUDY_SECONDS, question.needs_kernels)
        self.question, self.draft = question, b""
        self.result: Any = None

    @property
    def nbytes(self) -> int:
        results = min(len(self.result), _MOST_RESULTS) if isinstance(self.result, list) else 0
        return sum(map(len, self.items)) + getattr(self.result, "nbytes", results * _RESULT_BYTES)

    def left_by(self, listener: Listener) -> "Answer":
        """As it stands, for a listener who stops here while others may go on."""
        self.leave(listener)
        twin = Answer(self.question)
        twin.items, twin.draft, twin.result, twin.finished = self.items[:], self.draft, self.result, True
        return twin

    def _packets(self) -> Iterator[bytes | None]:
        packets = map(self._take, self.question.deflated_pieces())
        if self.question.takes_turns:
            with self.question.pool.places:  # which a heavy one soon gives up
                for packet in packets:
                    yield packet
                    if self.spent > _SECONDS_IN_TURN:
                        break
        yield from packets

    def _take(self, piece: Any) -> bytes | None:
        self.result, self.draft = piece.result, piece.packet * piece.is_draft
        return None if piece.is_draft else piece.packet


class AnswerCache:
    """Past `max_bytes`, the answers least recently asked for are forgotten. Their listeners keep them."""

    def __init__(self, max_bytes: float) -> None:
        self._max_bytes = max_bytes
        self._answers: dict[Question, Answer] = {}  # the latest last
        self._lock = threading.Lock()

    def __contains__(self, question: Question) -> bool:
        """Whether its answer is all there."""
        answer = self._answers.get(question)
        return answer is not None and answer.finished and not (answer.abandoned or answer.failure)

    @property
    def nbytes(self) -> int:
        return sum(answer.nbytes for answer in self._answers.values())

    def ask(self, question: Question, listener: Listener) -> Answer:
        with self._lock:
            answer = self._answers.pop(question, None)
            if answer is None or answer.failure or not answer.listen(listener):
                answer = Answer(question)
                answer.listen(listener)
            self._answers[question] = answer
            for stale in [key for key, other in self._answers.items() if other.abandoned]:
                del self._answers[stale]
            while self.nbytes > self._max_bytes:
                del self._answers[next(iter(self._answers))]
            return answer


ANSWERS = AnswerCache(limits.CACHE_BYTES)

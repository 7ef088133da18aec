"""Answers what visitors are likely to ask next, while nobody is waiting for anything."""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

from collapse_lab.solver.common import supervised
from collapse_lab.solver.runs import share_compiled, warm_up

from ..server.pools import POOLS, give_way
from .cache import ANSWERS, AnswerCache
from .question import Question

BUDGET_SECONDS = 5.0  # of the processor, for each place at which a visitor's slider rests
_QUIET_SECONDS, _LOOK_SECONDS, _NICENESS = 0.5, 0.1, 15


@dataclass(eq=False)
class _Plan:
    questions: Iterator[Question]
    seconds: float
    interrupted: Question | None = None


class WorkAhead:
    """One question at a time, of each visitor in turn. Real work ends it within a chunk."""

    def __init__(self, answers: AnswerCache) -> None:
        self._answers, self._plans = answers, dict[Hashable, _Plan]()
        self._lock, self._is_running = threading.Lock(), False

    def plan(self, visitor: Hashable, questions: Iterator[Question] | None) -> None:
        """Queue the questions that a visitor may ask next, in place of their last plan."""
        with self._lock:
            self._plans.pop(visitor, None)
            if questions:
                self._plans[visitor] = _Plan(questions, BUDGET_SECONDS)
            if self._plans and not self._is_running:
                self._is_running = True
                threading.Thread(target=self._work, name="ahead", daemon=True).start()

    def _is_idle(self) -> bool:
        is_quiet = time.monotonic() > self._answers.asked_at + _QUIET_SECONDS
        return is_quiet and not any(pool.jobs for pool in POOLS) and share_compiled() is None

    def _next_plan(self) -> _Plan | None:
        with self._lock:
            self._plans = {visitor: plan for visitor, plan in self._plans.items() if plan.seconds > 0}
            self._is_running = bool(self._plans)
            for visitor in self._plans:
                self._plans[visitor] = plan = self._plans.pop(visitor)
                return plan
            return None

    def _work(self) -> None:
        give_way(_NICENESS)
        while plan := self._next_plan():
            if not self._is_idle():
                time.sleep(_LOOK_SECONDS)
                continue
            began = time.thread_time()
            try:
                self._answer_next(plan, began + plan.seconds)
            except CancelledError:
                pass
            except Exception as error:  # which a visitor is told of who asks the same
                plan.interrupted = None
                logging.getLogger("collapse-lab").debug("Work ahead has failed", exc_info=error)
            plan.seconds -= time.thread_time() - began

    def _answer_next(self, plan: _Plan, deadline: float) -> None:
        def while_idle(work: Callable[[], Any]) -> Any:
            if time.thread_time() > deadline or not (self._is_idle() and plan in self._plans.values()):
                raise CancelledError
            return work()

        if not (question := plan.interrupted or next(plan.questions, None)):
            plan.seconds = 0
        elif question not in self._answers:
            plan.interrupted = question
            warm_up()
            with supervised(while_idle):
                self._answers.keep(question, [*question.packets()])
        plan.interrupted = None


AHEAD = WorkAhead(ANSWERS)

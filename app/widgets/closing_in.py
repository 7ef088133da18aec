"""Finds the threshold of the visitor's family on the visitor's own mesh, so that a slider can close
in on it.
"""

import math
from collections.abc import Hashable
from functools import partial
from typing import Any

from solver import for_study
from solver.model import PRESETS
from solver.studies import Threshold, bracket

from ..server.cache import shared_job
from ..server.jobs import Job
from ..server.pools import STUDY_POOL
from ..state.parameters import OPENING
from ..stream.frames import family_of
from ..stream.packets import Message
from .context import Context, Shown

_DIGITS = 13


class ClosingIn:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._family: Hashable = None
        self._job: Job[Threshold] | None = None
        context.actions["close in"] = self._start

    def _start(self, request: Message) -> None:
        settings = self._context.settings
        if not settings.problem.adaptive:  # no uniform mesh resolves a threshold
            settings.adopt(settings.problem.replace(adaptive=True, cells=PRESETS[OPENING].cells))
        problem = settings.problem
        self.close()
        self._family = family_of(problem)
        patient = for_study(problem, degree=problem.degree, cells=problem.cells, edges=problem.edges)
        search = partial(bracket, patient, _DIGITS)
        self._job = shared_job(("closing in", self._family), search, STUDY_POOL, self._context.wake)

    def show(self, shown: Shown) -> None:
        problem = self._context.settings.problem
        if self._job and self._family != family_of(problem):
            self.close()
        state: dict[str, Any] = {"possible": not problem.mirror}
        if job := self._job:
            found = job.items[-1] if job.items else Threshold()
            digits = max(int(-math.log10(found.width or 1)), 0)
            state |= {
                "digits": digits,
                "failure": job.failure,
                "value": found.amplitude if job.finished else None,
            }
        shown["threshold"] = state

    def close(self) -> None:
        if self._job:
            self._job.leave(self._context.wake)
        self._job = None

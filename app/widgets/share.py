"""The Share menu's exports, which take a while: one at a time, with progress, and cancellable."""

from collections.abc import Callable, Iterator
from functools import partial

from solver import for_study
from solver.model import ANY

from ..exports import Progress, clip, standalone
from ..exports.sky import clip_of_sky
from ..plots.sky import USUAL_GAZE
from ..server import limits
from ..server.jobs import Job
from ..server.pools import STUDY_POOL
from ..state.parsers import several
from ..state.view import SKIES
from ..stream.packets import Message
from .context import Context, Shown


class Share:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._job: Job[Progress] | None = None
        context.actions |= {
            "export": self._export,
            "cancel export": lambda request: context.errands.cancel("export"),
        }

    def _export(self, request: Message) -> None:
        context, name, title = self._context, request["value"], str(request.get("title", ""))
        problem, amplitudes = (
            context.settings.problem,
            several(ANY.parsed, "amplitudes", str(request.get("amplitudes", ""))),
        )
        view = context.view
        makers: dict[str, Callable[[], Iterator[Progress]]] = {
            "run.html": partial(standalone.page, problem, amplitudes, title, context.plots),
            "run.mp4": partial(clip.of_run, problem, title),
            "sky.mp4": partial(
                clip_of_sky,
                problem,
                title,
                height=1080,
                gaze=view.gaze or USUAL_GAZE,
                look=view.disc if view.disc in SKIES else "sky",
            ),
            "echoes.mp4": lambda: clip.of_echoes(for_study(problem), title),
        }
        self._job = Job(makers[name], STUDY_POOL, seconds=limits.STUDY_SECONDS)
        context.errands.watch(
            "export", self._job, lambda last: context.download(name, last.content or b""), context.notify
        )

    def show(self, shown: Shown) -> None:
        if "export" not in self._context.errands:
            self._job = None
        shown["export"] = self._job and {"done": round(self._job.items[-1].done, 2) if self._job.items else 0}

"""One visitor's own work that is too slow for the server's event loop."""

from collections.abc import Callable
from typing import Any

from collapse_lab.solver.common import run_chunk

from ..answers.cache import ANSWERS, Answer
from ..answers.question import Question, Recomputed
from ..answers.warnings import in_words
from ..server.jobs import Job, Listener
from ..server.pools import QUICK_POOL

Done = Callable[[Any], None]
Failed = Callable[[str], None]


class Tasks:
    """A new task replaces its namesake. `poll` hands over the results, once `wake` has been called."""

    def __init__(self, wake: Listener, failed: Failed) -> None:
        self._wake, self._failed = wake, failed
        self.running: dict[str, tuple[Job[Any], Done, Failed]] = {}

    def start(
        self, name: str, work: Callable[[], Any] | Job[Any], done: Done, failed: Failed | None = None
    ) -> None:
        """Start some work in place of any with this name. `done` gets its result, or a job's last item."""
        job = (
            work if isinstance(work, Job) else Job(lambda: [run_chunk(work)], QUICK_POOL, needs_kernels=False)
        )
        self.cancel(name)
        self.running[name] = (job, done, failed or self._failed)
        job.listen(self._wake)

    def with_result(self, name: str, answer: Answer, use: Done) -> None:
        """Call `use` with an answer's result. One that comes from the store is first computed again."""
        if not answer.lacks_result:
            return use(answer.result)
        again = ANSWERS.ask(Recomputed(answer.question), self._wake)

        def done(_: bytes) -> None:
            answer.result, answer.lacks_result = again.result, False
            use(answer.result)

        self.cancel(name)
        self.running[name] = (again, done, self._failed)
        self._wake()

    def when_answered(self, name: str, question: Question, use: Done) -> None:
        """Hand over a question's result once it is complete, even if the visitor has moved on by then."""
        answer = ANSWERS.ask(question, self._wake)

        def failed(reason: str) -> None:
            if not answer.result:
                return self._failed(reason)
            self._failed(f"{reason} The file holds what was computed until then.")
            use(answer.result)

        self.cancel(name)
        self.running[name] = (answer, lambda _: self.with_result(name, answer, use), failed)
        self._wake()

    def cancel(self, *names: str) -> None:
        """Give up the work with these names, if it is running."""
        for name in self.running.keys() & names:
            self.running.pop(name)[0].leave(self._wake)

    def poll(self) -> None:
        """Hand over the results of all the work that has finished, or the reasons why it failed."""
        for name, task in list(self.running.items()):
            job, done, failed = task
            if job.finished and self.running.get(name) is task:
                self.cancel(name)
                if job.failure:
                    failed(in_words(job.failure))
                elif job.items or isinstance(job, Answer):
                    done(job.items[-1] if job.items else None)

"""Files that a visitor brings, and those of the Share menu."""

import base64
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from collapse_lab.solver import Problem, Recording, read_table
from collapse_lab.solver.files import from_bytes
from collapse_lab.solver.model import LabWarning

from ..answers.main_view import RUN_BYTES
from ..answers.messages import ControlState, Export, Message, NextChunk, Task, Upload
from ..answers.own_code import compared_upload, refused
from ..answers.warnings import shown
from ..plots.profile_plot import Plot
from ..plots.titles import DrawnTitle, drawn_title
from ..server import limits
from ..server.jobs import Job, Progress
from ..server.pools import STUDY_POOL
from ..state.view import View
from .saving import download
from .settings import Settings

Reply = Callable[[Message], None]
Exporter = Callable[[Export, Problem, View, Sequence[Plot]], Iterator[Progress]]


def _read_run(content: bytes) -> Recording:
    recording = from_bytes(content, max_bytes=limits.MAX_UPLOAD_BYTES, max_kept=RUN_BYTES)
    limits.allowed(recording.problem)
    return recording


def _refuse_comparison(reply: Reply, reason: str | LabWarning) -> None:
    reply(refused(reason if isinstance(reason, str) else shown(reason)[0].sentence))


class Files:
    """One visitor's uploads and exports."""

    def __init__(self, settings: Settings, exporter: Exporter) -> None:
        self._settings, self._tasks, self._exporter = settings, settings.tasks, exporter
        self._arriving, self._table, self._columns = bytearray(), b"", ""

    def export(self, order: Export, reply: Reply) -> None:
        """Start an export, and cancel any that is running, since each takes a while."""
        settings = self._settings
        self._tasks.cancel("export")
        if order.name == "run.html" and settings.view.tab != "collapse":
            settings.notify("The file holds the Collapse tab alone. A link or a frame can show this one.")
        if order.name.endswith(".mp4"):
            # The export itself reports a title that is refused.
            self._tasks.start("title", partial(drawn_title, order.title), self._warn_of_title, lambda _: None)
        if order.name:
            make = partial(self._exporter, order, settings.problem, settings.view, settings.plots)
            job = Job(make, STUDY_POOL, limits.STUDY_SECONDS)
            self._tasks.start("export", job, lambda last: reply(download(order.name, last.content)))

    def _warn_of_title(self, title: DrawnTitle) -> None:
        if title.warning:
            self._settings.notify(title.warning)

    @property
    def share_exported(self) -> float | None:
        task = self._tasks.running.get("export")
        return task and round([Progress(0), *task[0].items[-1:]][-1].done, 2)

    @property
    def upload_task(self) -> Task | None:
        """Say so while an uploaded file is being read. The browser shows the upload itself."""
        return Task("Reading the file…", None) if self._tasks.running.keys() & {"run", "table"} else None

    def take_chunk(self, order: Upload, reply: Reply) -> None:
        """Add a chunk to an upload, and open the file after the last. One large message would be refused."""
        refuse, limit = self._settings.refuser(order.name), limits.UPLOAD_BYTES[order.name]
        self._settings.errors.pop(order.name, None)
        if order.name == "comparison":  # whose dialog has its own place for errors
            refuse = partial(_refuse_comparison, reply)
        self._arriving[order.offset :] = base64.b64decode(order.chunk)
        if max(order.size, len(self._arriving)) > limit:
            refuse(f"The file is larger than the limit of {limit / 1e6:g} MB.")
        elif len(self._arriving) < order.size:
            return reply(NextChunk(order.name, len(self._arriving)))
        elif order.name == "table":
            self._table = bytes(self._arriving)
            self.choose_columns("")
        elif order.name == "comparison":
            work = partial(compared_upload, self._settings.problem, bytes(self._arriving))
            self._tasks.start("comparison", Job(work, STUDY_POOL, limits.STUDY_SECONDS), reply, refuse)
        else:
            self._tasks.start("run", partial(_read_run, bytes(self._arriving)), self._opened, refuse)
        self._arriving = bytearray()

    def choose_columns(self, columns: str) -> None:
        """Read the uploaded table again, with these columns."""
        settings, self._columns = self._settings, columns
        settings.errors.pop("table", None)
        read = partial(read_table, self._table, columns)
        self._tasks.start(
            "table", read, lambda table: settings.change("table", table=table), settings.refuser("table")
        )

    def _opened(self, recording: Recording) -> None:
        self._settings.open_afresh(recording.problem, recording)
        self._settings.look(tab="collapse")
        self._settings.cue_at(recording.snapshots[-1])

    def state(self) -> ControlState:
        """Return the state of the control for a table's columns."""
        is_used = self._table and (self._settings.problem.table or "table" in self._settings.errors)
        return ControlState("columns", self._columns, hidden=not is_used, placeholder="by name")

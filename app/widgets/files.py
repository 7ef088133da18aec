"""Files that a visitor brings, and the live run as files to take away."""

import base64
from collections.abc import Callable, Sequence
from typing import Protocol

from solver import Problem, Recording, Snapshot, read_table
from solver.files import from_bytes, history_csv, profiles_csv, python_for, to_bytes
from solver.model import MAX_TABLE_BYTES
from solver.runs import snapshot_at

from ..plots import curves
from ..plots.profile_plot import Plot
from ..server import limits
from ..stream.packets import Message
from ..stream.runs import RUN_BYTES
from .context import Context, Shown

UPLOAD_LIMITS = {"table": min(MAX_TABLE_BYTES, limits.MAX_UPLOAD_BYTES), "run": limits.MAX_UPLOAD_BYTES}


def _profiles_csv(snapshot: Snapshot, plots: Sequence[Plot]) -> str:
    columns = curves.profiles(snapshot, snapshot.fields().r, plots, {})
    names = {plot.name for plot in plots}
    return profiles_csv(
        snapshot, {name: column for name, column in columns.items() if name.split()[0] in names}
    )


_EXPORTS: dict[str, Callable[[Recording, float, Sequence[Plot]], bytes | str]] = {
    "run.h5": lambda run, t, plots: to_bytes(run),
    "run.py": lambda run, t, plots: python_for(run.problem),
    "profiles.csv": lambda run, t, plots: _profiles_csv(snapshot_at(run, t), plots),
    "history.csv": lambda run, t, plots: history_csv(run),
}


class RunHolder(Protocol):
    @property
    def recording(self) -> Recording | None: ...

    def open(self, recording: Recording, problem: Problem) -> None: ...


def _read_run(content: bytes) -> Recording:
    recording = from_bytes(content, max_bytes=limits.MAX_UPLOAD_BYTES, max_kept=RUN_BYTES)
    limits.allowed(recording.problem)
    return recording


class Files:
    def __init__(self, context: Context, holder: RunHolder) -> None:
        self._context, self._holder = context, holder
        self._arriving = bytearray()
        self._table, self._columns = b"", ""
        context.actions |= {"save": self._save, "upload": self._take_chunk}

    def _save(self, request: Message) -> None:
        context, name, t = self._context, request["value"], float(request["t"])
        if not (recording := self._holder.recording):
            context.notify("There is nothing to save yet: open the Collapse tab and let a run start.")
            return
        export = _EXPORTS[name]
        context.errands.start(
            name,
            lambda: export(recording, t, context.plots),
            lambda made: context.download(name, made),
            context.notify,
        )

    def _take_chunk(self, request: Message) -> None:
        """Files come in chunks, as one large message would close the connection."""
        kind, errors = request["value"], self._context.errors
        if request["offset"] == 0:
            self._arriving = bytearray()
            errors.pop(kind, None)
        self._arriving += base64.b64decode(request["chunk"])
        if max(request["size"], len(self._arriving)) > UPLOAD_LIMITS[kind]:
            self._arriving = bytearray()
            errors[kind] = f"The file is larger than the limit of {UPLOAD_LIMITS[kind] / 1e6:g} MB."
        elif len(self._arriving) < request["size"]:
            self._context.post("upload", {"kind": "upload", "value": kind, "offset": len(self._arriving)})
        else:
            content, self._arriving = bytes(self._arriving), bytearray()
            if kind == "table":
                self._table = content
                self.choose_columns("")
            else:
                self._context.errands.start(
                    kind, lambda: _read_run(content), self._opened, self._context.refuser(kind)
                )

    def choose_columns(self, columns: str) -> None:
        context, content, self._columns = self._context, self._table, columns

        def refuse(reason: str) -> None:
            context.errors["table"] = reason

        context.errors.pop("table", None)
        context.errands.start(
            "table",
            lambda: read_table(content, columns),
            lambda table: context.settings.change(refuse, table=table),
            refuse,
        )

    def _opened(self, recording: Recording) -> None:
        self._context.view.tab = "collapse"
        self._holder.open(recording, recording.problem)
        self._context.cue(recording.snapshots[-1].t)

    def show(self, shown: Shown) -> None:
        errors = self._context.errors
        shown |= {f"control {kind}": {"error": errors.get(kind, "")} for kind in UPLOAD_LIMITS}
        in_use = bool(self._table) and bool(self._context.settings.problem.table or "table" in errors)
        shown["control columns"] = {"text": self._columns, "placeholder": "by name", "hidden": not in_use}

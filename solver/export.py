"""Results as files: CSV text, and writes that either happen whole or not at all."""

import csv
import errno
import io
import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from solver.recording import Recording
from solver.snapshot import Snapshot

_PROFILES = ("r", "u", "u_tilde", "g", "g_tilde", "compactness", "mass_aspect")


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def columns_csv(columns: Mapping[str, Iterable[Any]]) -> str:
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def _profile_rows(snapshot: Snapshot) -> Iterable[Sequence[float]]:
    fields = snapshot.fields()
    return zip(*(getattr(fields, name).tolist() for name in _PROFILES), strict=True)


def profiles_csv(snapshot: Snapshot) -> str:
    return csv_text([_PROFILES, *_profile_rows(snapshot)])


def profiles_over_time_csv(snapshots: Iterable[Snapshot]) -> str:
    rows = ([each.t, each.mass_error, *row] for each in snapshots for row in _profile_rows(each))
    return csv_text([["t", "mass_error", *_PROFILES], *rows])


def history_csv(recording: Recording) -> str:
    return columns_csv({name: column.tolist() for name, column in recording.history.items()})


def _own_stream(path: Path) -> int | None:
    """The descriptor of stdout or stderr, if the path is another name for it."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def is_stream(path: Path) -> bool:
    """Whether a path, such as /dev/stdout, must be added to and never replaced, whatever it leads to."""
    by_descriptor = path.absolute().parent.resolve().name == "fd" and path.name.isdecimal()
    return path.exists() and (not path.is_file() or by_descriptor or _own_stream(path) is not None)


def append_to(path: Path, content: bytes) -> None:
    sys.stdout.flush()
    descriptor = _own_stream(path)
    with path.open("ab") if descriptor is None else os.fdopen(os.dup(descriptor), "wb") as file:
        file.write(content)


def _copy_permissions(source: Path, target: Path) -> None:
    for owner in (source.stat().st_uid, -1):  # only root may give a file away; others may keep its group
        with suppress(OSError, AttributeError):
            os.chown(target, owner, source.stat().st_gid)
            break
    shutil.copymode(source, target)


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(path)
    if is_stream(target):
        append_to(target, content)
        return
    target = target.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                _copy_permissions(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)

"""Results as files: CSV text, and writes that either happen whole or not at all."""

import csv
import io
import os
import uuid
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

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


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(path)
    if target.exists() and not target.is_file():  # such as /dev/stdout, which must not be replaced
        target.write_bytes(content)
        return
    target = target.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)

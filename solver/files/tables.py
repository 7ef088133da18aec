"""Runs as CSV text."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..common.arrays import Array
from ..runs.recording import Recording
from ..runs.snapshot import Snapshot

_PROFILES = ("r", "u", "u_tilde", "g", "g_tilde", "compactness", "mass_aspect")


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Write rows as CSV, with the same line ends on every system."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def columns_csv(columns: Mapping[str, Iterable[Any]]) -> str:
    """Write columns of equal length as CSV, under a header of their names."""
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def with_gaps(column: Array) -> list[float | None]:
    """Return a column with None in place of NaN, which gives an empty cell in CSV and null in JSON."""
    return [None if math.isnan(value) else value for value in column.tolist()]


def _profile_columns(snapshot: Snapshot) -> dict[str, list[float]]:
    fields = snapshot.fields()
    columns = {name: getattr(fields, name) for name in _PROFILES}
    for name in ("u", "u_tilde"):
        columns |= snapshot.problem.matter.values.columns(name, columns[name])
    columns |= {name: getattr(fields, name) for name in snapshot.problem.matter.charge.conserved}
    return {name: column.tolist() for name, column in columns.items()}


def with_times(columns: dict[str, list[float]], t: float, tau: float) -> dict[str, list[float]]:
    """Return a cone's columns followed by its time on both clocks.

    A user's own plot may be called `t` or `tau`. It keeps that name, and the time is then `t of the cone`.
    """
    rows = len(columns["r"])
    times = {"t": t, "tau": tau}
    return columns | {
        f"{name} of the cone" if name in columns else name: [time] * rows for name, time in times.items()
    }


def profiles_csv(snapshot: Snapshot, more: Mapping[str, Array] | None = None) -> str:
    """Return one cone's profiles, and last its time on both clocks. `more` holds further columns."""
    further = {name: column.tolist() for name, column in (more or {}).items()}
    columns = _profile_columns(snapshot) | further
    return columns_csv(with_times(columns, snapshot.t, snapshot.tau))


def profiles_over_time_csv(snapshots: Sequence[Snapshot]) -> str:
    """Return the profiles of several snapshots, one after another, each row with its time."""
    rows = (
        [each.t, each.mass_error, *row]
        for each in snapshots
        for row in zip(*_profile_columns(each).values(), strict=True)
    )
    return csv_text([["t", "mass_error", *_profile_columns(snapshots[0])], *rows])


def history_csv(recording: Recording) -> str:
    """Return a row of the run's numbers for each time."""
    return columns_csv({name: with_gaps(column) for name, column in recording.history.items()})

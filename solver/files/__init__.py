"""Saved runs and CSV tables, and safe writes."""

from .reports import convergence_csv, echoes_csv, threshold_csv
from .script import python_for
from .storage import from_bytes, to_bytes
from .sweep_file import SweepTable
from .tables import (
    columns_csv,
    csv_text,
    history_csv,
    profiles_csv,
    profiles_over_time_csv,
    with_gaps,
    with_times,
)
from .writing import append_to, is_stream, write_atomically

__all__ = [
    "SweepTable",
    "append_to",
    "columns_csv",
    "convergence_csv",
    "csv_text",
    "echoes_csv",
    "from_bytes",
    "history_csv",
    "is_stream",
    "profiles_csv",
    "profiles_over_time_csv",
    "python_for",
    "threshold_csv",
    "to_bytes",
    "with_gaps",
    "with_times",
    "write_atomically",
]

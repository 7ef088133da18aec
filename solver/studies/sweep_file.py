"""A sweep's CSV file. Every row carries the settings, so that a resumed sweep can check them."""

import csv
import hashlib
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from solver.export import csv_text
from solver.problem import Problem
from solver.studies.sweep import SweepPoint

_RESULTS = ("amplitude", "steepness", "outcome", "black_hole_mass", "t", "mass_error", "stop")
_INDICES = ("amplitude_index", "steepness_index")
_SETTINGS = ("profile", "center", "radius", "degree", "cells", "adaptive", "tolerance", "t_end")


class SweepTable:
    """The columns and rows of one sweep."""

    def __init__(self, problem: Problem, amplitudes: Sequence[float], steepnesses: Sequence[float]) -> None:
        self.settings = {name: str(getattr(problem, name)) for name in _SETTINGS}
        self.settings["inflow"] = "" if problem.inflow is None else str(problem.inflow)
        # The prefixes keep a spreadsheet from reading these cells as its own formulas or numbers.
        if problem.formula is not None:
            self.settings["data"] = "u(r) = " + " ".join(problem.formula.split())
        elif problem.table is not None:
            digest = hashlib.sha256(repr((problem.table.r, problem.table.u_tilde)).encode()).hexdigest()
            self.settings["data"] = f"table {digest[:16]}"
        else:
            self.settings["data"] = ""
        for name, axis in (("amplitudes", amplitudes), ("steepnesses", steepnesses)):
            self.settings[name] = f"{len(axis)} from {axis[0]!r} to {axis[-1]!r}"
        self.header = [*_RESULTS, *_INDICES, *self.settings]

    def row(self, point: SweepPoint) -> list[Any]:
        trial = point.trial
        results = [trial.outcome, trial.black_hole_mass, trial.t, trial.mass_error, trial.stop]
        indices = [point.amplitude_index, point.steepness_index]
        return [trial.problem.amplitude, trial.problem.steepness, *results, *indices, *self.settings.values()]

    def resume(self, path: Path) -> set[tuple[int, int]]:
        """Make `path` ready for `append`, and return the points that it already holds.

        A last line that an interruption cut short is dropped. Any other mismatch leaves the file untouched.
        """
        content = path.read_bytes() if path.exists() else b""
        header = csv_text([self.header]).encode()
        if header.startswith(content):
            path.write_bytes(header)
            return set()
        whole_lines = content[: content.rfind(b"\n") + 1]
        rows = csv.reader(io.StringIO(whole_lines.decode("utf-8-sig", "replace"), newline=None))
        try:
            if next(rows, None) != self.header:
                raise ValueError(f"{path} is not a sweep's file: choose another name")
            done = {self._point(row, f"{path}, line {rows.line_num}") for row in rows if row}
        except csv.Error as error:
            raise ValueError(f"{path} is not a sweep's file: {error}") from None
        with path.open("r+b") as file:
            file.truncate(len(whole_lines))
        return done

    def _point(self, row: list[str], place: str) -> tuple[int, int]:
        cells = dict(zip(self.header, row, strict=False))
        if len(row) != len(self.header) or not all(cells[name].isdecimal() for name in _INDICES):
            raise ValueError(f"{place} is damaged: mend or delete that line")
        for name, wanted in self.settings.items():
            if cells[name] != wanted:
                raise ValueError(
                    f"{place} was made with other settings ({name} is {cells[name]!r:.60} there and "
                    f"{wanted!r:.60} now): use the same settings or another file"
                )
        return int(cells[_INDICES[0]]), int(cells[_INDICES[1]])

    def append(self, path: Path, point: SweepPoint) -> None:
        with path.open("ab") as file:
            file.write(csv_text([self.row(point)]).encode())

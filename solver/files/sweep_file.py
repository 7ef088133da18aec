"""A sweep's CSV file. Every row carries the settings, so that a resumed sweep can check them."""

import csv
import hashlib
import io
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from ..model.problem import Problem
from ..model.settings import SETTINGS
from ..studies.grid import USUAL_PAIR, SweepPoint, corners_of
from .tables import csv_text
from .writing import write_atomically

_RESULTS = ("outcome", "black_hole_mass", "t", "mass_error", "stop")
_SETTINGS = ("profile", "center", "radius", "degree", "cells", "adaptive", "tolerance", "t_end")
_IN_DATA = [name for name, setting in SETTINGS.items() if setting.since >= 4]  # these have no column
# Files without these columns hold the mass at first trapping, and are brought up to date when resumed.
_ADDED = {"black_hole_mass_error": "", "field": "u_tilde", "open": "False"}
_PLURALS = {"amplitude": "amplitudes", "steepness": "steepnesses"}
_LONGEST_TIME_OF_OLD_FILES = 10_000


def _unused_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.first-trapping{n or ''}{path.suffix}") for n in count())
    return next(name for name in names if not name.exists())


class SweepTable:
    """The columns and rows of one sweep."""

    def __init__(
        self,
        problem: Problem,
        first: Sequence[float],
        second: Sequence[float],
        vary: tuple[str, str] = USUAL_PAIR,
    ) -> None:
        self._vary, self._indices = vary, [f"{name}_index" for name in vary]
        self.settings = {name: str(getattr(problem, name)) for name in (*USUAL_PAIR, *_SETTINGS)}
        self.settings["inflow"] = "mirror" * problem.mirror if problem.inflow is None else str(problem.inflow)
        if isinstance(problem.inflow, str):
            self.settings["inflow"] = "U(t) = " + " ".join(problem.inflow.split())
        # The prefixes keep a spreadsheet from reading these cells as its own formulas or numbers.
        if problem.formula is not None:
            self.settings["data"] = "u(r) = " + " ".join(problem.formula.split())
        elif problem.table is not None:
            digest = hashlib.sha256(repr(problem.table.columns).encode()).hexdigest()
            self.settings["data"] = f"table {digest[:16]}"
        else:
            self.settings["data"] = (
                "drawing " + " ".join(map(repr, problem.drawing)) if problem.drawing else ""
            )
        # Settings that came later go into this cell, so that the columns stay as they are.
        later = [
            f"{name} = {' '.join(str(value).split())}"
            for name in _IN_DATA
            if name not in vary and (value := getattr(problem, name)) != SETTINGS[name].default
        ]
        self.settings["data"] = "; ".join(filter(None, [self.settings["data"], *later]))
        for name, axis in zip(vary, (first, second), strict=True):
            self.settings.pop(name, None)
            self.settings[_PLURALS.get(name, f"{name}_values")] = (
                f"{len(axis)} from {axis[0]!r} to {axis[-1]!r}"
            )
        self.set_aside: Path | None = None  # where `resume` has kept a file of first trapped masses
        self._old_header = [*vary, *_RESULTS, *self._indices, *self.settings]
        matters = [problem] if vary == USUAL_PAIR else corners_of(problem, first, second, vary)
        conserved = sorted({name for each in matters for name in each.matter.charge.conserved})
        self.header = [*self._old_header, *_ADDED, *(f"black_hole_{name}" for name in conserved)]
        self.settings |= {"field": problem.field, "open": str(problem.open)}

    def row(self, point: SweepPoint) -> list[Any]:
        """Return a point's cells, in the order of the header."""
        trial = point.trial
        cells = {
            name: getattr(trial, name) for name in (*_RESULTS, "black_hole_mass_error", "black_hole_charge")
        }
        cells |= dict(zip(self._vary, point.values, strict=True)) | self.settings
        cells |= dict(zip(self._indices, (point.amplitude_index, point.steepness_index), strict=True))
        return [cells[name] for name in self.header]

    def resume(self, path: Path) -> set[tuple[int, int]]:
        """Make `path` ready for further rows, and return the points that it already holds.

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
            if (names := next(rows, None)) not in (self.header, self._old_header):
                raise ValueError(f"{path} is not a sweep's file for these two settings: choose another name")
            done = dict(self._point(names, row, f"{path}, line {rows.line_num}") for row in rows if row)
        except csv.Error as error:
            raise ValueError(f"{path} is not a sweep's file: {error}") from None
        if names == self.header:
            with path.open("r+b") as file:
                file.truncate(len(whole_lines))
        else:
            done = {point: cells for point, cells in done.items() if cells["outcome"] != "collapses"}
            self.set_aside = _unused_name(path)
            write_atomically(self.set_aside, content)
            kept = [[cells[name] for name in self.header] for cells in done.values()]
            write_atomically(path, csv_text([self.header, *kept]).encode())
        return set(done)

    def _point(self, names: list[str], row: list[str], place: str) -> tuple[tuple[int, int], dict[str, str]]:
        cells = _ADDED | dict(zip(names, row, strict=False))
        if len(row) != len(names) or not all(cells[name].isdecimal() for name in self._indices):
            raise ValueError(f"{place} is damaged: mend or delete that line")
        if names != self.header and cells["t_end"] == str(float(_LONGEST_TIME_OF_OLD_FILES)):
            cells["t_end"] = self.settings["t_end"]
        for name, wanted in self.settings.items():
            if cells[name] != wanted:
                raise ValueError(
                    f"{place} was made with other settings ({name} is {cells[name]!r:.60} there and "
                    f"{wanted!r:.60} now): use the same settings or another file"
                )
        return (int(cells[self._indices[0]]), int(cells[self._indices[1]])), cells

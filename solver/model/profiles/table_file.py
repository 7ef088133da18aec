"""Reads a table of r and ũ from text as people and programs save it."""

import codecs
import csv
import math
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ..refusals import Refusal
from ..warnings import Concern, Remedy
from .table import MAX_ROWS, MIN_ROWS, Table
from .table_columns import Choice, choose_columns, columns_of_history, names_an_axis, time_column
from .table_rows import Rows, table_from

MAX_TABLE_BYTES = 4_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = (";", "\t", "|", ",", " ")
# A spreadsheet's error, such as #DIV/0!, is no comment: its row must be reported rather than dropped.
_COMMENT = re.compile(r"^\W?[%!]|#(?![A-Z][A-Z/0]+[!?]|N/A\b|NV\b)|//")
# Fortran drops the E from an exponent of three digits.
_BARE_EXPONENT = r"(?<=\.[0-9])[0-9]*[-+][0-9]{3}"
_NUMBER = re.compile(
    rf"[-+]?(([0-9]+([.,][0-9]+|\.)?|[.,][0-9]+)([eEdD][-+]?[0-9]+)?|[0-9]*\.[0-9]{_BARE_EXPONENT})"
)

_INFINITY = re.compile(r"\+?(inf|infinity|∞)", re.I)
_TIME = re.compile(r"\W*(?:time|t)\s*[=:]\s*([-+]?[0-9]*\.?[0-9]+(?:[ed][-+]?[0-9]+)?)", re.I)
_FENCE = re.compile(r"\s*(```+|~~~) *[\w-]*\s*")
_MOST_LINES = 2 * MAX_ROWS + 100  # that are looked at: enough to find the end of the first time

Columns = str | Sequence[str | int] | None
Source = str | os.PathLike[str] | bytes


class _Line(NamedTuple):
    number: int
    text: str


def _decode(content: bytes) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x93NUMPY", b"\x89HDF")):
        raise ValueError("table: this is a spreadsheet or a binary file; save it as CSV or plain text")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and content.count(0) > len(content) / 4:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    # Digits are the same in every legacy code page, so unreadable letters cannot change a value.
    text = content.decode(encoding, "replace").rstrip("\x1a")
    if "\0" in text:
        raise ValueError("table: this is not a text file; save it as CSV or plain text")
    return text.replace("−", "-").replace("\xa0", " ").replace("\ufeff", "")


def _cells(text: str, delimiter: str) -> list[str]:
    try:
        cells = (
            text.split()
            if delimiter == " "
            else next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        )
    except csv.Error:
        return [text]
    cells = [cell.strip().strip("\"'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _likeness_to_data(cells: list[str]) -> int:
    """Return 2 for numbers alone, 1 for numbers beside labels, and 0 for fewer than two numbers."""
    numeric = [bool(_NUMBER.fullmatch(cell)) for cell in cells if cell]
    return 0 if sum(numeric) < 2 else 1 + all(numeric)


def _column_names(preamble: list[str], delimiter: str, width: int) -> list[str]:
    """Return the names in the last line before the data, or in the one before a line of units."""

    def names_in(line: str) -> list[str]:
        splits = (_cells(line.lstrip("#%!/ "), separator) for separator in (delimiter, ",", " "))
        return next((names for names in splits if len(names) == width), [])

    before, last = map(names_in, ["", "", *preamble][-2:])
    return before if names_an_axis(before) and not names_an_axis(last) else last


def _number(cell: str) -> float:
    return float(re.sub(r"[dD]|(?<=[0-9])(?=[-+])", "e", cell).replace(",", "."))


def _numbers(lines: list[_Line], rows: list[list[str]], columns: tuple[int, ...]) -> list[list[float]]:
    """Read the chosen columns of each row, and name the line of anything that is no number."""
    first_use: dict[str, int] = {}
    numbers = []
    for line, cells in zip(lines, rows, strict=True):
        if len(cells) != len(rows[0]):
            raise ValueError(
                f"table, line {line.number}: expected {len(rows[0])} values but found {len(cells)} in "
                f"{line.text!r:.50}"
            )
        pair = [cells[column] for column in columns]
        for cell in pair:
            if not _NUMBER.fullmatch(cell) and not _INFINITY.fullmatch(pair[0]):
                raise ValueError(f"table, line {line.number}: {cell!r:.40} is not a plain, finite number")
            first_use |= {mark: line.number for mark in ".," if mark in cell and mark not in first_use}
        if len(first_use) == 2:
            raise ValueError(
                f"table has a decimal point on line {first_use['.']} and a comma on line {first_use[',']}: "
                "use one decimal mark and no thousands separators"
            )
        numbers.append(
            [math.inf, 0, 0][: len(pair)] if _INFINITY.fullmatch(pair[0]) else [*map(_number, pair)]
        )
    return numbers


def _columns(lines: list[_Line], rows: list[list[str]], choice: Choice) -> list[Array]:
    """Read the radii, the field and any momenta, each with its imaginary part if it has one."""
    columns = [*np.array(_numbers(lines, rows, choice.columns)).T]
    for index, part in enumerate(choice.imaginary, 1):
        if part is not None:
            columns[index] = (
                columns[index] + 1j * np.array(_numbers(lines, rows, (choice.radius, part)))[:, 1]
            )
    return columns


def _first_block(lines: list[_Line]) -> tuple[list[_Line], list[str]]:
    """Keep only the first output time of a file that has a block for each, and say so."""
    headings = [(index, found[1]) for index, line in enumerate(lines) if (found := _TIME.match(line.text))]
    later = next((index for index, time in headings if _number(time) != _number(headings[0][1])), None)
    if later is None:
        return lines, []
    return lines[:later], [f"The table holds several times: the first, {_number(headings[0][1]):g}, is used."]


def _without_markdown(lines: list[_Line]) -> list[_Line]:
    """Drop the fence that a chat or a README puts around a table, and the words outside it."""
    fences = [index for index, line in enumerate(lines) if _FENCE.fullmatch(line.text)]
    if len(fences) > 2:
        raise ValueError(f"table, line {lines[fences[2]].number}: a second fenced block starts; keep one")
    if len(fences) == 2:
        return lines[fences[0] + 1 : fences[1]]
    return [line for index, line in enumerate(lines) if index not in fences]


def _parse(text: str, wanted: Columns, momentum: str | int | None, *, is_history: bool = False) -> Table:
    """Find a text's delimiter, its header and its columns, and return the table that they hold.

    A history has times in place of radii.
    """
    everything = _without_markdown(
        [_Line(n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip(' \t;,|"')]
    )
    block, notes = _first_block(everything[:_MOST_LINES])
    lines = [_Line(n, _COMMENT.split(line, maxsplit=1)[0]) for n, line in block if not _TIME.match(line)]
    lines = [line for line in lines if line.text.strip(' \t"')]
    sample = lines[:: len(lines) // 50 + 1]
    delimiter = max(
        _DELIMITERS, key=lambda mark: sum(_likeness_to_data(_cells(line.text, mark)) for line in sample)
    )
    rows = [_cells(line.text, delimiter) for line in lines]
    likeness = [_likeness_to_data(cells) for cells in rows]
    if not any(likeness):
        raise ValueError("table has no rows of two numbers: it needs a column of r and a column of ũ")
    start = likeness.index(max(likeness))
    # A broken first row must be reported: skipping it as a title would lose a point in silence.
    while (
        start
        and len(rows[start - 1]) <= len(rows[start])
        and any(map(_NUMBER.fullmatch, rows[start - 1][:2]))
    ):
        start -= 1
    lines, rows = lines[start:], rows[start:]
    width = max(len(cells) for cells in rows[:2])

    if len(rows) == 2 and len(rows[0]) == len(rows[1]) >= MIN_ROWS:  # numpy.savetxt(file, (r, u))
        lines, rows, width = lines[:1] * width, [list(pair) for pair in zip(*rows, strict=True)], 2
    preamble = [line.text for line in everything if line.number < lines[0].number]
    filled = [column for column in range(width) if any(cells[column:] and cells[column] for cells in rows)]
    names = _column_names([line for line in preamble if not _TIME.match(line)], delimiter, width)
    wanted = wanted or (columns_of_history(names) if is_history else None)
    choice = choose_columns(names, filled, wanted, momentum)
    if choice is None:
        commas = "; with decimal commas, separate the columns by semicolons" if delimiter == "," else ""
        sentence = (
            f"table, line {lines[0].number}: found {len(filled)} columns and cannot tell which are meant, "
            f"as no header names them {'tau' if is_history else 'r'} and u_tilde{commas}."
        )
        raise Refusal(Concern.READING, sentence, Remedy("columns"))
    if len(rows[0]) < width:
        raise ValueError(f"table, line {lines[0].number}: a value is missing in {lines[0].text!r:.50}")
    if not is_history and (column := time_column(names, choice)) is not None:
        first = [n for n, cells in enumerate(rows) if cells[column : column + 1] in ([], [rows[0][column]])]
        if MIN_ROWS <= len(first) < len(rows):
            notes.append("The table holds several times: the first is used.")
            lines, rows = [lines[n] for n in first], [rows[n] for n in first]
    if len(everything) > _MOST_LINES and (
        not notes or lines[-1].number == everything[_MOST_LINES - 1].number
    ):
        raise ValueError(f"table has {len(everything)} lines; the limit is {MAX_ROWS} rows")
    r, values, *momenta = _columns(lines, rows, choice)
    if choice.note:
        notes = [
            choice.note.replace("is read as r", "is read as the time") if is_history else choice.note,
            *notes,
        ]
    return table_from(
        Rows(np.array([line.number for line in lines]), r, values, momenta[0] if momenta else np.nan * r),
        notes,
        choice.doubts,
    )


def _text_of(source: Source) -> str:
    if not isinstance(source, bytes):
        with Path(source).open("rb") as file:
            source = file.read(MAX_TABLE_BYTES + 1)
    if len(source) > MAX_TABLE_BYTES:
        raise ValueError(f"table: the file is larger than the limit of {MAX_TABLE_BYTES / 1e6:g} MB")
    return _decode(source)


def read_history(source: Source, columns: Columns = None) -> Table:
    """Read the field at the centre over time, as a table whose `r` holds the times."""
    return _parse(_text_of(source), columns, None, is_history=True)


def read_table(
    source: str | os.PathLike[str] | bytes, columns: Columns = None, momentum: str | int | None = None
) -> Table:
    """Read initial data from a text file with columns, such as a CSV file.

    Args:
        source: The path of the file, or its content as bytes.
        columns: The columns of the radius and the field, by name or by number from 1, as in "r,phi" or (1,
            3). A third is the column of momenta. Without this, the header decides.
        momentum: The column of momenta, if neither the header nor `columns` says which it is.

    Returns:
        The table, whose `notes` say how the file was read.

    Raises:
        ValueError: If the file is too large, or could be read in two ways. The message names the line.
    """
    return _parse(_text_of(source), columns, momentum)

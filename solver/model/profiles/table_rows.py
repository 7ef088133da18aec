"""From the rows that a code wrote, with ghosts, faces, patches and levels, to one value at each radius."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.text import rounded_up
from . import span_of
from .table import MIN_ROWS, Table

_SAME_RADIUS = 1e-12  # of the radius
_LARGEST_MISMATCH = 1e-2  # of the field's range, between two values for one radius
_NEGLIGIBLE_ENERGY = 1e-9


class Rows(NamedTuple):
    """The numbers that were read from a file, each with the line that it came from."""

    lines: Array
    r: Array
    values: Array
    momenta: Array  # NaN without such a column

    def where(self, chosen: Any) -> "Rows":
        """Return the rows that an index, a slice or a mask chooses."""
        return Rows(*(column[chosen] for column in self))

    @property
    def columns(self) -> tuple[Array, ...]:
        return self[1:3] if np.isnan(self.momenta).all() else self[1:]

    @property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.r)))


def _out_of_order(rows: Rows, at: int) -> ValueError:
    return ValueError(
        f"table, line {rows.lines[at]}: r = {rows.r[at]:g} repeats or turns back; r must be the first "
        "column, or be named in a header, and only rise or only fall"
    )


def _with_faces_once(rows: Rows) -> Rows:
    """Merge the two rows that element methods write for each face, one from either side."""
    steps, span = np.diff(rows.r), span_of(rows.values)
    repeats = np.abs(steps) <= _SAME_RADIUS * np.abs(rows.r[1:])
    for at in np.flatnonzero(repeats).tolist():
        around = steps[[max(at - 1, 0), min(at + 1, len(steps) - 1), min(at + 2, len(steps) - 1)]]
        mistyped = np.allclose(around, around[0] * np.array([1, 2, 1]), rtol=1e-6, atol=0)  # a row is lost
        if mistyped or repeats[at + 1 : at + 2].any():
            raise _out_of_order(rows, at + 1)
        if abs(rows.values[at + 1] - rows.values[at]) > _LARGEST_MISMATCH * span:
            raise ValueError(
                f"table, line {rows.lines[at + 1]}: the field jumps at r = {rows.r[at]:g}, from "
                f"{rows.values[at]:g} to {rows.values[at + 1]:g}, which would hold infinite energy"
            )
        for column in (rows.values, rows.momenta):
            column[at] = (column[at] + column[at + 1]) / 2
    return rows.where(np.append(True, ~repeats))


def _grids(rows: Rows) -> list[Rows]:
    """Cut the rows into stretches in which r goes one way, and make each of them rise."""
    steps = np.diff(rows.r)
    direction = 1 if (steps > 0).sum() >= (steps < 0).sum() else -1
    starts = np.flatnonzero(direction * steps < 0) + 1
    grids = [rows.where(slice(*ends)) for ends in pairwise([0, *starts, len(rows.r)])]
    if len(grids) > 1 and min(len(grid.r) for grid in grids) < MIN_ROWS:
        raise _out_of_order(rows, starts[0])
    return [grid.where(slice(None, None, direction)) for grid in grids]


def _finest(grids: list[Rows]) -> Rows:
    """Merge several levels of refinement, using the finest one at each radius."""
    merged, *coarser = sorted(grids, key=lambda grid: grid.spacing)
    span, covered = span_of(np.concatenate([grid.values for grid in grids])), [merged]
    for grid in coarser:
        free = np.ones(len(grid.r), bool)
        for finer in covered:
            shared = grid.where((grid.r >= finer.r[0]) & (grid.r <= finer.r[-1]))
            mismatch = np.abs(np.interp(shared.r, finer.r, finer.values) - shared.values)
            if (bad := mismatch > 5 * _LARGEST_MISMATCH * span).any():
                raise ValueError(
                    f"table, line {shared.lines[bad.argmax()]}: r = {shared.r[bad.argmax()]:g} comes again "
                    f"on the grid that starts on line {finer.lines.min()}, with another value; keep one time"
                )
            margin = finer.spacing / 4
            free &= (grid.r < finer.r[0] - margin) | (grid.r > finer.r[-1] + margin)
        covered.append(grid)
        merged = Rows(*map(np.append, merged, grid.where(free)))
    return merged.where(np.argsort(merged.r))


def _holding_radius(rows: Rows) -> float:
    rates = np.hypot(np.abs(np.diff(rows.values)) / np.diff(rows.r), np.abs(np.nan_to_num(rows.momenta[1:])))
    energy = np.cumsum((rates * rows.r[1:]) ** 2 * np.diff(rows.r))
    reach = rows.r[1 + np.argmax(energy >= (1 - _NEGLIGIBLE_ENERGY) * energy[-1])]
    # A field that falls as 1/r never ends. Half of a compactified grid's points span its own scale.
    return min(rounded_up(1.2 * min(reach, 10 * np.median(rows.r))), float(rows.r[-1]))


def _start_of_padding(rows: Rows) -> float | None:
    """Return where the data of a slice end, if most of their table is zeros.

    A slice lies in open space, so a smaller radius cuts nothing off.
    """
    last = rows.r[(rows.values != 0) | (rows.momenta != 0)].max(initial=0)  # NaN momenta count as data
    return rounded_up(1.05 * last) if 0 < last < rows.r[-1] / 2 else None


def table_from(rows: Rows, notes: list[str], doubts: tuple[str, ...]) -> Table:
    """Return the table that the rows describe, with a note on each thing that was done to them."""
    if to_infinity := not np.isfinite(rows.r).all():
        rows = rows.where(np.isfinite(rows.r))
    if not np.isfinite(rows.values).all():
        line = rows.lines[np.isfinite(rows.values).argmin()]
        raise ValueError(f"table, line {line}: the field is not a finite number")
    if len(rows.r) < MIN_ROWS:
        return Table.of(rows.columns)  # which says so
    grids = _grids(_with_faces_once(rows))
    if len(grids) > 1 and np.array_equal(grids[0].r, grids[1].r):
        rows, notes = grids[0], [*notes, "The table holds several blocks on one grid: the first is used."]
    elif len(grids) > 1:
        rows = _finest(grids)
        notes = [*notes, f"The table holds {len(grids)} grids: at each radius the finest is used."]
    else:
        (rows,) = grids
    rows.r[np.abs(rows.r) < _SAME_RADIUS * np.median(rows.r)] = 0  # an axis built by adding steps misses 0
    if ghosts := int(np.sum(rows.r < 0)):
        rows = rows.where(rows.r >= 0)
        count = f"{ghosts} rows at r < 0 are" if ghosts > 1 else "1 row at r < 0 is"
        notes = [*notes, f"The table's {count} left out."]
    radius = _holding_radius(rows) if to_infinity and len(rows.r) > 1 else None
    if radius:
        notes = [
            *notes,
            f"The table's row at r = ∞ is left out, and its data are taken to end at {radius:g}.",
        ]
    elif radius := _start_of_padding(rows):
        notes = [
            *notes,
            f"The table holds only zeros from r = {radius:g} on, so that is taken as its radius.",
        ]
    return Table.of(rows.columns, notes=tuple(notes), doubts=doubts, radius=radius)

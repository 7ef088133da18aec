"""The visitor's own run as the method sees it, frame by frame. static/js/views/method.js plays the frames."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from typing_extensions import override

from collapse_lab.solver import Problem, Snapshot
from collapse_lab.solver.common import run_chunk
from collapse_lab.solver.files import csv_text
from collapse_lab.solver.model import Concern, LabWarning, Refusal, Remedy, describe_data, describe_mesh
from collapse_lab.solver.runs import Evolution, describe_mass_error, first_stable_step, outside_theorem
from collapse_lab.solver.studies import cells_of, reference_for

from ..plots import cells, method_history, sweeps
from ..plots.figure import Columns
from ..plots.method_history import Instant, instant_of
from ..server.pools import LIVE_POOL
from ..state.view import View
from .messages import FigureDrawing, MethodFrames
from .packets import pack
from .question import Piece, Question
from .study import Study, drawn

_MOST_CELLS = 1600
_CELLS_WITH_EVERY_FRAME = 250
_FRAMES_PER_PACKET = 10
_DROPPED_BITS = np.uint32(0xFF)  # of 23 in a height. No zoom would show them, and zeros deflate well
_OVER_TIME = {
    "cells": (method_history.MESH,),
    "sweeps": (),
    "theorems": (method_history.BUDGET, method_history.DISSIPATION, method_history.MASS),
}


def _layers(snapshot: Snapshot, reference: Snapshot | None, view: str) -> dict[str, dict[str, Columns]]:
    """Return what moves in a view, by figure and by layer."""
    own = cells_of(snapshot)
    layers = {cells.POLYNOMIALS.name: cells.polynomial_layers(snapshot, own, reference)}
    if view == "cells":
        layers[cells.ERROR.name] = cells.error_layers(snapshot, own, reference)
        return layers | {cells.MODES.name: {"sizes": {"y": cells.mode_sizes(own).ravel()}}}
    metric = sweeps.metric_layers(snapshot, own)
    return layers | {
        name: each for name, each in metric.items() if (name == sweeps.BOUNDS.name) == (view == "theorems")
    }


def _readout(snapshot: Snapshot, has_reference: bool) -> str:
    size = f"{snapshot.cells} cells and {snapshot.coefficients.size} unknowns"
    beyond = ", with those beyond b" if snapshot.problem.open else ""
    part = " The plots show the field’s real part." if np.iscomplexobj(snapshot.coefficients) else ""
    lost = "" if has_reference else " The reference run is not resolved at this time."
    mass = f"Mass {snapshot.mass:.6g}, with the error {describe_mass_error(snapshot)}"
    return f"{size}{beyond}. {mass}.{part}{lost}"


def _frames(study: "Method", pairs: Sequence[tuple[Snapshot, Snapshot | None]], *, is_single: bool) -> bytes:
    """Pack some snapshots, each with its reference. A layer's frames lie one after another in each column."""
    frames = [
        {
            f"{figure}/{name}": columns
            for figure, own in _layers(*pair, study.method).items()
            for name, columns in own.items()
        }
        for pair in pairs
    ]
    lengths, columns = dict[str, list[int]](), dict[str, Columns]()
    for name in dict.fromkeys(name for frame in frames for name in frame):
        present = [frame[name] for frame in frames if name in frame]
        lengths[name] = [len(next(iter(frame[name].values()))) if name in frame else 0 for frame in frames]
        columns[name] = {
            axis: np.concatenate([each[axis] for each in present], dtype=np.float32) for axis in present[0]
        }
    if not is_single:
        for heights in (own["y"].view(np.uint32) for own in columns.values() if "y" in own):
            heights &= ~_DROPPED_BITS
    problem, snapshots = study.problem, [snapshot for snapshot, _ in pairs]
    readouts = [
        _readout(snapshot, reference is not None or study.method == "sweeps") for snapshot, reference in pairs
    ]
    clocks = [each.t for each in snapshots], [each.tau for each in snapshots]
    about = (study.key, is_single, problem.radius, problem.t_end, first_stable_step(problem))
    return pack(MethodFrames(*about, *clocks, readouts, lengths, columns))


@dataclass
class Batch:
    """The next few frames. The snapshots are dropped once they have been packed, since they are large."""

    pairs: list[tuple[Snapshot, Snapshot | None]]
    instants: list[Instant]
    last: Snapshot


class Method(Study):
    """The cells of a run on the visitor's own mesh, in one of three views."""

    method: str

    name, chooses = "method", ()
    figures = (
        cells.POLYNOMIALS,
        cells.MODES,
        cells.ERROR,
        *sweeps.SWEEPS.values(),
        sweeps.BOUNDS,
        *method_history.DRAWERS,
    )

    def check(self) -> None:
        """Refuse a mesh whose cells are too many to send, or to tell apart."""
        if self.problem.cells > _MOST_CELLS:
            sentence = f"This tab draws every cell, and can show {_MOST_CELLS} of them at most."
            raise Refusal(Concern.CONFLICT, sentence, Remedy("cells", 40))

    def with_reference(self, snapshot: Snapshot) -> tuple[Snapshot, Snapshot | None]:
        """Return a snapshot with the reference at its time, if this view draws that."""
        return snapshot, None if self.method == "sweeps" else reference_for(self.problem).at(snapshot.t)

    @override
    def paused_instant(self, view: View) -> Question | None:
        is_paused = view.t is not None and view.clock == "distant"
        return (
            MethodInstant(self.problem, self.method, min(view.t, self.problem.t_end)) if is_paused else None
        )

    @override
    def subject(self) -> str:
        return f"{describe_data(self.problem)}; {describe_mesh(self.problem)}."

    @override
    def assumptions(self) -> list[LabWarning]:
        note = outside_theorem(self.problem) if self.method == "theorems" else None
        return [*super().assumptions(), *filter(None, [note])]

    @override
    def results(self) -> Iterator[Batch]:
        self.check()
        evolution, times = Evolution(self.problem, rays=()), reference_for(self.problem).times
        stride = 2 ** int(np.ceil(np.log2(max(self.problem.cells / _CELLS_WITH_EVERY_FRAME, 1))))
        times = times[::stride].tolist()
        for first in range(0, len(times), _FRAMES_PER_PACKET):
            pairs = [*map(self.with_reference, evolution.through(times[first : first + _FRAMES_PER_PACKET]))]
            keep = partial(instant_of, with_stability=self.method == "theorems")
            yield Batch(pairs, run_chunk(partial(list, (keep(*pair) for pair in pairs))), pairs[-1][0])
            if pairs[-1][0].stop:
                return

    @override
    def frames(self, result: Batch) -> bytes:
        pairs, result.pairs = result.pairs, []
        return run_chunk(lambda: _frames(self, pairs, is_single=False))

    @override
    def drawings(self, results: list[Batch]) -> list[FigureDrawing]:
        instants, t_end = [each for batch in results for each in batch.instants], self.problem.t_end
        return [
            drawn(each, method_history.DRAWERS[each](instants, t_end)) for each in _OVER_TIME[self.method]
        ]

    @override
    def conclude(self, results: list[Batch]) -> list[LabWarning]:
        last = results[-1].last
        lost = (each.t for batch in results for each in batch.instants if not each.is_resolved)
        warnings = last.run_cautions(next(lost, None))
        if self.method == "theorems" and not (last.stability or outside_theorem(self.problem)):
            sentence = (
                "The budget ends where the adaptive mesh freezes the inside of the horizon, which the "
                "theorem does not cover."
            )
            warnings.append(LabWarning(Concern.ASSUMPTION, sentence, quiet=True))
        return warnings

    @override
    def table(self, name: str, results: list[Batch]) -> str:
        rows = [
            {"t": each.t, **each.stability} for batch in results for each in batch.instants if each.stability
        ]
        return csv_text([[*rows[0]], *([*row.values()] for row in rows)]) if rows else ""


class MethodInstant(Question):
    """The one frame at which playback is paused. It is exact, and comes long before all the others."""

    problem: Problem
    method: str
    t: float

    pool, is_storable = LIVE_POOL, False

    @override
    def pieces(self) -> Iterator[Piece]:
        (study := Method(self.problem, self.method)).check()
        pair = study.with_reference(Evolution(self.problem, rays=()).advance(self.t))
        yield Piece(run_chunk(lambda: _frames(study, [pair], is_single=True)))

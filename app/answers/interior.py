"""The way through the horizon: its Penrose diagram, and its cones to play on the centre's clock."""

from collections.abc import Iterator

import numpy as np

from solver import Problem
from solver.common import Array, measured
from solver.model import FIELD_FACTORS
from solver.spacetime import (
    Continuation,
    DoubleNullEvolution,
    Slice,
    conformal_diagram,
    slice_of,
    slices_before,
)
from solver.studies import Inside, compared, finer_continuation, for_continuation

from ..plots.conformal import CONFORMAL, colourings, outline
from ..plots.curves import joined, log_density
from .messages import Colouring, Interior, InteriorFrames, InteriorSummary, PenroseDiagram
from .packets import pack
from .question import Piece, Question
from .study import drawn

_FRAMES, _POINTS = 140, 120


def _levels(grid: Array, low: float, high: float) -> Array:
    return np.clip(np.round(255 * (grid - low) / (high - low)), 0, 255).astype(np.uint8)


def _frame(cone: Slice, problem: Problem, points: int) -> dict[str, Array]:
    """From the centre to the apparent horizon, beyond which r falls again."""
    end = min(int(cone.r.argmax()), int(np.searchsorted(np.maximum.accumulate(cone.r), problem.radius))) + 1
    known = cone.r[:end]
    r = np.union1d(
        np.linspace(0, min(known[-1], problem.radius), points // 2), known[: -1 : 2 * end // points + 1]
    )
    field, mass, density = (
        np.interp(r, known, each[:end]) for each in (cone.u_tilde, cone.mass, log_density(cone.density))
    )
    return {
        "r": r,
        "u_tilde": field / FIELD_FACTORS[problem.field],
        "mass_aspect": mass,
        "compactness": np.minimum(2 * mass / np.maximum(r, known[0] or 1e-300), 1),
        "density": density,
    }


def _frames(continuation: Continuation, interior: DoubleNullEvolution, stride: int) -> InteriorFrames:
    frames, points = _FRAMES // stride, _POINTS // min(stride, 3)
    cones = [
        slice_of(snapshot.tau, fields) for snapshot, fields in slices_before(continuation)
    ] + interior.slices
    tau, birth = np.array([cone.tau for cone in cones]), continuation.exterior.birth_tau
    wanted = np.append(np.linspace(0, birth, frames // 3), np.linspace(birth, tau[-1], frames - frames // 3))
    cones = [cones[index] for index in np.unique(np.searchsorted(tau[:-1], wanted))]
    rows = [_frame(cone, continuation.exterior.problem, points) for cone in cones]
    times, counts = [cone.tau for cone in cones], [len(row["r"]) for row in rows]
    return InteriorFrames(birth, interior.singular_tau, times, counts, joined(rows))


def _diagram(continuation: Continuation, stride: int) -> PenroseDiagram:
    diagram = conformal_diagram(continuation)
    colours = {
        name: Colouring(_levels(grid[::stride, ::stride], *bar.colours), drawn(CONFORMAL, bar))  # type: ignore[misc]
        for name, (grid, bar) in colourings(diagram).items()
    }
    shape = (
        diagram.tau,
        diagram.cones,
        diagram.last_cone,
        diagram.top,
        diagram.event_horizon,
        diagram.ends,
    )
    return PenroseDiagram(*shape, diagram.problem.open, colours, drawn(CONFORMAL, outline(diagram)))


def _summary(inside: Inside) -> str:
    if inside.birth_tau is None or inside.singular_tau is None:
        return str(inside.failure)
    left = inside.singular_tau - inside.birth_tau
    error = max(
        2 * (inside.birth_tau_uncertainty or 0), 2 * (inside.singular_tau_uncertainty or 0), 1e-4 * left
    )
    rest = f"the centre then has {measured(left, error)} left."
    return f"The horizon is born at τ = {inside.birth_tau:.6g}; " + rest


class WayInside(Question):
    """The picture first. Its errors take a second, finer continuation."""

    problem: Problem
    stride: int = 1  # which makes it smaller

    def pieces(self) -> Iterator[Piece]:
        usual = Continuation(for_continuation(self.problem))
        message, studied = Interior(usual.failure), usual.exterior.problem
        if not usual.has_broken_off and (usual.interior or usual.takeover.tau):
            message.diagram = _diagram(usual, self.stride)
            message.frames = _frames(usual, usual.interior, self.stride) if usual.interior else None
        yield Piece(pack(message))
        inside = compared(usual, finer_continuation(studied) if usual.interior else usual)
        yield Piece(
            pack(
                InteriorSummary(
                    _summary(inside) + " In open space." * (studied.open and not self.problem.open)
                )
            )
        )

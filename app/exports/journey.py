"""A journey through the horizon as messages: its diagram, and its cones to play on the centre's clock."""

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

from ..plots import conformal
from ..plots.curves import joined, log_density
from ..stream.packets import Message, pack

_FRAMES, _POINTS = 140, 120
_NOTHING = 255


def _levels(grid: Array, low: float, high: float) -> Array:
    return np.nan_to_num(np.clip(np.round(253 * (grid - low) / (high - low)), 0, 253), nan=_NOTHING).astype(
        np.uint8
    )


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


def _cones(journey: Continuation, descent: DoubleNullEvolution, stride: int) -> Message:
    frames, points = _FRAMES // stride, _POINTS // min(stride, 3)
    cones = [slice_of(snapshot.tau, fields) for snapshot, fields in slices_before(journey)] + descent.slices
    tau = np.array([cone.tau for cone in cones])
    birth = journey.exterior.birth_tau
    wanted = np.append(np.linspace(0, birth, frames // 3), np.linspace(birth, tau[-1], frames - frames // 3))
    cones = [cones[index] for index in np.unique(np.searchsorted(tau[:-1], wanted))]
    rows = [_frame(cone, journey.exterior.problem, points) for cone in cones]
    return {
        "tau": [cone.tau for cone in cones],
        "points": [len(row["r"]) for row in rows],
        "profiles": joined(rows),
    }


def journey_message(journey: Continuation, *, stride: int = 1) -> Message:
    """For static/js/views/penrose.js. `stride` makes it smaller."""
    message: Message = {"kind": "journey", "failure": journey.failure, "diagram": None}
    if journey.has_broken_off or not (journey.interior or journey.takeover.tau):
        return message
    diagram = conformal_diagram(journey)
    colours = {
        name: {"levels": _levels(grid[::stride, ::stride], *bar.colours), **vars(bar)}  # type: ignore[misc]
        for name, (grid, bar) in conformal.colourings(diagram).items()
    }
    shape = {
        name: getattr(diagram, name) for name in ("tau", "cones", "last_cone", "top", "event_horizon", "fate")
    }
    shape |= {"ends": conformal.cone_ends(diagram), "is_open": diagram.problem.open}
    message["diagram"] = shape | {
        "colours": colours,
        "drawing": conformal.CONFORMAL.message(conformal.outline(diagram)),
    }
    if journey.interior:
        times = {"birth": journey.exterior.birth_tau, "end": journey.interior.singular_tau}
        message["cones"] = times | _cones(journey, journey.interior, stride)
    return message


def summary(inside: Inside, problem: Problem) -> Message:
    place = " In open space." * (inside.problem.open and not problem.open)
    if inside.birth_tau is None or inside.singular_tau is None:
        return {"kind": "journey summary", "text": f"{inside.failure}{place}"}
    error = max(inside.birth_tau_uncertainty or 0, inside.singular_tau_uncertainty or 0)
    left = measured(
        inside.singular_tau - inside.birth_tau,
        max(2 * error, 1e-4 * (inside.singular_tau - inside.birth_tau)),
    )
    return {
        "kind": "journey summary",
        "text": f"The horizon is born at τ = {inside.birth_tau:.6g}; the centre then has {left} left.{place}",
    }


def journey_packets(problem: Problem) -> Iterator[bytes]:
    """The picture first. Its errors take a second, finer journey."""
    usual = Continuation(for_continuation(problem))
    yield pack(journey_message(usual))
    fine = finer_continuation(usual.exterior.problem) if usual.interior else usual
    yield pack(summary(compared(usual, fine), problem))

"""The way through the horizon: its Penrose diagram, and its cones to play on the centre's clock."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from typing_extensions import override

from collapse_lab.solver import Problem
from collapse_lab.solver.common import measured
from collapse_lab.solver.files import with_times
from collapse_lab.solver.model import FIELD_FACTORS, geometry
from collapse_lab.solver.spacetime import (
    PICTURE_RESOLUTION,
    Conformal,
    Continuation,
    Exterior,
    conformal_diagram,
    falling_frame,
    falling_frames,
)
from collapse_lab.solver.studies import Inside, compared, finer_continuation, for_continuation

from ..plots.conformal import CONFORMAL, colourings, outline
from ..plots.curves import joined
from ..server.pools import STUDY_POOL
from .messages import Colouring, Interior, InteriorFrames, InteriorSummary, PenroseDiagram
from .packets import pack
from .question import Piece, Question
from .rounding import rounded
from .study import drawn

_FRAMES, _POINTS, _SAVED_POINTS = 140, 120, 800


def _frames(continuation: Continuation, stride: int) -> InteriorFrames | None:
    """Return the cones that only the centre's clock reaches, as frames for the browser to play."""
    if not continuation.interior:
        return None
    tau, rows = zip(*falling_frames(continuation, _FRAMES // stride, _POINTS // min(stride, 3)), strict=True)
    profiles, birth = joined(rows), continuation.exterior.birth_tau
    profiles["u_tilde"] /= FIELD_FACTORS[continuation.exterior.problem.field]
    points = [len(row["r"]) for row in rows]
    masses = [float(row["mass_aspect"][-1]) for row in rows]
    scalars = {
        "tau": [*tau],
        "mass": masses,
        "horizon": [*map(geometry.schwarzschild_radius, masses)],
        "compactness": [float(row["compactness"].max()) for row in rows],
    }
    return InteriorFrames(
        birth, continuation.interior.singular_tau, scalars, points, rounded(profiles, points)
    )


def _diagram(continuation: Continuation, stride: int) -> PenroseDiagram:
    diagram, colours = conformal_diagram(continuation), {}
    for name, (grid, bar) in colourings(diagram).items():
        levels = np.interp(grid[::stride, ::stride], bar.colours or (0, 1), (0, 255)).round().astype(np.uint8)
        colours[name] = Colouring(levels, drawn(CONFORMAL, bar))
    shape = (diagram.tau, diagram.cones, diagram.last_cone, diagram.event_horizon, diagram.ends)
    return PenroseDiagram(
        *shape,
        diagram.top,
        diagram.problem.open,
        diagram.cauchy_end,
        diagram.singular_from,
        colours,
        drawn(CONFORMAL, outline(diagram)),
    )


def _summary(inside: Inside) -> str:
    """Return the caption of the Penrose diagram."""
    if inside.birth_tau is None or inside.singular_tau is None:
        return str(inside.failure)
    error = 2 * max(inside.birth_tau_uncertainty or 0, inside.singular_tau_uncertainty or 0)
    left = measured(time := inside.singular_tau - inside.birth_tau, max(error, 1e-4 * time))
    if inside.inner_horizon_radius and inside.inflation_rate:
        size = "" if inside.cauchy_end_tau else ", too short to draw,"
        return (
            f"The Cauchy horizon{size} starts at r = {inside.inner_horizon_radius:.3g}. "
            f"The mass inflates at the rate {inside.inflation_rate:.3g} (κ₋ = {inside.kappa_minus:.3g})."
        )
    if inside.r_minus:
        return (
            f"The inner horizon, near r₋ = {inside.r_minus:.3g}, was not reached. The centre has {left} "
            "left inside."
        )
    return f"The horizon is born at τ = {inside.birth_tau:.6g}; the centre then has {left} left."


@lru_cache(maxsize=2)  # the summary soon follows the picture
def _exterior(problem: Problem) -> Exterior:
    return Exterior(for_continuation(problem))


@lru_cache(maxsize=2)  # the moments of time are drawn into the same diagram
def _for_picture(problem: Problem) -> Continuation:
    coarse = Continuation(_exterior(problem), PICTURE_RESOLUTION)
    return Continuation(coarse.exterior) if coarse.has_broken_off else coarse


def _has_diagram(continuation: Continuation) -> bool:
    return not continuation.has_broken_off and bool(continuation.interior or continuation.takeover.tau)


def penrose_diagram_of(problem: Problem) -> Conformal | None:
    """Return the Penrose diagram that the page shows for a problem, if there is one."""
    return conformal_diagram(usual) if _has_diagram(usual := _for_picture(problem)) else None


def cone_inside(problem: Problem, tau: float) -> dict[str, list[float]] | None:
    """Return the columns of a cone that comes after the run's last, or None if no hole was entered.

    Its Bondi time is not a number, since the run never reaches it.
    """
    continuation = _for_picture(problem)
    if continuation.has_broken_off or not continuation.interior:
        return None
    own_tau, profiles = falling_frame(continuation, tau, _SAVED_POINTS)
    profiles["u_tilde"] = profiles["u_tilde"] / FIELD_FACTORS[problem.field]
    columns = {name: profiles[name].tolist() for name in ("r", "u_tilde", "compactness", "mass_aspect")}
    return with_times(columns, np.nan, own_tau)


class WayInside(Question):
    """The Penrose diagram of a problem, and its frames inside the horizon."""

    problem: Problem
    stride: int = 1  # which makes it smaller

    @override
    def pieces(self) -> Iterator[Piece]:
        usual = _for_picture(self.problem)
        message = Interior(usual.failure)
        if _has_diagram(usual):
            message.diagram, message.frames = _diagram(usual, self.stride), _frames(usual, self.stride)
        yield Piece(pack(message))


class TimeLeft(Question):
    """How long the centre has left inside the hole. The error of that takes a second, finer run."""

    problem: Problem

    pool = STUDY_POOL

    @override
    def pieces(self) -> Iterator[Piece]:
        studied = (usual := Continuation(_exterior(self.problem))).exterior.problem
        summary = _summary(compared(usual, finer_continuation(studied) if usual.interior else usual))
        yield Piece(pack(InteriorSummary(summary + " In open space." * (studied.open != self.problem.open))))

"""A run's light cones, close enough together for slices to be cut from them."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.chunks import run_chunk
from ...model import geometry
from ...model.problem import Problem
from ...runs.evolution import Evolution
from ...runs.outcomes import Fate
from ...runs.sampling import joined_fields
from ...runs.snapshot import Snapshot
from ..cone_profiles import ConeProfiles
from ..exterior import TAKEOVER, is_birth_known
from ..interior.continuation import PICTURE_RESOLUTION, USUAL_RESOLUTION, start_from
from ..interior.double_null import DoubleNullEvolution, Resolution
from .tracing import COMPACTNESS, FIELD, LOG_SPEED, Chart, resampled

_SPARE_CONES = 3  # after the last that is needed, so that it lies in the middle of its neighbours
_LATE_GROWTH = 0.02  # once all has settled, the cones are this share of the time apart
_MOST_GROWTH = 1.5  # of the spacing, from one cone to the next
_SETTLED_GAP = 1e-4
_LEAST_GAP = 1e-3  # beyond which r no longer tells the points of a cone inside the hole apart
_LEAST_DELAY = 1e-3  # of the horizon's radius, on the centre's clock
_CONES_PER_CHUNK = 40
NO_CONES = Chart(np.empty(0), np.empty(0), np.empty((3, 0, 0)))


class Fineness(NamedTuple):
    """How closely the space-time is tabulated."""

    cones_per_radius: int
    steps_per_cone: int
    most_cones: int
    points_per_cell: int
    points_per_radius: int
    most_radii: int
    interior: Resolution
    most_rays: int  # The table before the first cone is refined once more if it then has no more rays.
    goes_to_singularity: bool  # which only the history of the centre needs


FOR_NUMBERS = Fineness(
    cones_per_radius=100,
    steps_per_cone=2,
    most_cones=3000,
    points_per_cell=8,
    points_per_radius=200,
    most_radii=2500,
    interior=USUAL_RESOLUTION._replace(steps_per_chunk=1),
    most_rays=700,
    goes_to_singularity=True,
)
FOR_PICTURES = Fineness(
    cones_per_radius=18,
    steps_per_cone=12,
    most_cones=1200,
    points_per_cell=2,
    points_per_radius=110,
    most_radii=380,
    interior=PICTURE_RESOLUTION._replace(steps_per_chunk=6),
    most_rays=0,
    goes_to_singularity=False,
)


def _next_gap(cones: list[Snapshot], fineness: Fineness) -> tuple[float, float]:
    """Return the longest time, and the most steps, that may pass before the next cone."""
    last, problem = cones[-1], cones[-1].problem
    frequency = problem.matter.rest_frequency
    spacing = min(problem.radius, 8 / frequency if frequency else math.inf) / fineness.cones_per_radius
    late = _LATE_GROWTH * (last.t - 4 * problem.boundary.data_radius)
    duration, steps = spacing, float(fineness.steps_per_cone)
    if last.compactness > 1 - _SETTLED_GAP:
        duration, steps = max(_LATE_GROWTH * last.t, min(spacing, last.peak_radius / 2)), math.inf
    elif late > spacing and last.fate is Fate.DISPERSES:
        duration, steps = late, math.inf
    elif not last.mass:  # the error of a mass that has only just begun to come in means nothing
        steps = math.inf
    if cones[1:]:  # a polynomial through cones of very different spacings would swing wildly
        duration = min(duration, _MOST_GROWTH * (last.t - cones[-2].t))
    return duration, steps


def why_cones_end(cones: list[Snapshot], fineness: Fineness) -> str:
    """Return a sentence that says why a run has given no more cones than these."""
    if cones[-1].stop:
        return cones[-1].stop.message
    return (
        "Later ones need too many cones."
        if len(cones) >= fineness.most_cones
        else "The run is then unresolved."
    )


def run_cones(
    problem: Problem, fineness: Fineness, *, t: float = 0.0, tau: float = -math.inf
) -> list[Snapshot]:
    """Return a run's snapshots until both of these times, or until the birth of a horizon that is near.

    They also go on until the slice of the time t has reached the centre. They end earlier if the run stops,
    is no longer resolved, or needs too many of them.
    """
    evolution = Evolution(problem, rays=())
    cones, spare = [last := evolution.advance(0)], 2 * _SPARE_CONES
    last_slice = min(t, problem.radius)  # the radius at which it meets the present cone, or a little more
    while spare and last.resolved and not last.stop and len(cones) < fineness.most_cones:
        duration, steps = _next_gap(cones, fineness)
        last = evolution.advance(min(last.t + duration, problem.t_end), most_steps=steps)
        # Two cones that nearly coincide would magnify each other's errors.
        if last.t - cones[-1].t > (cones[-1].t - cones[-2].t if cones[1:] else 0) / 20 or not last.stop:
            cones.append(last)
        if last_slice > 0 and last.t > t - problem.radius:
            last_slice -= last.fields([last_slice]).g_tilde[0] * (last.t - cones[-2].t)
        is_through = last.tau >= tau and last_slice <= 0
        is_far_enough = is_birth_known(last) if last.compactness > TAKEOVER else is_through
        spare = min(spare, _SPARE_CONES + 1) - 1 if is_far_enough and last.t >= t and cones[3:] else spare
    return [each for each in cones if each.resolved] or cones


def radii_for(cones: list[Snapshot], reach: float, fineness: Fineness) -> Array:
    """Return radii from 0 to `reach` that resolve all these cones, and the waves that leave between them."""
    edges = np.unique(np.concatenate([each.edges for each in cones]))
    edges = np.append(edges[edges < reach * (1 - 1e-9)], reach)
    widest = cones[0].problem.radius / fineness.points_per_radius
    counts = np.append(0, np.cumsum(np.maximum(np.diff(edges) / widest, fineness.points_per_cell)))
    return np.interp(np.linspace(0, counts[-1], min(int(counts[-1]) + 6, fineness.most_radii)), counts, edges)


def _rows_of(cones: list[Snapshot], r: Array) -> Array:
    fields, rows = joined_fields(cones, [r] * len(cones)), np.empty((3, len(cones) * len(r)))
    rows[LOG_SPEED], rows[COMPACTNESS] = fields.log_g_tilde, fields.compactness
    rows[FIELD] = cones[0].problem.matter.values.shown(fields.u_tilde)
    return rows.reshape(3, len(cones), len(r))


def outside_chart(cones: list[Snapshot], r: Array) -> Chart:
    """Tabulate a run's cones by their time t."""
    parts = [
        run_chunk(partial(_rows_of, cones[first : first + _CONES_PER_CHUNK], r))
        for first in range(0, len(cones), _CONES_PER_CHUNK)
    ]
    return Chart(np.array([each.t for each in cones]), r, np.concatenate(parts, axis=1))


def _rows_inside(cone: ConeProfiles, r: Array) -> Array:
    """Sample a cone up to its apparent horizon. Slices never pass that, so any values will do beyond it."""
    rows = np.empty((3, len(cone.r)))
    rows[LOG_SPEED], rows[FIELD] = cone.log_speed, cone.u_tilde
    rows[COMPACTNESS] = geometry.compactness(cone.mass, cone.r)
    is_usable = (
        (rows[COMPACTNESS] < 1 - _LEAST_GAP) & (np.diff(cone.r, prepend=0) > 0) & np.isfinite(rows).all(0)
    )
    end = max(int(np.argmin(np.append(is_usable, False))), 1)
    return resampled(cone.r[:end].copy(), rows[:, :end].copy(), r)


def inside_chart(cones: list[Snapshot], outside: Chart, fineness: Fineness) -> Chart:
    """Tabulate the cones by their time τ, through a horizon's birth. Without a horizon there are none."""
    born = next((index for index, each in enumerate(cones) if is_birth_known(each)), None)
    if born is None:
        return NO_CONES
    last = cones[born]
    takeover = next((each for each in cones[born::-1] if each.compactness <= TAKEOVER), cones[0])
    # Without charge or mass, light inside the hole is at least as fast as at the centre. So a slice that has
    # entered the hole reaches the centre within a time of the horizon's radius.
    has_known_end = last.problem.matter.is_free and not fineness.goes_to_singularity
    until_tau = last.tau + last.peak_radius if has_known_end else math.inf
    inner = DoubleNullEvolution(start_from(takeover, last), fineness.interior, until_tau=until_tau).cones
    # Along the horizon the centre's clock hardly moves, and one of the run's cones stands for all of those.
    margin = max((last.tau - takeover.tau) / 20, _LEAST_DELAY * last.peak_radius)
    own = [each for each in inner if abs(each.tau - last.tau) > margin]
    r = outside.y[: max(int(outside.y.searchsorted(1.5 * cones[-1].peak_radius)), 6)]
    rows = run_chunk(lambda: [_rows_inside(each, r) for each in own])
    # What falls in later lies on the horizon too, and stays in the run's last cone as it was when it did.
    at_birth = np.where(r < last.peak_radius, *(outside.values[:, each, : len(r)] for each in (born, -1)))
    at_birth[LOG_SPEED] = outside.values[LOG_SPEED, born, : len(r)] - outside.values[LOG_SPEED, born, 0]
    earlier = [index for index, each in enumerate(cones[:born]) if each.tau < takeover.tau - margin]
    before = outside.values[:, earlier, : len(r)]
    before[LOG_SPEED] -= before[LOG_SPEED, :, :1].copy()
    rows = [*before.transpose(1, 0, 2), at_birth, *rows]
    times = [*(cones[index].tau for index in earlier), last.tau, *(each.tau for each in own)]
    tau, order = np.unique(times, return_index=True)
    return Chart(tau, r, np.ascontiguousarray(np.stack(rows, axis=1)[:, order]))

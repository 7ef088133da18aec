"""Finds out why an order of convergence is low. A cause is named only if a check has shown it."""

import math
from collections.abc import Callable
from enum import StrEnum

import numpy as np

from ...runs.snapshot import Snapshot
from .errors import ORDERS, l2_distances

ORDER_SHORTFALL = 0.3  # by which an order may be lower than expected, without being called low
_ROUND_OFF = 2e-13  # relative to the solution's norm: what thousands of roundings add up to
_RECOVERY = 0.1  # by which the order must rise on a finer mesh, if coarse cells are to blame

Rerun = Callable[
    [int, float], Snapshot
]  # the same degree, on so many cells and with steps no longer than this


class Spoiler(StrEnum):
    """Why an observed order of convergence is lower than expected. Each member is also a string.

    Attributes:
        ROUND_OFF: The error is as small as floating-point numbers allow.
        TIME_STEP: The error of the time steps outweighs that of the mesh.
        KINK: The solution has a kink, which comes in from the boundary.
        COARSE: The cells are still too large for the solution's sharpest feature.
        TABLE: The curve through a table's rows is not smooth enough.
    """

    ROUND_OFF = "round_off"
    TIME_STEP = "time_step"
    KINK = "kink"
    COARSE = "coarse"
    TABLE = "table"

    @property
    def message(self) -> str:
        """The explanation, in a sentence or two."""
        return {
            Spoiler.ROUND_OFF: "Round-off: the error has reached the floor of floating-point numbers.",
            Spoiler.TIME_STEP: "Time step: the Runge–Kutta error, of order 4, outweighs the error in space.",
            Spoiler.KINK: "Kink: the constant inflow does not match the initial data at r = b, so a kink "
            "travels in, and its error shrinks slowly whatever the degree.",
            Spoiler.TABLE: "Table: the curve through its rows is only so smooth, which limits the order. "
            "Give more rows, with more digits, or a formula.",
            Spoiler.COARSE: "Coarse mesh: these cells do not resolve the solution's sharpest feature yet.",
        }[self]


def _kink_at_boundary(reference: Snapshot) -> float:
    """Return the jump in the slope of u that the boundary sends in at t = 0.

    The equation gives the data a rate u_t at b. Whatever the inflow lacks of that rate becomes a kink.
    """
    problem = reference.problem
    if problem.open or problem.mirror:
        return 0.0
    b, inflow, step = problem.radius, problem.boundary.inflow, 1e-6 * problem.radius
    before, at_b = problem.initial_u([b - step, b])
    g_tilde = 1 - 2 * reference.mass / b
    rate = (g_tilde * (at_b - before) / step + (1 - g_tilde) / b * (at_b - problem.initial_u_tilde(b))) / 2
    first, later = (inflow(0), inflow(step)) if callable(inflow) else (inflow, inflow)
    return float(abs((later - first) / step - rate) * 2 / g_tilde + abs(first - at_b) / step)


def _follows_kink(snapshot: Snapshot, reference: Snapshot, error: float) -> bool:
    """Return whether the error of u gathers on the ray that left b, and a large enough kink is on that."""
    ray, width = reference.rays[0], snapshot.problem.radius / snapshot.cells
    is_at_horizon = reference.compactness > 0.9 and abs(ray - reference.peak_radius) < 3 * width
    if ray == 0 or is_at_horizon or _kink_at_boundary(reference) * width**1.5 < error:
        return False
    return l2_distances(snapshot, reference, (ray - 3 * width, ray + 3 * width))["u"] > error / 2.5


def _follows_joints(snapshot: Snapshot, error: float) -> bool:
    """Return whether a table's spline could cause this error, as a smoother one would differ so much."""
    problem, table = snapshot.problem, snapshot.problem.table
    if table is None or len(table.r) < 8:
        return table is not None
    from scipy.interpolate import make_interp_spline  # slow to import

    r = np.linspace(table.r[0], min(problem.radius, table.r[-1]), 20_001)
    smoother = make_interp_spline(table.r, problem.data.given_field(np.array(table.r))[0], k=7)
    value, slope = problem.data.given_field(r)
    difference = value - smoother(r) + r * (slope - smoother(r, 1))
    return math.sqrt(np.mean(difference**2) * problem.radius) > error / 3


def rounding_floor(reference: Snapshot, quantity: str) -> float:
    """Return the error of a quantity that rounding alone can cause."""
    radius = reference.problem.radius
    size = {"u": math.sqrt(radius), "g": math.sqrt(radius), "mass": radius / 10}.get(quantity, 1.0)
    return float(_ROUND_OFF * size * (np.abs(reference.fields().u).max() if quantity.startswith("u") else 1))


def cause_of_low_order(
    snapshot: Snapshot, reference: Snapshot, quantity: str, order: float, rerun: Rerun
) -> Spoiler | None:
    """Return what has been shown to spoil the order of "u" or "g", or None if no check finds anything."""
    problem, errors = snapshot.problem, l2_distances(snapshot, reference)
    error = errors[quantity]
    if error <= rounding_floor(reference, quantity):
        return Spoiler.ROUND_OFF
    with_half_steps = rerun(problem.cells, problem.t_end / max(snapshot.steps, 1) / 2)
    if l2_distances(with_half_steps, reference)[quantity] < error / 2:
        return Spoiler.TIME_STEP
    if _follows_joints(snapshot, errors["u"]):
        return Spoiler.TABLE
    if _follows_kink(snapshot, reference, errors["u"]):
        return Spoiler.KINK
    if problem.degree >= reference.problem.degree and 4 * problem.cells > reference.problem.cells:
        return None  # a finer mesh would be the reference's own
    next_order = math.log2(
        error / (l2_distances(rerun(2 * problem.cells, math.inf), reference)[quantity] or error)
    )
    expected = ORDERS[quantity].at(problem.degree)
    recovers = next_order > min(expected - ORDER_SHORTFALL, max(order + _RECOVERY, expected / 2))
    return Spoiler.COARSE if recovers else None

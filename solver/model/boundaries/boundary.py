"""All that the rest of the solver asks of a boundary."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from ...common.arrays import Array

Inflow = complex | Callable[[float], float]


class Instant(NamedTuple):
    """A collapsed run, as a boundary needs it to judge the hole's final mass."""

    t: float
    trapped: float  # the mass inside the peak of 2m/r
    total: float
    fields: Callable[[Array], Any]  # at some radii
    peak_radius: float
    last_radius: float  # at which the field counts


class MassEstimate(NamedTuple):
    """A mass, with the least and the most that it could be."""

    value: float
    low: float
    high: float

    @property
    def error(self) -> float:
        return max(self.value - self.low, self.high - self.value)


_FARTHEST_GUESS = 1.05  # with more than this outside the hole, most of it tends to escape


class Boundary:
    """What holds at r = b. By default the data end there, nothing comes in, and what goes out is gone."""

    description = ""  # beside the data's; nothing for the paper's own
    is_open = False  # whether the mesh goes on beyond b
    at_infinity = False  # whether it goes so far that there is a signal
    layer_start, layer_thickness, widest_cell = math.inf, 0.0, math.inf  # of a layer that absorbs the field
    stands_for_open_space = False  # whether it is only a cheaper way of asking about open space
    is_chosen = False  # whether the user has asked for a wall or an inflow, so that every study must keep it
    is_checked = False  # whether its effect is measured, against something nearer to open space
    inflow: Inflow = 0.0  # U_b
    closing_time = 0.0  # by which it reflects all that reaches it, or 0 if it never does
    steady_from = 0.0  # the time after which nothing new comes in
    background = 0.0  # a constant that is taken out of the field, since it would cost digits

    def __init__(self, radius: float) -> None:
        self.radius = radius
        self.data_radius = radius  # from which the last of the data come

    def escape_time(self, mass: float) -> float:
        """Return the time until which all that is lost here is fast enough to get away for good."""
        return math.inf

    def most_mass(self, now: Instant) -> float:
        """Return the largest mass that the hole could end with."""
        return now.total

    def final_mass(self, now: Instant) -> MassEstimate:
        """Return the hole's final mass.

        The trapped mass rises to it, and the total, which is nearer, falls.
        """
        return MassEstimate(min(now.total, _FARTHEST_GUESS * now.trapped), now.trapped, self.most_mass(now))

"""What stands in for open space when the field has a mass: a wide margin, and then a layer that damps it.

A mesh to infinity would allow no time step. Nothing from the layer reaches b before `exact_until`.
"""

import math
from collections.abc import Callable
from functools import cached_property

from ..extent import Extent
from .boundary import Boundary
from .open_space import OpenSpace

_MARGIN, _THICKNESS, _WIDEST_CELL = 30, 24, 3  # in 1/μ
_FURTHER = 1.2  # a run's cells and its steps both grow by this factor, so it takes less than twice as long


class AbsorbingLayer(Boundary):
    """A margin and a damping layer, whose widths follow the field's `mass` and grow with `widening`."""

    description = "open boundary"
    is_open = is_checked = True

    def __init__(self, radius: float, extent: Callable[[], Extent], mass: float, widening: float = 1) -> None:
        """Take the data's extent as a function, since finding it takes a while for a star."""
        self.radius, self._extent, self._mass, self._widening = radius, extent, mass, widening
        self.layer_thickness, self.widest_cell = widening * _THICKNESS / mass, _WIDEST_CELL / mass

    @cached_property
    def data_radius(self) -> float:  # type: ignore[override]
        return OpenSpace(self.radius, self._extent()).data_radius

    @cached_property
    def layer_start(self) -> float:  # type: ignore[override]
        return self._widening * (self.data_radius + _MARGIN / self._mass)

    @property
    def exact_until(self) -> float:
        """The first time at which anything that the layer does could show inside b."""
        return 2 * (self.layer_start - self.radius)

    def escape_time(self, mass: float) -> float:
        """Return when matter that leaves the edge of the data at the escape speed reaches the layer.

        Whatever arrives earlier is faster. Whatever arrives later may be bound, and in truly open space would
        fall back. A cone's time lags by the light's own travel time, which is subtracted.
        """
        if not mass > 0:
            return math.inf
        start, end = self.data_radius, self.layer_start
        return max(2 / 3 * (end**1.5 - start**1.5) / math.sqrt(2 * mass) - (end - start), 0.0)

    def further_out(self) -> "AbsorbingLayer":
        """Return the same boundary with larger widths, to see whether a result depends on it."""
        return AbsorbingLayer(self.radius, self._extent, self._mass, _FURTHER * self._widening)

"""No boundary at all: the data and the solution go on to infinity."""

from ..extent import Extent
from .boundary import Boundary

_LONGEST_WAIT = 30  # in b: data that reach further than this cannot hold up the verdict of dispersal


class OpenSpace(Boundary):
    description = "open boundary"
    is_open = at_infinity = True

    def __init__(self, radius: float, extent: Extent) -> None:
        if extent.obstacle:
            raise ValueError(f"open boundary: {extent.obstacle}")
        super().__init__(radius)
        self.background = extent.background
        self.data_radius = min(max(extent.radius, radius), _LONGEST_WAIT * radius)

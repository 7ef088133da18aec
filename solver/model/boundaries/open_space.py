"""No boundary at all: the data and the solution go on to infinity."""

from ..extent import Extent
from .boundary import Boundary

_LONGEST_WAIT = 30  # in b: data that reach further than this cannot hold up the verdict of dispersal


class OpenSpace(Boundary):
    """The mesh goes on beyond b, in ever larger cells, so that a massless field reaches null infinity."""

    description = "open boundary"
    is_open = at_infinity = True

    def __init__(self, radius: float, extent: Extent) -> None:
        super().__init__(radius)
        self.background = extent.background
        self.data_radius = min(max(extent.radius, radius), _LONGEST_WAIT * radius)

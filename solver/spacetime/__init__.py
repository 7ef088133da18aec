"""What follows from a run's geometry: the inside of the hole, the Penrose diagram and the paths of light."""

from .conformal import Conformal, conformal_diagram
from .exterior import Exterior
from .falling import falling_frame, falling_frames
from .interior.continuation import PICTURE_RESOLUTION, Continuation
from .light import stars
from .moments.slicing import Slice

__all__ = [
    "PICTURE_RESOLUTION",
    "Conformal",
    "Continuation",
    "Exterior",
    "Slice",
    "conformal_diagram",
    "falling_frame",
    "falling_frames",
    "stars",
]

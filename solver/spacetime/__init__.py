"""What a run's geometry implies."""

from solver.spacetime.conformal import Conformal, conformal_diagram
from solver.spacetime.exterior import Exterior
from solver.spacetime.falling import falling_frames
from solver.spacetime.interior.continuation import PICTURE_RESOLUTION, Continuation
from solver.spacetime.light import stars

__all__ = [
    "PICTURE_RESOLUTION",
    "Conformal",
    "Continuation",
    "Exterior",
    "conformal_diagram",
    "falling_frames",
    "stars",
]

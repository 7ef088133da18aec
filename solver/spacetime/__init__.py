"""What a run's geometry implies."""

from solver.spacetime.conformal import Conformal, conformal_diagram
from solver.spacetime.falling import falling_frames
from solver.spacetime.interior.continuation import Continuation
from solver.spacetime.light import stars

__all__ = ["Conformal", "Continuation", "conformal_diagram", "falling_frames", "stars"]

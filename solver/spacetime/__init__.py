"""What a run's geometry implies."""

from solver.spacetime.conformal import Conformal, conformal_diagram, slices_before
from solver.spacetime.interior.descent import Descent
from solver.spacetime.interior.journey import Journey
from solver.spacetime.slice import Slice, slice_of

__all__ = ["Conformal", "Descent", "Journey", "Slice", "conformal_diagram", "slice_of", "slices_before"]

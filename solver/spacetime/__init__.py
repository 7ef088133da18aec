"""What a run's geometry implies."""

from solver.spacetime.conformal import Conformal, conformal_diagram, slices_before
from solver.spacetime.interior.continuation import Continuation
from solver.spacetime.interior.double_null import DoubleNullEvolution
from solver.spacetime.slice import Slice, slice_of

__all__ = [
    "Conformal",
    "Continuation",
    "DoubleNullEvolution",
    "Slice",
    "conformal_diagram",
    "slice_of",
    "slices_before",
]

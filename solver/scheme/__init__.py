"""The HDG method: the basis, the state on a cone, the stepper and the compiled kernels."""

from solver.scheme.state import Fields, points_in_cells

__all__ = ["Fields", "points_in_cells"]

"""What a run's geometry implies."""

from solver.spacetime.conformal import PIXELS, Conformal, conformal_diagram

__all__ = ["PIXELS", "Conformal", "conformal_diagram"]

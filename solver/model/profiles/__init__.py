"""Initial data. A profile takes radii to ũ₀ and its derivative."""

from collections.abc import Callable

from solver.common.arrays import Array

Profile = Callable[[Array], tuple[Array, Array]]

"""Initial data. A profile takes radii to ũ₀ and its derivative."""

from collections.abc import Callable

from solver.basis import Array

Profile = Callable[[Array], tuple[Array, Array]]

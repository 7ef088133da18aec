"""Initial data given as points, and the spline through them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.basis import Array

MIN_ROWS, MAX_ROWS = 6, 20_000


@dataclass(frozen=True, repr=False)
class Table:
    """Values of ũ₀ at increasing radii, starting at r = 0 or within one spacing of it."""

    r: tuple[float, ...]
    u_tilde: tuple[float, ...]

    def __post_init__(self) -> None:
        try:
            r, u_tilde = np.array([self.r, self.u_tilde], float).reshape(2, len(self.r))
        except (TypeError, ValueError):
            raise ValueError("table needs two lists of numbers of the same length") from None
        if not MIN_ROWS <= len(r) <= MAX_ROWS:
            raise ValueError(f"table has {len(r)} rows; it needs {MIN_ROWS} to {MAX_ROWS}")
        if not (np.isfinite(r).all() and np.isfinite(u_tilde).all()):
            raise ValueError("table holds a value that is not finite")
        if (stalls := np.diff(r) <= 0).any():
            raise ValueError(f"table: r must increase, but does not after r = {r[stalls.argmax()]:g}")
        if not 0 <= r[0] <= 1.001 * (r[1] - r[0]):
            raise ValueError(
                f"table starts at r = {r[0]:g}; it must start at r = 0 or within one spacing above"
            )
        object.__setattr__(self, "r", tuple(r.tolist()))
        object.__setattr__(self, "u_tilde", tuple(u_tilde.tolist()))

    def __repr__(self) -> str:
        return f"<Table of {len(self.r)} rows up to r = {self.r[-1]:g}>"

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import make_interp_spline  # slow to import, and most runs have no table

        # Quintic, because the scheme evolves the derivative and that should be smooth too.
        return make_interp_spline(self.r, self.u_tilde, k=5)


def interpolate(r: Array, table: Table, amplitude: float) -> tuple[Array, Array]:
    return amplitude * table._spline(r), amplitude * table._spline(r, 1)

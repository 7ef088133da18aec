"""Initial data given as points, and the spline through them."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from typing_extensions import override

from ...common.arrays import Array
from ...common.identity import Keyed
from .rounding import smoothing_spline, unrounded_radii

MIN_ROWS, MAX_ROWS = 6, 20_000
_LARGEST_GAP = 0.01  # of the last radius, before the first


def _joined(real: Any, imag: Any, *at: Any) -> Any:
    return real(*at) + 1j * imag(*at)


def _spline_through(r: Array, values: Array) -> tuple[Any, float]:
    from scipy.interpolate import make_interp_spline  # slow to import, and most runs have no table

    if np.iscomplexobj(values):
        (real, one), (imag, other) = _spline_through(r, values.real), _spline_through(r, values.imag)
        return partial(_joined, real, imag), max(one, other)
    r = unrounded_radii(r, values)
    # Quintic, because the scheme evolves the derivative and that should be smooth too.
    return smoothing_spline(r, values) or (make_interp_spline(r, values, k=5), 0.0)


@dataclass(frozen=True, repr=False)
class Table(Keyed):
    """Initial data as values of the field at increasing radii, which a smooth curve joins.

    Give it to a problem as `table`. To read one from a file, use `read_table`.

    Args:
        r: The radii. They start at r = 0 or near it, and there are 6 to 20,000 of them.
        u_tilde: The field at each radius, in the convention that the problem's `field` names. It can be
            complex.
        notes: Sentences that say how a file was read.
        doubts: The names of the settings that could be wrong for a file.
        radius: A suggestion for the boundary, where a file's last row would be a poor one.
        momentum: How fast the field changes at each radius, for data on a moment of time.

    Example:
        >>> import numpy as np
        >>> import collapse_lab as cl
        >>> r = np.linspace(0, 10, 101)
        >>> cl.preset(table=cl.Table(r, 0.3 / np.cosh(r - 5) ** 2)).profile
        'table'
    """

    r: tuple[float, ...]
    u_tilde: tuple[complex, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)
    doubts: tuple[str, ...] = field(default=(), compare=False)
    radius: float | None = field(default=None, compare=False)
    momentum: tuple[complex, ...] | None = None  # of data on a moment of time

    def __post_init__(self) -> None:
        try:
            columns = np.array(self.columns, complex).reshape(len(self.columns), len(self.r))
        except (TypeError, ValueError):
            raise ValueError("table needs lists of numbers of the same length") from None
        r, *values = (column if column.imag.any() else column.real for column in columns)
        if np.iscomplexobj(r):
            raise ValueError("table: r must be real")
        if not MIN_ROWS <= len(r) <= MAX_ROWS:
            raise ValueError(f"table has {len(r)} rows; it needs {MIN_ROWS} to {MAX_ROWS}")
        if not (np.isfinite(r).all() and np.isfinite(values).all()):
            raise ValueError("table holds a value that is not finite")
        if (stalls := np.diff(r) <= 0).any():
            raise ValueError(f"table: r must increase, but does not after r = {r[stalls.argmax()]:g}")
        if not 0 <= r[0] <= 1.001 * max(r[1] - r[0], _LARGEST_GAP * r[-1]):
            raise ValueError(
                f"table starts at r = {r[0]:g}; it must start at r = 0, or above it by no more "
                "than one spacing or 1% of its length"
            )
        for name, column in zip(("r", "u_tilde", "momentum"), (r, *values), strict=False):
            object.__setattr__(self, name, tuple(column.tolist()))

    @classmethod
    def of(cls, columns: Any, **notes: Any) -> "Table":
        """Make a table from the columns of r, the field and perhaps the momentum."""
        r, u_tilde, *momentum = map(tuple, columns)
        return cls(r, u_tilde, momentum=momentum[0] if momentum else None, **notes)

    @property
    def columns(self) -> tuple[tuple[complex, ...], ...]:
        return (self.r, self.u_tilde) if self.momentum is None else (self.r, self.u_tilde, self.momentum)

    @property
    def is_complex(self) -> bool:
        return any(isinstance(column[0], complex) for column in self.columns)

    @override
    def tobytes(self) -> bytes:
        return np.array(self.columns).tobytes()

    def __repr__(self) -> str:
        return f"<Table of {len(self.r)} rows up to r = {self.r[-1]:g}>"

    @cached_property
    def _fit(self) -> tuple[Any, float]:
        return _spline_through(np.array(self.r), np.array(self.u_tilde))

    @cached_property
    def _momentum_fit(self) -> Any:
        return _spline_through(np.array(self.r), np.array(self.momentum))[0]

    def momentum_at(self, r: Array) -> Array:
        """Return the momentum at any radii. Beyond the table it falls quickly, and adds next to no mass."""
        return np.asarray(
            self._momentum_fit(self._nearest(r)) * (self.r[-1] / np.maximum(r, self.r[-1])) ** 8
        )

    def _nearest(self, r: Array) -> Array:
        first, second = self.r[:2]
        return np.clip(r, first if first > 1.001 * (second - first) else 0, self.r[-1])

    @property
    def smoothed_by(self) -> float:
        """The rounding that the curve ignores, or 0 where it passes through every point."""
        return self._fit[1]


def interpolate(r: Array, table: Table, amplitude: float) -> tuple[Array, Array]:
    """Return a table's field and its slope at any radii.

    Across a gap at the centre, the field is a straight line. Beyond the table it is a + c/r, so that u is
    constant.
    """
    nearest, last = table._nearest(r), table.r[-1]
    value, slope = table._fit[0](nearest), table._fit[0](nearest, 1)
    falloff = last / np.maximum(r, last)
    return amplitude * (value + slope * (r - nearest) * falloff), amplitude * slope * falloff**2

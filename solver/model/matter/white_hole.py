"""Data whose first cone lies inside a white hole.

For the paper's field, g̃ is positive whatever the data. Charge and mass subtract from it, and strong data can
make it negative. Ingoing light then moves outwards, and there is no run to start.
"""

import numpy as np

from ...common.arrays import Array
from . import equations
from .equations import Couplings


def _means(values: Array) -> Array:
    return (values[:-1] + values[1:]) / 2


def white_hole_radius(couplings: Couplings, r: Array, field: Array, slope: Array) -> float | None:
    """Return the first of the radii at which r g̃ = ∫ g (1 − V) dr is negative, or None."""
    widths, excess = np.diff(r), r * slope
    particles = equations.particle_density(r, field.real, field.imag, excess.real, excess.imag)
    charge = equations.charge_of(couplings, np.cumsum(widths * _means(particles)))
    deficit = equations.deficit(couplings, r, np.abs(field) ** 2, np.append(0, charge / r[1:]))
    if not (deficit > 1).any():
        return None
    # Strong data make g overflow, so what adds to the integral and what subtracts are summed as logarithms.
    rises = np.maximum(widths * _means(r * np.abs(slope) ** 2), 1e-300)
    gains = widths * _means(1 - deficit) * -np.expm1(-rises) / rises
    with np.errstate(divide="ignore", invalid="ignore"):
        added, subtracted = (
            np.logaddexp.accumulate(np.log(np.maximum(sign * gains, 0)) + np.cumsum(rises))
            for sign in (1, -1)
        )
    is_negative = subtracted > added
    return float(r[1 + is_negative.argmax()]) if is_negative.any() else None

"""The explicit Runge–Kutta methods, both of order 4."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Array

# The largest stable dt (g̃/2)/h of the second method, from the spectrum of upwind advection, for k = 1 to 8.
_TEN_STAGE_LIMITS = (1.374, 0.707, 0.452, 0.320, 0.241, 0.189, 0.153, 0.126)


class Method(NamedTuple):
    """A Runge–Kutta method, and the limits on the length of its steps."""

    # [stage, (weight, kept, offset)]: the next stage keeps a share of this one's distance from the step's
    # start, and adds `offset` dt times the rates.
    stages: Array
    stiffness: float  # a step is at most h / g̃ over this,
    source_stiffness: float  # and r / g over this
    wave_stiffness: float  # and the inverse of an oscillation's frequency over this
    steps_per_adaptation: int
    careful_steps: int  # the first are half as long: near a threshold, their errors grow the most


def classical(degree: int) -> Method:
    """Return the paper's method, whose steps take nine tenths of the stable length.

    It is stable up to dt (g̃/2)/h = 2.78/((k + 1)(k + 2)).
    """
    stages = np.array([(1 / 6, 0, 0.5), (1 / 3, 0, 0.5), (1 / 3, 0, 1), (1 / 6, 0, 0)])
    return Method(stages, (degree + 1) * (degree + 2) / (2 * 0.9 * 2.78), 4.0, 1 / 2.5, 8, 0)


def ten_stages(degree: int) -> Method:
    """Return Ketcheson's SSPRK(10,4), whose steps are about four times as long.

    It is from SIAM J. Sci. Comput. 30, 2113.
    """
    stages = np.tile([0.1, 1, 1 / 6], (10, 1))
    stages[4, 1:] *= 0.4
    return Method(stages, 1 / (2 * 0.95 * _TEN_STAGE_LIMITS[degree - 1]), 1.2, 1 / 4.4, 2, 800)

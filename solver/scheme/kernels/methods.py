"""The explicit Runge–Kutta methods, both of order 4."""

import math
from functools import cache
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


@cache
def courant_limit(degree: int) -> float:
    """Return the largest dt × speed / h at which the classical method is stable, by Fourier analysis.

    On a periodic mesh with a constant speed, the upwind scheme acts on each wave as a small matrix. The step
    is stable while it lets none of that matrix's eigenvectors grow.
    """
    j = np.arange(degree + 1)
    at_left_end, phases = (-1.0) ** j, np.exp(1j * np.linspace(0, math.pi, 181))[:, None, None]
    within_cell = np.where((j[:, None] > j) & ((j[:, None] - j) % 2 == 1), 2, 0)  # ∫ P_i′ P_j dx
    matrices = (2 * j[:, None] + 1) * ((phases - at_left_end[:, None]) * at_left_end - within_cell)
    rates, stable, unstable = np.linalg.eigvals(matrices).ravel(), 0.0, 3.0
    for _ in range(30):
        z = (middle := (stable + unstable) / 2) * rates
        grows = np.abs(1 + z + z**2 / 2 + z**3 / 6 + z**4 / 24).max() > 1 + 1e-9
        stable, unstable = (stable, middle) if grows else (middle, unstable)
    return stable

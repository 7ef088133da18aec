"""The built-in plots of one quantity against r. To add one, write its function and list it."""

import math

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_FACTORS
from collapse_lab.solver.scheme import Fields

from .profile_plot import Plot

_LN_10 = math.log(10)


def u_tilde(snapshot: Snapshot, fields: Fields) -> Array | dict[str, Array]:
    """The field that collapses."""
    field = fields.u_tilde / FIELD_FACTORS[snapshot.problem.field]
    return snapshot.problem.matter.values.curves(field)


def g_tilde(snapshot: Snapshot, fields: Fields) -> Array:
    """Ingoing light moves at dr/dt = −g̃/2, so it halts where g̃ vanishes."""
    return fields.log_g_tilde / _LN_10


def g(snapshot: Snapshot, fields: Fields) -> Array:
    """Clocks at the centre run slower than t by g(0). At a horizon g becomes a step."""
    return fields.log_g / _LN_10


def compactness(snapshot: Snapshot, fields: Fields) -> Array:
    """Twice the mass inside r, over r. A horizon forms where it nears 1."""
    return fields.compactness


def mass_aspect(snapshot: Snapshot, fields: Fields) -> Array:
    """The mass within each radius. It climbs where the field has energy."""
    return fields.mass_aspect


BUILT_IN = (
    Plot(u_tilde, "ũ", "scalar field"),
    Plot(g_tilde, "g̃", "speed of light", heights=(0, 1), logarithms=True),
    Plot(g, "g", "redshift", heights=(0, 1), logarithms=True),
    Plot(compactness, "2m/r", "compactness", heights=(0, 1)),
    Plot(mass_aspect, "m", "mass inside r"),
)

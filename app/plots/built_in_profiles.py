"""The built-in plots of one quantity against r. To add one, write its function and list it."""

import math

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_FACTORS
from collapse_lab.solver.scheme import Fields

from .profile_plot import Plot

_LN_10 = math.log(10)


def u_tilde(snapshot: Snapshot, fields: Fields) -> Array | dict[str, Array]:
    """The height of the wave at each radius r. A massless wave has energy where it is steep."""
    field = fields.u_tilde / FIELD_FACTORS[snapshot.problem.field]
    return snapshot.problem.matter.values.curves(field)


def g_tilde(snapshot: Snapshot, fields: Fields) -> Array:
    """How fast infalling light seems to move, when it is timed by the far clock: dr/dt = −g̃/2.

    It seems to halt at a horizon. Anyone who is beside the light still measures its usual speed.
    """
    return fields.log_g_tilde / _LN_10


def g(snapshot: Snapshot, fields: Fields) -> Array:
    """In the empty middle, g is the rate at which a clock ticks, compared with the far clock.

    It climbs through the wave to 1, which means no slowing. At a horizon it becomes a step.
    """
    return fields.log_g / _LN_10


def compactness(snapshot: Snapshot, fields: Fields) -> Array:
    """Twice the mass inside each radius, divided by that radius. A horizon forms where it nears 1."""
    return fields.compactness


def mass_aspect(snapshot: Snapshot, fields: Fields) -> Array:
    """The mass within each radius. It climbs where the field has energy."""
    return fields.mass_aspect


BUILT_IN = (
    Plot(u_tilde, "ũ", "the field"),
    Plot(g_tilde, "g̃", "pace of light, from afar", heights=(0, 1), logarithms=True),
    Plot(g, "g", "pace of time inside", heights=(0, 1), logarithms=True),
    Plot(compactness, "2m/r", "compactness", heights=(0, 1)),
    Plot(mass_aspect, "m", "mass inside r"),
)

"""The field and the metric at some radii of one light cone."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..common.arrays import Array
from ..model import geometry
from ..model.matter import equations
from ..model.matter.equations import Couplings


@dataclass(frozen=True, eq=False)
class Fields:
    """The profiles of a snapshot, each an array with a value for every radius in `r`.

    `u_tilde` is the scalar field, and `u` is d(r ũ)/dr, which the scheme evolves. Both are complex for a
    complex field. `g` and `g_tilde` make up the metric, and `charge` is the electric charge inside r.
    """

    r: Array
    u: Array
    u_tilde: Array
    log_g: Array  # the natural logarithm, which stays finite even where g underflows
    _gap: Array = field(repr=False)  # g̃/g = 1 − 2m/r
    charge: Array = field(repr=False)
    _couplings: Couplings = field(repr=False)
    # Gives the places in `r` that lie at a centre, where (u − ũ)/r has no digits left, and ũ_r there.
    _at_centres: Callable[[], tuple[Array, Array]] = field(repr=False)

    def _over_r(self, values: Array) -> Array:
        """Divide by r what vanishes at the centre, and give 0 there."""
        return np.divide(values, self.r, out=np.zeros_like(values), where=self.r > 0)

    @property
    def slope(self) -> Array:
        """ũ_r, the slope of the field along the cone."""
        slope, (places, central) = self._over_r(self.u - self.u_tilde), self._at_centres()
        slope[places] = central
        return slope

    @property
    def coulomb(self) -> Array:
        """Q/r."""
        return self._over_r(self.charge)

    @property
    def potential(self) -> Array:
        """V, the share by which charge and mass make (r g̃)_r fall short of g."""
        return equations.deficit(self._couplings, self.r, np.abs(self.u_tilde) ** 2, self.coulomb)

    @property
    def g(self) -> Array:
        """The metric function g, which is 1 far away. At the centre it is the rate of the centre's clock."""
        return np.exp(self.log_g)

    @property
    def g_tilde(self) -> Array:
        """The metric function g̃. Ingoing light moves at dr/dt = −g̃/2."""
        return self.g * self._gap

    @property
    def log_g_tilde(self) -> Array:
        """The natural logarithm of g̃."""
        return self.log_g + np.log(self._gap)

    @property
    def compactness(self) -> Array:
        """2m/r, which nears 1 where a horizon forms."""
        return 1 - self._gap

    @property
    def mass_aspect(self) -> Array:
        """m(r), the mass inside each radius."""
        return geometry.mass_inside(self.r, self.compactness)

    @property
    def energy_density(self) -> Array:
        """(dm/dr) / 4πr² along the cone."""
        gradient, squared = self._gap * np.abs(self.slope) ** 2, np.abs(self.u_tilde) ** 2
        return equations.energy_density(self._couplings, gradient, squared, self._over_r(self.coulomb))

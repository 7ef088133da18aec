"""The field and the metric at some radii of one light cone."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..common.arrays import Array
from ..common.documented import Documented, public
from ..model import geometry
from ..model.matter import equations
from ..model.matter.equations import Couplings


@dataclass(frozen=True, eq=False)
class Fields(Documented):
    """The profiles of a snapshot, as `Snapshot.fields` gives them. Each is an array over the radii `r`.

    Attributes:
        r: The radii. A sphere of radius r has the area 4πr².
        u_tilde: The scalar field ũ, which has no unit. It is complex for a complex field.
        u: The derivative d(r ũ)/dr, which the scheme evolves.
        log_g: The natural logarithm of g, which stays finite even where g is too small for a float.
        charge: The electric charge inside each radius.
    """

    r: Array
    u: Array
    u_tilde: Array
    log_g: Array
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
        """The Coulomb potential Q/r."""
        return self._over_r(self.charge)

    @property
    def potential(self) -> Array:
        """V, the share by which charge and mass make (r g̃)_r fall short of g."""
        return equations.deficit(self._couplings, self.r, np.abs(self.u_tilde) ** 2, self.coulomb)

    @property
    @public
    def g(self) -> Array:
        """The metric function g, which is 1 far away. At the centre it is the rate of the centre's clock."""
        return np.exp(self.log_g)

    @property
    @public
    def g_tilde(self) -> Array:
        """The metric function g̃. Ingoing light moves at dr/dt = −g̃/2."""
        return self.g * self._gap

    @property
    @public
    def log_g_tilde(self) -> Array:
        """The natural logarithm of g̃."""
        return self.log_g + np.log(self._gap)

    @property
    @public
    def compactness(self) -> Array:
        """The ratio 2m/r, which nears 1 where a horizon forms."""
        return 1 - self._gap

    @property
    @public
    def mass_aspect(self) -> Array:
        """The mass m(r) inside each radius, in the problem's unit of length."""
        return geometry.mass_inside(self.r, self.compactness)

    @property
    @public
    def energy_density(self) -> Array:
        """The mass per volume along the cone, (dm/dr) / 4πr², in units of 1/length²."""
        gradient, squared = self._gap * np.abs(self.slope) ** 2, np.abs(self.u_tilde) ** 2
        return equations.energy_density(self._couplings, gradient, squared, self._over_r(self.coulomb))

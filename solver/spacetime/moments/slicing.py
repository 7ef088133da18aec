"""The polar slices of one run, each put together from the regions that it passes through."""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...model import geometry
from ...runs.snapshot import Snapshot
from . import tracing
from .cones import Fineness, inside_chart, outside_chart, radii_for
from .earlier import outer_part_of
from .tracing import Chart

_THROAT = 0.95  # inside a radius with such a 2m/r, the lapse can only fall towards the centre


class Slice(NamedTuple):
    """One moment of time. The arrays run over the radii `r`, which start at the centre."""

    r: Array
    u_tilde: Array  # of a complex field, the modulus
    momentum: Array  # n·∇ of that
    compactness: Array
    compactness_slope: Array
    log_lapse: Array  # against the time t, where the slice leaves the cones
    t: Array  # of the cone through each point; infinite near or inside the horizon, NaN before the first cone
    tau: Array  # the same on the centre's clock
    crossing: float  # the radius beyond which the slice lies before the first cone, if it gets there

    @property
    def mass_aspect(self) -> Array:
        return geometry.mass_inside(self.r, self.compactness)

    @property
    def log_far_lapse(self) -> Array:
        """The logarithm of the lapse that has α a = 1 at the last radius, as it does in empty space."""
        return self.log_lapse - self.log_lapse[-1] + np.log1p(-self.compactness[-1]) / 2

    def cut_to(self, count: int) -> "Slice":
        """Return the slice at its first radii."""
        arrays = {name: each[:count] for name, each in self._asdict().items() if name != "crossing"}
        return self._replace(**arrays)

    @property
    def density(self) -> Array:
        """The energy density (dm/dr) / 4πr². The centre is given that of the next radius."""
        r, compactness, slope = self.r[1:], self.compactness[1:], self.compactness_slope[1:]
        density = (compactness / r + slope) / (8 * math.pi * r)
        return np.append(density[0], density)

    @property
    def height(self) -> Array:
        """The height z of the embedding diagram above its centre, which has dz/dr = √(a² − 1)."""
        from scipy.integrate import cumulative_trapezoid  # slow to import

        compactness = np.maximum(self.compactness, 0)
        return cumulative_trapezoid(np.sqrt(compactness / (1 - compactness)), self.r, initial=0)


class Slicing:
    """Cuts slices from a run's cones, which are tabulated from the centre to the radius `reach`.

    A slice is named by its `place`. Up to `reach`, that is the radius at which it crosses the first cone.
    Beyond, it is `reach` plus the time t at which the slice passes that radius.
    """

    def __init__(self, cones: list[Snapshot], reach: float, fineness: Fineness) -> None:
        self.cones, self.reach, self.r = cones, reach, radii_for(cones, reach, fineness)
        self._outside, self._taus = (
            outside_chart(cones, self.r),
            np.array([each.tau for each in cones]),
        )
        self._inside = inside_chart(cones, self._outside, fineness)
        self._outer_part = outer_part_of(cones[0], fineness.most_rays)

    @property
    def enters_hole(self) -> bool:
        """Whether the cones go on through a horizon's birth."""
        return len(self._inside.x) > 0

    def thin_out(self) -> None:
        """Keep only every second cone and radius, which shows how much the slices depend on their spacing."""

        def thinned(chart: Chart) -> Chart:
            i, j = (np.arange(len(each))[:: -2 if len(each) > 12 else -1][::-1] for each in chart[:2])
            return Chart(chart.x[i], chart.y[j], np.ascontiguousarray(chart.values[:, i][:, :, j]))

        self._taus = self._taus[np.isin(self._outside.x, (outside := thinned(self._outside)).x)]
        self._outside, self._inside = outside, thinned(self._inside)

    def rise_beyond(self, r: Array) -> float:
        """Return by how much ln(α a) rises along some radii, of which the first lies on the first cone."""
        if len(r) < 2:
            return 0.0
        outermost = self._outer_part(r)[:, -1]
        return float(outermost[tracing.LOG_LAPSE] - np.log1p(-outermost[tracing.COMPACTNESS]) / 2)

    def place_of(self, tau: float) -> float | None:
        """Return the place of the slice at a time of the centre's clock, or None if no slice gets there."""
        from scipy.optimize import brentq  # slow to import

        def excess(place: float) -> float:
            return min(self.tau_at(place) - tau, self.reach)

        if excess(0.0) >= 0:
            return 0.0
        latest = self.reach + self.cones[-1].t
        if not excess(latest) > 0:
            return None
        place = float(brentq(excess, 0, latest, xtol=1e-13 * self.reach))
        return place if abs(excess(place)) < 1e-6 * self.reach else None

    def centre(self) -> tuple[Array, Array]:
        """Return times of the centre's clock, also inside any hole, and the field there at those times."""
        is_early = self._taus < (self._inside.x[0] if self.enters_hole else math.inf) - 1e-9 * np.ptp(
            self._taus
        )
        inside = self._inside.values[tracing.FIELD, :, :1].ravel()
        return np.append(self._taus[is_early], self._inside.x), np.append(
            self._outside.values[tracing.FIELD, is_early, 0], inside
        )

    def _inner_part(self, place: float, r: Array) -> Array:
        t, start = max(place - self.reach, 0.0), min(place, self.reach)
        return tracing.through_cones(self._outside, self._taus, self._inside, t, start, r)

    def tau_at(self, place: float) -> float:
        """Return the centre's time on a slice. It is infinite if the cones end before that."""
        centre = self._inner_part(place, self.r)[:, 0]
        is_known = self.enters_hole or centre[tracing.T] <= self._outside.x[-1]
        return float(centre[tracing.TAU]) if is_known else math.inf

    def at(self, place: float, r: Array) -> Slice:
        """Return a slice at some ascending radii, which start from 0 and are as close as the cones' own."""
        rows, crossing = self._inner_part(place, r), place if place < self.reach else math.inf
        if (is_earlier := r > crossing).any():
            outer = self._outer_part(np.append(crossing, r[is_earlier]))[:, 1:]
            outer[tracing.LOG_LAPSE] += self.cones[0].fields([crossing]).log_g[0]  # α a = g on the first cone
            rows[:, is_earlier] = outer
        order = [tracing.FIELD, tracing.MOMENTUM, tracing.COMPACTNESS, tracing.SLOPE, tracing.LOG_LAPSE]
        field, momentum, compactness, slope, log_lapse, t, tau = rows[[*order, tracing.T, tracing.TAU]]
        if 0 < (inside := int(np.isinf(t).sum())) < len(r):
            log_lapse[:inside] = np.fmin(log_lapse[:inside], log_lapse[inside])
        if len(throat := np.flatnonzero(compactness > _THROAT)):  # where errors in 2m/r are magnified
            log_lapse[throat[-1] :: -1] = np.fmin.accumulate(log_lapse[throat[-1] :: -1])
        return Slice(r, field, momentum, compactness, slope, log_lapse, t, tau, crossing)

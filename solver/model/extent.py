"""How far the initial data reach beyond b, and how much mass lies there."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from .profiles import Profile

FAR_RADII = 1e6  # an open boundary lies this many b away
_RADII = np.append(np.linspace(0, 1, 4000, endpoint=False), np.geomspace(1, FAR_RADII, 14_000))
_NEGLIGIBLE = 1e-7  # of the mass
_UNSETTLED = 1e-3


class Extent(NamedTuple):
    """How far the data reach, and whether they can be continued to infinity."""

    share_beyond: float  # of the mass, outside b
    radius: float  # holds all but a negligible share
    background: float  # ũ(∞)
    obstacle: str | None  # why the data cannot be continued to infinity


def _masses(r: Array, slope: Array) -> Array:
    """Return m(r) = ∫ (r/2) dg / g(r). It is summed in logarithms, since strong data make g underflow."""
    density = r * slope**2
    rises = np.diff(r) * (density[:-1] + density[1:]) / 2
    log_g = np.cumsum(rises)
    with np.errstate(divide="ignore"):
        shells = np.log(-np.expm1(-rises) * (r[:-1] + r[1:]) / 4) + log_g
    return np.append(0, np.exp(np.logaddexp.accumulate(shells) - log_g))


def surveyed_radii(radius: float, features: Array) -> Array:
    """Return the radii at which to look at the data. `features` are places where they may be narrow."""
    return np.union1d(radius * _RADII, features[(features > 0) & (features < radius * FAR_RADII)])


def measure_extent(profile: Profile, momentum: Callable[[Array], Array], radius: float, r: Array) -> Extent:
    """Find how far a profile reaches. Its `momentum` holds energy just as its slope does."""
    with np.errstate(all="ignore"):
        value, slope = profile(r)
        rate = np.hypot(slope, np.abs(momentum(r)))
        usable = np.logical_and.accumulate(np.isfinite(value) & (r * rate < 1e4)) | (r <= radius)
    obstacle = (
        None if usable.all() else f"the data are not finite, or grow too large, at r = {r[usable.argmin()]:g}"
    )
    r, value, slope = r[usable], value[usable], slope[usable]
    mass, u = _masses(r, rate[usable]), value + r * slope
    decade = int(np.searchsorted(r, r[-1] / 10))
    if not obstacle and mass[-1] - mass[decade] > _UNSETTLED * mass[-1]:
        obstacle = "the mass of the data is infinite, or still growing at a million times the radius"
    w = r * (value - u[-1])
    rounding = 1e-15 * r[-1] * abs(u[-1])
    if not obstacle and abs(w[-1] - w[decade]) > _UNSETTLED * np.abs(w).max() + rounding:
        obstacle = "the data settle more slowly than 1/r, so their signal is infinite"
    inside = float(np.interp(radius, r, mass))
    reach = float(r[np.argmax(mass >= (1 - _NEGLIGIBLE) * mass[-1])])
    return Extent(max(1 - inside / float(mass[-1]), 0.0) if mass[-1] else 0.0, reach, float(u[-1]), obstacle)

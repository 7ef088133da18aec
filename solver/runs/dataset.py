"""Snapshots as an xarray Dataset."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..model.settings import values_of
from .snapshot import Snapshot

UNITS = "G = c = 1: r, t, tau and masses share one length unit. The field absorbs sqrt(4 pi) and has no unit."
_POINTS = 401
_PROFILES = {
    "u_tilde": ("scalar field", "1"),
    "u": ("d(r u_tilde)/dr", "1"),
    "g": ("metric function g", "1"),
    "g_tilde": ("radial mean of g", "1"),
    "compactness": ("2m/r", "1"),
    "mass_aspect": ("mass inside r", "length"),
    "energy_density": ("energy density", "length-2"),
}
_LENGTHS = ("tau", "mass", "peak_radius", "signal", "charge")


def to_dataset(snapshots: Sequence[Snapshot], scalars: Iterable[str], r: Any) -> Any:
    """Return the snapshots' profiles at the radii `r`, and the named numbers, each with its unit."""
    try:
        import xarray
    except ImportError:
        raise ImportError('to_xarray needs xarray: run pip install ".[xarray]" in the checkout') from None
    problem = snapshots[-1].problem
    r = np.linspace(0, problem.radius, _POINTS) if r is None else np.array(r, float, ndmin=1)
    fields = [snapshot.fields(r) for snapshot in snapshots]
    variables: dict[str, Any] = {
        name: (("t", "r"), [getattr(each, name) for each in fields], {"long_name": meaning, "units": unit})
        for name, (meaning, unit) in _PROFILES.items()
    }
    for name in scalars:
        values, unit = (
            [getattr(snapshot, name) for snapshot in snapshots],
            "length" if name in _LENGTHS else "1",
        )
        variables[f"max_{name}" if name in _PROFILES else name] = ("t", values, {"units": unit})
    coordinates = {
        "t": ("t", [snapshot.t for snapshot in snapshots], {"long_name": "Bondi time", "units": "length"}),
        "r": ("r", r, {"long_name": "areal radius", "units": "length"}),
    }
    settings = values_of(problem)
    # netCDF, where a Dataset usually goes next, holds numbers, lists of them and text, but no bool or None.
    plain = {
        name: +value if isinstance(value, int | float) else value if isinstance(value, tuple) else str(value)
        for name, value in settings.items()
        if value is not None
    }
    return xarray.Dataset(variables, coordinates, plain | {"units": UNITS})

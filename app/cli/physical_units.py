"""The flags that give results in kilometres, seconds and masses of the Sun."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from typing import Any

from collapse_lab import solver
from collapse_lab.solver.model import PHYSICAL_SCALES

from .problem_flags import add_flag, given

# The unit of each result that has one, by its key.
_UNITS = {
    **dict.fromkeys(
        ("mass", "black_hole_mass", "equilibrium_mass", "slice_mass", "mass_gap"), "solar_masses"
    ),
    **dict.fromkeys(("peak_radius", "star_radius"), "km"),
    **dict.fromkeys(("t", "tau", "until", "birth_tau", "singular_tau"), "seconds"),
}


def add_unit_flags(parser: ArgumentParser) -> None:
    """Add the two flags, either of which fixes the scale."""
    meaning = "Also give results in physical units, for a field whose particle has this mass in eV."
    add_flag(parser, "particle_ev", PHYSICAL_SCALES, "EV", meaning)
    meaning = "Also give results in physical units, where the unit of length is this many km."
    add_flag(parser, "length_km", PHYSICAL_SCALES, "KM", meaning)


def units_from(flags: Namespace, problem: solver.Problem) -> solver.PhysicalUnits | None:
    """Return the physical units that the flags ask for, if any."""
    scale = given(flags, "particle_ev", "length_km")
    return solver.physical_units(problem, **scale) if scale else None


def in_physical_units(result: Mapping[str, Any], units: solver.PhysicalUnits) -> dict[str, float]:
    """Return the unit of length, and each result that has a unit, under keys that end in their unit."""
    converted = {
        f"{name}_{unit}": result[name] * getattr(units, unit)
        for name, unit in _UNITS.items()
        if result.get(name) is not None
    }
    return {"unit_km": units.km} | converted

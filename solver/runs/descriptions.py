"""Runs in plain words, for the page, the command line and notebooks alike."""

import math

from ..common.display import describe
from ..common.text import Lines, table_of
from ..model import geometry
from ..model.descriptions import describe_data, describe_mesh
from .final_mass import SETTLED
from .outcomes import Fate
from .snapshot import Snapshot


def right_digits(low: float, high: float) -> str:
    """Write the digits that both ends round to, if there are three or more, and otherwise the range."""
    for digits in range(6, 2, -1):
        if (text := f"{low:#.{digits}g}") == f"{high:#.{digits}g}":
            return text.removesuffix(".")
    unit = 10.0 ** (math.floor(math.log10(min(high - low, high / 10))) - (high - low > SETTLED * high))
    return f"{max(math.floor(low / unit), 0) * unit:.8g} to {math.ceil(high / unit) * unit:.8g}"


def describe_fate(snapshot: Snapshot) -> str:
    """Say what becomes of the field, with the black hole's mass if there is one."""
    if not snapshot.resolved:
        return "unknown: the run is unresolved"
    if snapshot.bounces is not None:
        bounces = f"after {snapshot.bounces} bounce{'s' * (snapshot.bounces != 1)}"
        if mass := snapshot._final_mass:
            return f"collapses {bounces}: final mass {right_digits(mass.low, mass.high)}"
        return f"undecided {bounces}"
    if (mass := snapshot._final_mass) and (charge := snapshot.black_hole_charge):
        ratio = math.copysign(geometry.charge_ratio(mass.value, charge), charge)
        return f"collapses: mass {right_digits(mass.low, mass.high)}, Q/M ≈ {ratio:.3f}"
    if mass := snapshot._final_mass:
        return f"collapses: black hole of mass {right_digits(mass.low, mass.high)}"
    if snapshot.fate is Fate.BOUND:
        return f"bound: it holds until t = {snapshot.t:.6g} at least"
    return "disperses" if snapshot.fate is Fate.DISPERSES else "undecided so far"


def describe_compactness(snapshot: Snapshot) -> str:
    """Write 2m/r without ever rounding it up to 1, which Bondi time does not reach."""
    return "> 0.9999" if snapshot.compactness > 0.9999 else f"{snapshot.compactness:.4f}"


def describe_mass_error(snapshot: Snapshot) -> str:
    """Write the mass error, and whether that means that the run is resolved."""
    return f"{snapshot.mass_error:.1e}, {'resolved' if snapshot.resolved else 'unresolved'}"


def snapshot_lines(last: Snapshot) -> Lines:
    """Return the labels and the values of a snapshot's summary."""
    far = (
        [("signal c", f"{last.signal:.6g}"), ("radiated", f"{last.radiated:.4%}")]
        if last.signal is not None
        else []
    )
    return [
        ("problem", f"{describe_data(last.problem)}; {describe_mesh(last.problem)}"),
        ("t", f"{last.t:g} (the centre's clock reads {last.tau:.6g})"),
        *([] if last.slice_mass is None else [("slice's mass", f"{last.slice_mass:.8g}")]),
        ("Bondi mass" if far else "mass M_h", f"{last.mass:.9g}"),
        *((f"{name} Q", f"{getattr(last, name):.9g}") for name in last.problem.matter.charge.conserved),
        *far,
        ("max 2m/r", f"{describe_compactness(last)} at r = {last.peak_radius:.6g}"),
        ("fate", describe_fate(last)),
        ("mass error", describe_mass_error(last)),
        ("cost", f"{last.steps} steps, {last.cells} cells, {last.seconds:.3g} s"),
    ]


@describe.register
def _describe_snapshot(snapshot: Snapshot) -> str:
    return table_of(snapshot_lines(snapshot))

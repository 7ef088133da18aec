"""The numbers behind the profile plots."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array
from collapse_lab.solver.scheme import Fields

from .built_in_profiles import BUILT_IN
from .profile_plot import Plot


def built_in(snapshot: Snapshot, fields: Fields) -> dict[str, Array]:
    """Return the built-in curves and the disc's density. The fields may span many snapshots of one run."""
    columns = {"r": fields.r, "density": np.log10(np.maximum(fields.energy_density, 1e-200))}
    for plot in BUILT_IN:
        columns |= plot.columns(snapshot, fields)
    return columns


def own(
    snapshot: Snapshot, r: Array, plots: Iterable[Plot], errors: dict[str, str] | None
) -> dict[str, Array]:
    """Return the curves of the user's plots. Their errors go into `errors`, or are raised if that is None."""
    columns = {"r": r}
    for plot in plots:
        try:
            with np.errstate(all="ignore"):
                columns |= plot.columns(snapshot, snapshot.fields(r.copy()))  # which it may overwrite
        except Exception as error:  # a user's code, which must not take the other plots with it
            if errors is None:
                raise ValueError(f"the plot {plot.name} failed: {type(error).__name__}: {error}") from error
            errors.setdefault(plot.name, f"At t = {snapshot.t:.4g}: {type(error).__name__}: {error}"[:400])
    return columns


def profiles(
    snapshot: Snapshot, r: Array, plots: Iterable[Plot] = (), errors: dict[str, str] | None = None
) -> dict[str, Array]:
    """Return the built-in curves and those of the user's plots, at the radii `r`."""
    return built_in(snapshot, snapshot.fields(r)) | own(snapshot, r, plots, errors)


def joined(rows: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    """Join frames into one array for each curve. A curve that a frame lacks is NaN there."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {
        name: np.concatenate([row[name] if name in row else np.nan * row["r"] for row in rows])
        for name in names
    }

"""A run's past, in bounded memory."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import Any

import numpy as np
from typing_extensions import override

from ..common.arrays import Array
from ..common.display import Displayed
from ..common.documented import public
from ..model.cautioned import Cautioned
from ..model.problem import Problem
from ..model.warnings import LabWarning
from .dataset import to_dataset
from .outcomes import RESOLVED_MASS_ERROR
from .snapshot import Snapshot

HISTORY = ("t", "tau", "mass", "g_center", "compactness", "peak_radius", "mass_error", "cells", "steps")
FAR_HISTORY = ("signal", "news", "radiated")  # with an open boundary
CENTRAL_FIELD = "u_tilde_center"  # which comes last, since older programs count the columns before it
_MOST_NAMES, MAX_HISTORY_ROWS = len(HISTORY + FAR_HISTORY) + 2, 4096
_SNAPSHOT_OVERHEAD = 2000  # bytes of Python objects


def _size(snapshot: Snapshot) -> int:
    own_mesh = 3 * snapshot.edges.nbytes if snapshot.problem.adaptive else 0  # uniform runs share one
    return snapshot.coefficients.nbytes + own_mesh + _SNAPSHOT_OVERHEAD


def history_names(problem: Problem) -> tuple[str, ...]:
    """Return the names of the numbers that a run of this problem keeps over time."""
    return (
        *HISTORY,
        *FAR_HISTORY * problem.boundary.at_infinity,
        *problem.matter.charge.conserved,
        CENTRAL_FIELD,
    )


class Recording(Displayed, Cautioned):
    """A run's snapshots in order of time, with the history of their numbers.

    Args:
        snapshots: The snapshots to start with, such as those that `evolve` yields. The attribute is a list.
        max_bytes: The memory that the recording may take. Beyond it, snapshots are dropped where they lie
            closest together. The first and the last always stay, and so does the history.

    Example:
        >>> import collapse_lab as cl
        >>> run = cl.Recording(cl.evolve(cl.preset("shell", t_end=10), frames=5))
        >>> run.history["t"].tolist()
        [0.0, 2.0, 4.0, 6.0, 8.0, 10.0]
        >>> run.at(5).t
        4.0
    """

    def __init__(self, snapshots: Iterable[Snapshot] = (), *, max_bytes: float = math.inf) -> None:
        self.snapshots: list[Snapshot] = []
        self.max_bytes = max_bytes
        self._bytes = 0
        self._history = np.empty((_MOST_NAMES, 64))
        self._rows = 0
        for snapshot in snapshots:
            self.append(snapshot)

    @property
    @public
    def problem(self) -> Problem:
        """The settings of the run."""
        return self.snapshots[-1].problem

    @property
    @public
    def history(self) -> dict[str, Array]:
        """The snapshots' numbers over time, as a dict of arrays under the names of their attributes.

        It has `t`, `tau`, `mass`, `g_center`, `compactness`, `peak_radius`, `mass_error`, `cells`,
        `steps` and `u_tilde_center`. An open boundary adds `signal`, `news` and `radiated`, and a
        charged field adds `charge`.
        """
        names = history_names(self.problem) if self.snapshots else HISTORY
        return dict(zip(names, self._history[:, : self._rows], strict=False))

    @property
    @public
    def unresolved_from(self) -> float | None:
        """The first time in the history at which the run is not resolved, or None."""
        history = self.history
        times = history["t"][history["mass_error"] > RESOLVED_MASS_ERROR]
        return float(times[0]) if len(times) else None

    @property
    def cautions(self) -> list[LabWarning]:
        return self.snapshots[-1]._cautions(self.unresolved_from) if self.snapshots else []

    @property
    @public
    def nbytes(self) -> int:
        """Roughly how much memory the recording takes, in bytes."""
        return self._bytes + self._history.nbytes

    @public
    def append(self, snapshot: Snapshot) -> None:
        """Add a snapshot to the end.

        Args:
            snapshot: A snapshot of the same run that is later than the last one.
        """
        if self.snapshots and snapshot.t <= self.snapshots[-1].t:
            if not snapshot.stop:
                raise ValueError("snapshots must be in order of time")
            # A run can stop at the last whole step before the instant that was shown last.
            while self.snapshots and self.snapshots[-1].t >= snapshot.t:
                self._bytes -= _size(self.snapshots.pop())
            self._rows = int(np.searchsorted(self.history["t"], snapshot.t))
        if self._rows == MAX_HISTORY_ROWS:
            self._set_history(self._history[:, ::2].copy())
        elif self._rows == self._history.shape[1]:
            self._set_history(self._history)
        names = history_names(snapshot.problem)
        self._history[: len(names), self._rows] = [getattr(snapshot, name) or 0 for name in names]
        self._rows += 1
        self.snapshots.append(snapshot)
        self._bytes += _size(snapshot)
        while self.nbytes > self.max_bytes and len(self.snapshots) > 2:
            times = np.array([kept.t for kept in self.snapshots])
            gaps = np.round((times[2:] - times[:-2]) / times[-1], 9)  # so that ties go to the earliest
            self._bytes -= _size(self.snapshots.pop(1 + int(gaps.argmin())))

    def _set_history(self, rows: Array) -> None:
        self._rows = rows.shape[1]
        self._history = np.zeros((len(self._history), min(2 * self._rows + 64, MAX_HISTORY_ROWS)))
        self._history[: len(rows), : self._rows] = rows

    @public
    def at(self, t: float) -> Snapshot:
        """Return the last snapshot at or before a time.

        Args:
            t: A Bondi time.
        """
        return self.snapshots[max(self._count_until(t) - 1, 0)]

    @public
    def after(self, t: float) -> Snapshot:
        """Return the first snapshot that is later than a time, or else the last of all.

        Args:
            t: A Bondi time.
        """
        return self.snapshots[min(self._count_until(t), len(self.snapshots) - 1)]

    def _count_until(self, t: float) -> int:
        return bisect_right(self.snapshots, t * (1 + 1e-12), key=lambda snapshot: snapshot.t)

    @override
    def tobytes(self) -> bytes:
        return b"".join(snapshot.tobytes() for snapshot in self.snapshots)

    @public
    def copy(self) -> "Recording":
        """Return a recording of the same snapshots, which can grow without changing this one."""
        twin = Recording(self.snapshots, max_bytes=self.max_bytes)
        twin._set_history(self._history[:, : self._rows])
        return twin

    @public
    def to_xarray(self, r: Any = None) -> Any:
        """Return the profiles of every snapshot, with the history. This needs the package xarray.

        Args:
            r: The radii. The default is 401 equally spaced radii from 0 to b.

        Returns:
            An `xarray.Dataset` over `t` and `r`, with units, and with the settings as its attributes.
        """
        return to_dataset(self.snapshots, history_names(self.problem)[1:], r)

    def __str__(self) -> str:
        if not self.snapshots:
            return "An empty recording"
        return (
            f"{len(self.snapshots)} snapshots from t = {self.snapshots[0].t:g}. "
            f"The last:\n{self.snapshots[-1]}"
        )

"""The parameter map: the fate, and the black hole's mass, over two settings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from collapse_lab.solver.common import Array
from collapse_lab.solver.model import SETTINGS
from collapse_lab.solver.studies import USUAL_PAIR, SweepPoint, Trial, value_of

from . import look
from .figure import Drawing, Figure, Layer

_COLUMNS = ("left", "bottom", "right", "top", "alpha", "color", "error", "across", "upwards")
_VALUE, _MASS = ("value", "@color{%.4g} ± @error{%.1g}"), "final mass of the black hole"
_PLACE = (("at", "@across{%.4g}, @upwards{%.4g}"),)
COLOURINGS: dict[str, tuple[str, Callable[[Trial], float | None]]] = {
    "mass": (_MASS, lambda trial: trial.black_hole_mass),
    "time": ("time to collapse", lambda trial: trial.collapse_time),
    "charge": ("final |Q|/M", lambda trial: abs(trial.black_hole_charge or 0) / (trial.black_hole_mass or 1)),
}


def _tiles(label: str, *tooltips: tuple[str, str], **style: object) -> Layer:
    return Layer(
        "Rectangles", {"alpha": "alpha", "line_width": 0, **style}, label, _COLUMNS[4:], _PLACE + tooltips
    )


FATES = Figure(
    "fates",
    "Fates",
    "click a tile to watch its run",
    "Each tile is one run, taken until its fate is known and its hole's mass has settled. Pale tiles are "
    "still to come.",
    ("amplitude A", "steepness s"),
    {
        "collapses": _tiles("collapses", _VALUE, color="color", cmap="metric", colorbar=True, clabel=_MASS),
        "disperses": _tiles("disperses", color="#c9d6e3"),
        "bound": _tiles("bound", color=look.GREEN),
        "undecided": _tiles("undecided", color="#6b7684"),
        "unresolved": _tiles("unresolved", color=look.VERMILLION),
    },
    log="xy",
    fixed_ticks="xy",
)
EVEN_FATES = replace(FATES, name="even_fates", log="", fixed_ticks="")  # for any other two settings


def suits_log_axis(values: Sequence[float]) -> bool:
    """Return whether values all have one sign, so that their sizes can stand on a logarithmic axis."""
    return min(values) > 0 or max(values) < 0


def _borders(values: Sequence[float], is_log: bool) -> Array:
    """Return the tiles' borders for ascending places on an axis: halfway between them, and as far beyond."""
    places = np.log(np.abs(values)) if is_log else np.array(values, float)
    steps = np.diff(places) if len(places) > 1 else np.array([2 * np.log(1.5)])
    borders = np.concatenate(
        [places[:1] - steps[0] / 2, (places[:-1] + places[1:]) / 2, places[-1:] + steps[-1] / 2]
    )
    return np.exp(borders) if is_log else borders


def round_values(low: float, high: float) -> list[float]:
    """Return ticks for a log axis. Bokeh's own turn linear below two decades, and leave its start bare."""
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))))
    ticks = [
        tick for power in powers for lead in (1, 2, 5) if low <= (tick := float(f"{lead}e{power}")) <= high
    ]
    if len(ticks) < 3:
        digits = 2 - int(np.floor(np.log10(high / low - 1)))
        ticks = [float(f"{tick:.{min(max(digits, 2), 15)}g}") for tick in np.geomspace(low, high, 7)[1:-1]]
    return ticks[:: len(ticks) // 12 + 1]


class Tiling:
    """A tile that has no run yet borrows, paler, that of the nearest coarser grid."""

    def __init__(
        self,
        points: Sequence[SweepPoint],
        across: Sequence[float],
        upwards: Sequence[float],
        vary: tuple[str, str] = USUAL_PAIR,
    ) -> None:
        self._known = {(point.amplitude_index, point.steepness_index): point.trial for point in points}
        self.figure, self._vary = EVEN_FATES, vary
        if vary == USUAL_PAIR:
            self.figure = FATES if suits_log_axis(across) else replace(FATES, log="y", fixed_ticks="y")
        self._x, self._y = _borders(across, "x" in self.figure.log), _borders(upwards, "y" in self.figure.log)
        self._is_negated = "x" in self.figure.log and max(across) < 0

    def _trial(self, i: int, j: int) -> Trial | None:
        coarser = ((i >> level << level, j >> level << level) for level in range(9))
        return next((self._known[place] for place in coarser if place in self._known), None)

    def trial_at(self, x: float, y: float) -> Trial | None:
        """Return the run whose tile holds a point of the map, if there is one."""
        i, j = int(np.searchsorted(self._x, x)), int(np.searchsorted(self._y, y))
        return self._trial(i - 1, j - 1) if 0 < i < len(self._x) and 0 < j < len(self._y) else None

    def drawing(self, view: str = "mass") -> Drawing:
        """Draw the tiles. `view` is a key of `COLOURINGS`."""
        title, quantity = COLOURINGS[view]

        def value(trial: Trial) -> float:
            return quantity(trial) or 0.0

        x, y, rows = self._x, self._y, dict[str, list[tuple[float, ...]]]()
        for i, j in product(range(len(x) - 1), range(len(y) - 1)):
            if trial := self._trial(i, j):
                tile = (x[i], y[j], x[i + 1], y[j + 1], 1.0 if (i, j) in self._known else 0.6)
                mass = (value(trial), (view == "mass" and trial.black_hole_mass_error) or 0.0)
                rows.setdefault(trial.outcome, []).append(
                    (*tile, *mass, *(value_of(trial.problem, name) for name in self._vary))
                )
        layers = {name: dict(zip(_COLUMNS, np.array(tiles).T, strict=True)) for name, tiles in rows.items()}
        labels = {axis: SETTINGS[name].label for axis, name in zip("xy", self._vary, strict=True)}
        if self._vary == USUAL_PAIR:
            labels = {"x": f"amplitude {'−' * self._is_negated}A"}
        labels["colours"] = title
        colours = (0, 1 if view == "charge" else max(map(value, self._known.values()), default=0) or 1)
        ticks = {
            axis: round_values(ends[0], ends[-1])
            for axis, ends in (("x", x), ("y", y))
            if axis in self.figure.log
        }
        return Drawing(dict(layers), (x[0], x[-1]), (y[0], y[-1]), colours, labels, ticks=ticks)

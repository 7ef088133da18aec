"""What the parameter map shows for a star: the curve of all stars."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from typing_extensions import override

from collapse_lab.solver import PhysicalUnits, Problem, physical_units, preset
from collapse_lab.solver.files import csv_text
from collapse_lab.solver.model import LabWarning, describe_matter
from collapse_lab.solver.runs import solve
from collapse_lab.solver.studies import Equilibrium, family_warnings, own_equilibrium, star_family

from ..plots.fates import EVEN_FATES, FATES
from ..plots.figure import Figure
from ..plots.staircase import STAIRCASE
from ..plots.stars import FIGURES, draw_stars, star_points
from .messages import FigureDrawing, Tap
from .study import Study, drawn

MAP_FIGURES = (FATES, EVEN_FATES, STAIRCASE, *FIGURES.values())  # all that share this tab


class Family(NamedTuple):
    """The stars in equilibrium, and the mass of the one that the visitor has chosen."""

    stars: list[Equilibrium]
    perturbed_mass: float  # of the problem's own


class _Star(NamedTuple):
    """Like a trial, it can be opened in the main view."""

    replay: Problem
    outcome: str


class StarCurve(Study):
    """The mass of each star in equilibrium against its central field."""

    stars: str = "amplitude"  # what the mass is drawn against
    particle_ev: float | None = None
    length_km: float | None = None

    name, figures = "map", MAP_FIGURES

    @property
    def _units(self) -> PhysicalUnits | None:
        if not (self.particle_ev or self.length_km):
            return None
        return physical_units(self.problem, particle_ev=self.particle_ev, length_km=self.length_km)

    @override
    def figures_in_use(self, results: list[Family]) -> list[Figure]:
        return [FIGURES[self.stars]]

    @override
    def conclude(self, results: list[Family]) -> list[LabWarning]:
        return family_warnings(results[0].stars)

    @override
    def subject(self) -> str:
        return f"Stars in equilibrium, for {describe_matter(self.problem)}."

    @override
    def results(self) -> Iterator[Family]:
        yield Family(star_family(self.problem), solve(self.problem).mass)

    @override
    def drawings(self, results: list[Family]) -> list[FigureDrawing]:
        present = own_equilibrium(self.problem)
        return [
            drawn(FIGURES[self.stars], draw_stars(stars, present, mass, self.stars, self._units))
            for stars, mass in results
        ]

    @override
    def trials(self, results: list[Family]) -> list[tuple[str, Any]]:
        # Without a perturbation, since that could lift a stable star past the heaviest.
        usual = preset("star")
        run = self.problem.varied(
            perturbation=0,
            degree=usual.degree,
            cells=usual.cells,
            t_end=usual.t_end / self.problem.matter.rest_frequency,
        )
        return [
            (
                f"A = {star.amplitude:.4g}",
                _Star(run.varied(amplitude=star.amplitude), "stable" if star.is_stable else "unstable"),
            )
            for family in results
            for star in family.stars
        ]

    @override
    def tapped(self, tap: Tap, results: list[Family]) -> Any:
        x, y = star_points(results[0].stars, self.stars, self._units).values()
        # Against the radius the curve spirals, so the height of a click counts too.
        distances = np.hypot((x - tap.x) / x[y.argmax()], (y - tap.y) / y.max() * (self.stars == "radius"))
        return self.trials(results)[int(distances.argmin())][1]

    @override
    def table(self, name: str, results: list[Family]) -> str:
        return csv_text([Equilibrium._fields, *results[0].stars])

"""What the parameter map shows for a star: the curve of all stars."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from typing_extensions import override

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.files import csv_text
from collapse_lab.solver.model import describe_matter
from collapse_lab.solver.runs import solve
from collapse_lab.solver.studies import Equilibrium, own_equilibrium, star_family

from ..plots.stars import STARS, draw_stars
from .messages import FigureDrawing, Tap
from .study import Study, drawn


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

    name, figures = "map", (STARS,)

    @override
    def subject(self) -> str:
        return f"Stars in equilibrium, for {describe_matter(self.problem)}."

    @override
    def results(self) -> Iterator[Family]:
        yield Family(star_family(self.problem), solve(self.problem).mass)

    @override
    def drawings(self, results: list[Family]) -> list[FigureDrawing]:
        present = own_equilibrium(self.problem)
        return [drawn(STARS, draw_stars(stars, present, mass)) for stars, mass in results]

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
        stars = (star for _, star in self.trials(results))
        return min(stars, key=lambda star: abs(star.replay.amplitude - tap.x))

    @override
    def table(self, name: str, results: list[Family]) -> str:
        return csv_text([Equilibrium._fields, *results[0].stars])

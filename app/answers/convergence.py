"""The study of convergence, as the page shows it."""

from collections.abc import Iterator

from typing_extensions import override

from collapse_lab.solver.files import convergence_csv
from collapse_lab.solver.model import describe_data
from collapse_lab.solver.studies import (
    CELLS,
    DEFAULT_TIME,
    DEGREES,
    REFERENCE_DEGREE,
    ConvergencePoint,
    converge,
    spoilers_in,
)

from ..plots.errors import ERRORS, EXCESS_ORDERS, draw_errors
from .messages import FigureDrawing
from .study import OWN_MESH, Study, drawn

_USUAL_NOTE = (
    "Each order compares the error with that on half as many cells. Any that falls short is explained here."
)


def _orders_table(points: list[ConvergencePoint], quantity: str) -> str:
    """Return the HTML table of the orders of u or g, with a row for each degree."""

    def cell(point: ConvergencePoint | None) -> str:
        order, spoiler = (point and getattr(point, f"{name}_{quantity}") for name in ("order", "spoiler"))
        text = "–" if order is None else f"{order:.2f}"
        return (
            f'<td class="problem">{spoiler.replace("_", " ")} {text}</td>' if spoiler else f"<td>{text}</td>"
        )

    found = {(point.degree, point.cells): point for point in points}
    rows = (
        f"<tr><th>k = {k}</th>{''.join(cell(found.get((k, n))) for n in CELLS[1:])}"
        f"<td>{k + EXCESS_ORDERS[quantity]}</td></tr>"
        for k in DEGREES
    )
    head = "".join(f"<th>N = {cells}</th>" for cells in CELLS[1:])
    return f"<table><tr><th>order of {quantity}ₕ</th>{head}<th>theory</th></tr>{''.join(rows)}</table>"


class Convergence(Study):
    """The errors of degrees 1 to 5 against the number of cells."""

    error_time: float | None
    reference_cells: int

    name, figures, chooses = "convergence", tuple(ERRORS.values()), (*OWN_MESH, "tolerance")

    @override
    def subject(self) -> str:
        reference = f"degree {REFERENCE_DEGREE} on {self.reference_cells} cells"
        return f"{describe_data(self.problem)}; uniform meshes against {reference}."

    @override
    def results(self) -> Iterator[ConvergencePoint]:
        return converge(self.problem, t=self.error_time, reference_cells=self.reference_cells)

    @override
    def drawings(self, results: list[ConvergencePoint]) -> list[FigureDrawing]:
        return [drawn(figure, draw_errors(results, quantity)) for quantity, figure in ERRORS.items()]

    @override
    def html(self, results: list[ConvergencePoint]) -> dict[str, str]:
        notes = [spoiler.message for spoiler in spoilers_in(results)] or [_USUAL_NOTE]
        tables = {quantity: _orders_table(results, quantity) for quantity in ERRORS}
        return tables | {"spoilers": "".join(f"<p>{note}</p>" for note in notes)}

    @override
    def placeholders(self) -> dict[str, str]:
        return {"error_time": f"{DEFAULT_TIME * self.problem.length_unit:g}"}

    @override
    def table(self, name: str, results: list[ConvergencePoint]) -> str:
        return convergence_csv(results)

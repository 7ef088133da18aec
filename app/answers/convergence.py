"""The study of convergence, as the page shows it: the orders of five quantities, and what accuracy costs."""

from collections.abc import Iterator
from itertools import chain

from typing_extensions import override

from collapse_lab.solver.files import convergence_csv, csv_text
from collapse_lab.solver.model import describe_data
from collapse_lab.solver.studies import (
    CELLS,
    DEFAULT_TIME,
    DEGREES,
    MESHES,
    ORDERS,
    REFERENCE_DEGREE,
    ConvergencePoint,
    Cost,
    converge,
    measure_costs,
    notes_on,
    standing_of,
)

from ..plots.costs import COSTS, draw_costs
from ..plots.errors import ALL_ERRORS, draw_errors
from .messages import FigureDrawing
from .study import OWN_MESH, Study, drawn

Result = ConvergencePoint | Cost
_USUAL_NOTE = (
    "Each order compares the error with that on half as many cells. None of those for uₕ and gₕ is low."
)


def _order_cell(point: ConvergencePoint | None, quantity: str) -> str:
    if point is None:
        return "<td>–</td>"
    order, cause = getattr(point, f"order_{quantity}"), getattr(point, f"spoiler_{quantity}", None)
    text = "–" if order is None else f"{order:.2f}"
    if cause:
        return f'<td class="problem">{cause.replace("_", " ")} {text}</td>'
    if quantity in point.at_rounding:
        return '<td class="muted">rounding</td>'
    return f'<td class="problem">{text}</td>' if point.is_low(quantity) else f"<td>{text}</td>"


def _orders_table(points: list[ConvergencePoint], quantity: str) -> str:
    """Return the HTML table of one quantity's orders, with a row for each degree."""
    found, order = {(point.degree, point.cells): point for point in points}, ORDERS[quantity]
    rows = (
        f"<tr><th>k = {k}</th>{''.join(_order_cell(found.get((k, n)), quantity) for n in CELLS[1:])}"
        f"<td>{order.at(k)}</td></tr>"
        for k in DEGREES
    )
    head = "".join(f"<th>{cells}</th>" for cells in CELLS[1:])
    standing = f'<span class="muted">({standing_of(quantity)})</span>'
    caption = f"<caption>Order of {order.label}: <b>{order}</b> {standing}</caption>"
    return f"<table>{caption}<tr><th>N</th>{head}<th>{order}</th></tr>{''.join(rows)}</table>"


def _points(results: list[Result]) -> list[ConvergencePoint]:
    return [each for each in results if isinstance(each, ConvergencePoint)]


def _costs(results: list[Result]) -> list[Cost]:
    return [each for each in results if isinstance(each, Cost)]


class Convergence(Study):
    """The errors of degrees 1 to 5 against the number of cells, and then the costs of every degree."""

    error_time: float | None
    reference_cells: int
    mesh: str

    name, figures = "convergence", (*ALL_ERRORS.values(), *COSTS.values())
    chooses, marks = (*OWN_MESH, "tolerance"), ("degree", "cells")

    @override
    def subject(self) -> str:
        reference = f"degree {REFERENCE_DEGREE} on {self.reference_cells} cells"
        return f"{describe_data(self.problem)}; {MESHES.labels[self.mesh]} against {reference}."

    @override
    def results(self) -> Iterator[Result]:
        problem, t, cells = self.problem, self.error_time, self.reference_cells
        return chain(
            converge(problem, t=t, reference_cells=cells, mesh=self.mesh), measure_costs(problem, t, cells)
        )

    @override
    def drawings(self, results: list[Result]) -> list[FigureDrawing]:
        orders = [drawn(figure, draw_errors(_points(results), name)) for name, figure in ALL_ERRORS.items()]
        return orders + [drawn(figure, draw_costs(_costs(results), name)) for name, figure in COSTS.items()]

    @override
    def html(self, results: list[Result]) -> dict[str, str]:
        points = _points(results)
        notes = notes_on(points) or [_USUAL_NOTE]
        tables = {quantity: _orders_table(points, quantity) for quantity in ORDERS}
        return tables | {"spoilers": "".join(f"<p>{note}</p>" for note in notes)}

    @override
    def placeholders(self) -> dict[str, str]:
        return {"error_time": f"{DEFAULT_TIME * self.problem.length_unit:g}"}

    @override
    def table(self, name: str, results: list[Result]) -> str:
        if name == "costs":
            return csv_text([Cost._fields, *_costs(results)]) if _costs(results) else ""
        return convergence_csv(_points(results))

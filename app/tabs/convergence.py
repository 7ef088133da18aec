"""The convergence lab."""

from solver import converge
from solver.files import convergence_csv
from solver.model import describe_data
from solver.studies import CELLS, DEFAULT_TIME, DEGREES, REFERENCE_DEGREE, ConvergencePoint, spoilers_in

from ..plots.errors import ERRORS, EXCESS_ORDERS, draw_errors
from ..plots.figure import Drawing, Figure
from ..widgets.context import Shown
from .study import Plan, StudyTab

_USUAL_NOTE = (
    "Each order compares the error with that on half as many cells. Any that falls short is explained here."
)


def _orders_table(points: list[ConvergencePoint], quantity: str) -> str:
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


class ConvergenceTab(StudyTab[ConvergencePoint]):
    name, figures, view_settings = "convergence", tuple(ERRORS.values()), ("error_time", "reference_cells")

    def plan(self) -> Plan[ConvergencePoint]:
        problem, t, cells = self.problem, self.view.error_time, self.view.reference_cells
        subject = (
            f"{describe_data(problem)}; uniform meshes against degree {REFERENCE_DEGREE} on {cells} cells."
        )
        return Plan(subject, lambda: converge(problem, t=t, reference_cells=cells), problem)

    def drawings(self) -> dict[Figure, Drawing]:
        return {figure: draw_errors(self.results, quantity) for quantity, figure in ERRORS.items()}

    def describe(self, shown: Shown) -> None:
        shown |= {f"html orders {quantity}": _orders_table(self.results, quantity) for quantity in ERRORS}
        notes = [spoiler.message for spoiler in spoilers_in(self.results)] or [_USUAL_NOTE]
        shown["html spoilers"] = "".join(f"<p>{note}</p>" for note in notes)
        shown["placeholder error_time"] = f"{DEFAULT_TIME * self.problem.length_unit:g}"

    def table(self, name: str) -> str:
        return convergence_csv(self.results)

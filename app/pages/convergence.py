"""The convergence lab."""

from collections.abc import Callable, Iterable
from typing import Any

from app import host, wording
from app.context import Context
from app.pages.study import StudyPage, settings_of
from app.plots.errors import ErrorPlot
from app.widgets import box, markup
from solver import converge
from solver.studies.convergence import CELLS, DEGREES, REFERENCE_DEGREE, ConvergencePoint, spoilers_in
from solver.studies.reports import convergence_csv


def _orders_table(points: list[ConvergencePoint], quantity: str, excess_order: int) -> str:
    def cell(point: ConvergencePoint | None) -> str:
        order, spoiler = (point and getattr(point, f"{name}_{quantity}") for name in ("order", "spoiler"))
        text = "–" if order is None else f"{order:.2f}"
        return (
            f'<td class="problem">{spoiler.replace("_", " ")} {text}</td>' if spoiler else f"<td>{text}</td>"
        )

    found = {(point.degree, point.cells): point for point in points}
    rows = (
        "<tr><th>k = "
        f"{k}</th>{''.join(cell(found.get((k, n))) for n in CELLS[1:])}<td>{k + excess_order}</td></tr>"
        for k in DEGREES
    )
    head = "".join(f"<th>N = {cells}</th>" for cells in CELLS[1:])
    return f"<table><tr><th>order of {quantity}ₕ</th>{head}<th>theory</th></tr>{''.join(rows)}</table>"


class ConvergencePage(StudyPage[ConvergencePoint]):
    _EXCESS_ORDERS = (("u", 1), ("g", 2))

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._plots = [context.styled(ErrorPlot(*pair)) for pair in self._EXCESS_ORDERS]
        self._tables = [markup(kind="text orders") for _ in self._plots]
        self._notes = markup()
        reference = f"Cells of the reference solution, up to {host.MAX_CELLS}. The paper uses 6400."
        header = self.header(
            context.view_field(
                "error_time", "entry", "At time", "When the errors are measured; the paper has 0.5."
            ),
            context.view_field("reference_cells", "entry", "Reference N", reference),
            downloads=[self.download_button("CSV", "convergence", lambda: convergence_csv(self.results))],
        )
        cards = [
            plot.card("half tall", below=table) for plot, table in zip(self._plots, self._tables, strict=True)
        ]
        self.layout = box("tab", header, box("grid", *cards), box("stack panel", self._notes))

    def question(self) -> Any:
        return (
            settings_of(self.problem, without=("tolerance",)),
            self.view.error_time,
            self.view.reference_cells,
        )

    def prepare(self) -> tuple[str, Callable[[], Iterable[ConvergencePoint]]]:
        problem, t, cells = self.problem, self.view.error_time, self.view.reference_cells
        subject = (
            f"{wording.data(problem)}; uniform meshes against degree {REFERENCE_DEGREE} on {cells} cells."
        )
        return subject, lambda: converge(problem, t=t, reference_cells=cells)

    def show(self, *, finished: bool) -> None:
        for plot, table, pair in zip(self._plots, self._tables, self._EXCESS_ORDERS, strict=True):
            plot.show(self.results)
            table.object = _orders_table(self.results, *pair)
        notes = [spoiler.message for spoiler in spoilers_in(self.results)]
        usual = (
            "Each order compares the error with that on half as many cells. Any that falls short is "
            "explained here."
        )
        self._notes.object = "".join(f"<p>{note}</p>" for note in notes or [usual])

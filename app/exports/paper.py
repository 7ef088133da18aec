"""The figures of section 5 of Dwivedi and Rupp (arXiv:2604.04613), and their numbers, from our solver."""

import io
from collections.abc import Iterator, Sequence

import solver
from solver.files import convergence_csv, history_csv, profiles_over_time_csv

from ..plots.errors import ERRORS, draw_errors
from ..plots.figure import Drawing, Figure
from ..plots.history import HISTORY, draw_history
from ..plots.overlay import EXAMPLE_TIMES, OVERLAYS, draw_overlay

_REFERENCE_CELLS = 6400
_FIELDS = ("u_tilde", "g_tilde", "g")
_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "inverted_triangle": "v"}
_IN_PRINT = {"ũ": r"$\tilde u_h$", "g̃": r"$\tilde g_h$", "g": "$g_h$", "Mₕ": "$M_h$"}
_IN_PRINT |= {"Error of uₕ": "$L^2$ error of $u_h$", "Error of gₕ": "$L^2$ error of $g_h$"}


def _printed(panels: Sequence[tuple[Figure, Drawing]], kind: str) -> bytes:
    """The page's own figures, side by side on paper."""
    from matplotlib.figure import Figure as Sheet  # slow to import

    sheet, file = Sheet((3.9 * len(panels), 3.3), layout="constrained"), io.BytesIO()
    for axes, (figure, drawing) in zip(sheet.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for name, columns in drawing.layers.items():
            layer = figure.layers[name]
            marks = {
                "linestyle": layer.style.get("line_dash", ""),
                "marker": _MARKERS.get(layer.style.get("marker", "")),
            }
            label = drawing.labels.get(name, layer.label)
            axes.plot(
                columns["x"],
                columns["y"],
                color=layer.style["color"],
                linewidth=1.3,
                markersize=4,
                label=label,
                **marks,
            )
        scales = {f"{axis}scale": "log" for axis in figure.log}
        axes.set(
            **scales, xlabel=figure.axes[0], ylabel=_IN_PRINT[figure.title], xlim=drawing.x, ylim=drawing.y
        )
        if ticks := drawing.ticks.get("x"):
            axes.set_xticks([], minor=True)
            axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.grid(alpha=0.25)
    if (legend := axes.get_legend_handles_labels())[0]:
        names = [name.partition(" +")[0].replace("slope k", "slopes of the theory") for name in legend[1]]
        sheet.legend(legend[0], names, loc="outside upper center", ncols=6, frameon=False)
    sheet.savefig(file, format=kind)
    return file.getvalue()


def paper_files(kind: str) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content."""
    points = list(solver.converge(solver.preset("example1"), reference_cells=_REFERENCE_CELLS))
    yield (
        f"example1-convergence.{kind}",
        _printed([(figure, draw_errors(points, q)) for q, figure in ERRORS.items()], kind),
    )
    yield "example1-convergence.csv", convergence_csv(points).encode()
    for name in ("example1", "example2", "example3"):
        problem = solver.preset(name, adaptive=True, t_end=EXAMPLE_TIMES[name][-1])
        snapshots = list(solver.evolve(problem, times=EXAMPLE_TIMES[name]))
        yield (
            f"{name}-profiles.{kind}",
            _printed([(OVERLAYS[q], draw_overlay(snapshots, q)) for q in _FIELDS], kind),
        )
        yield f"{name}-profiles.csv", profiles_over_time_csv(snapshots).encode()
    run = solver.Recording(solver.evolve(problem, frames=300))
    yield f"example3-mass.{kind}", _printed([(HISTORY, draw_history(run))], kind)
    yield "example3-mass.csv", history_csv(run).encode()

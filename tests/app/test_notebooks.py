import re

import holoviews as hv
import nbclient
import nbformat
import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.app.answers.method import Method
from collapse_lab.app.plots.filled import printed
from collapse_lab.app.plots.notebook import choices_of
from tests.support.server import ROOT

PULSE = solver.preset("pulse", t_end=40, tolerance=1e-4)
FAMILY = solver.for_study(PULSE)
SLOW = {"sky", "sky_grid", "conformal", "conformal_curvature"}


@pytest.mark.parametrize(
    ("make", "figures", "summary"),
    [
        (lambda: PULSE, 4, "gaussian, A = 0.003"),
        (lambda: solver.solve(PULSE), 4, "mass error"),
        (lambda: solver.Recording(solver.evolve(PULSE, frames=8)), 6, "9 snapshots"),
        (lambda: list(solver.find_threshold(FAMILY, digits=2))[-1], 1, "collapses at A"),
        (lambda: list(solver.follow_echoes(FAMILY, count=2))[-1], 3, "steered"),
        (lambda: list(solver.measure_signal(FAMILY))[-1], 5, "Re Mω"),
        (lambda: list(solver.converge(PULSE, degrees=[1])), 2, "k = 1"),
        (lambda: list(solver.sweep(FAMILY, [0.001, 0.004], [0.5, 1])), 1, "A = 0.00"),
    ],
    ids=["problem", "snapshot", "recording", "threshold", "echoes", "signal", "convergence", "map"],
)
@pytest.mark.filterwarnings("ignore:this result has nothing to show")
@pytest.mark.slow
def test_every_result_has_a_summary_and_a_plot(make, figures, summary):
    result = make()
    plot = solver.plot(result)
    assert (len(plot) if isinstance(plot, hv.Layout) else 1) == figures and hv.render(plot, "bokeh")
    assert printed(solver.plot(result, *choices_of(result)[0].keys() - SLOW), "svg").count(b"<svg") == 1
    assert summary in (result[0] if isinstance(result, list) else result)._repr_html_()


def test_a_named_figure_holds_the_data_and_a_formula_stays_text():
    problem = solver.preset(formula="A exp(-r^2) (r<20)", field="phi")
    curve = problem.plot("u_tilde").values()[-1]
    np.testing.assert_allclose(curve["y"], 0.45 * np.exp(-(curve["x"] ** 2)), atol=1e-6)
    assert "r&lt;20" in problem._repr_html_()
    with pytest.raises(ValueError, match="must be among"):
        problem.plot("nothing")


def test_a_recording_becomes_a_dataset(tmp_path):
    run = solver.Recording(solver.evolve(PULSE.replace(open=True), frames=4))
    dataset = run.to_xarray()
    assert dataset.u_tilde.dims == ("t", "r") and dataset.r.units == dataset.mass.units == "length"
    assert dataset.g.sel(t=20, r=6).item() == run.at(20).fields([6]).g[0]
    assert dataset.signal[-1] == run.snapshots[-1].signal and dataset.attrs["amplitude"] == 0.003
    dataset.to_netcdf(tmp_path / "run.nc")


@pytest.mark.slow
def test_the_notebook_runs(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "tour.ipynb", 4)
    nbclient.execute(notebook, cwd=tmp_path)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("application/vnd.holoviews_exec.v0+json" in each for each in shown) >= 3


@pytest.mark.slow
def test_the_homework_passes_its_checks_with_the_model_solutions_and_fails_without(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "homework.ipynb", 4)
    nbclient.execute(notebook, cwd=tmp_path)
    masses = [float(line.split()[-1]) for line in notebook.cells[-1].outputs[0].text.splitlines()]
    assert masses[1] == pytest.approx(masses[0], abs=1e-4) and masses[2] > 1.1 * masses[0]
    for cell in notebook.cells:
        cell.source = re.sub(r"(?s)# BEGIN SOLUTION.*# END SOLUTION", "return 0", cell.source)
    nbclient.execute(notebook, cwd=tmp_path, allow_errors=True)
    assert (
        sum(each.output_type == "error" for cell in notebook.cells for each in cell.get("outputs", ())) == 7
    )


def test_the_figures_of_the_method_can_be_plotted_and_printed():
    run = solver.Recording(solver.evolve(solver.preset(degree=1, cells=10, t_end=4), frames=4))
    names = [figure.name for figure in Method.figures]
    assert printed(run.plot(*names), "svg").count(b'<g id="axes_') == len(names) == 11
    [traces] = [each for each in run.plot("cell_polynomials") if each.label.startswith("trace")]
    modes = run.snapshots[-1].coefficients
    np.testing.assert_allclose(traces["y"][:-1], modes[0] - modes[1], atol=1e-6)


def test_a_convergence_plot_draws_every_degree_that_was_run():
    figure = solver.plot(list(solver.converge(solver.preset(), degrees=[0, 6], cells=(40, 80))), "error_u")
    assert {"k = 0", "k = 6"} <= {each.label for each in figure}


@pytest.mark.slow
def test_plots_show_with_no_extension_and_load_their_scripts_once(tmp_path):
    cells = [nbformat.v4.new_code_cell("import solver; solver.preset().plot('g')") for _ in range(2)]
    nbclient.execute(notebook := nbformat.v4.new_notebook(cells=cells), cwd=tmp_path)
    first, second = ([each.data for each in cell.outputs if "data" in each] for cell in notebook.cells)
    assert "application/vnd.holoviews_exec.v0+json" in first[-1]
    assert [any("application/javascript" in each for each in shown) for shown in (first, second)] == [
        True,
        False,
    ]


def test_the_penrose_diagram_and_the_sky_are_plots_too():
    run = solver.Recording(solver.evolve(PULSE, frames=1))
    sky, diagram = run.plot("sky", "conformal")
    assert isinstance(sky, hv.RGB) and hv.render(diagram) and np.nanmax(diagram.values()[0].data) > 1


def on_paper(figure):
    sheet = hv.render(figure, backend="matplotlib")
    sheet.draw_without_rendering()
    axes, *bars = sheet.axes
    (x0, y0), (x1, y1) = axes.transData.transform([(0, 0), (1, 1)])
    return axes, (y1 - y0) / (x1 - x0), [bar.get_ylabel() for bar in bars]


def test_under_matplotlib_the_figures_keep_their_aspect_and_labels():
    run = solver.Recording(solver.evolve(PULSE, frames=8))
    axes, slope, bars = on_paper(run.plot("conformal"))
    assert slope == pytest.approx(1) and bars == ["ũ"] and not axes.xaxis.get_visible()
    turns = {text.get_text(): text.get_rotation() for text in axes.texts}
    assert (turns["event horizon"], turns["centre"], turns["singularity"]) == (45, 90, 0)
    assert on_paper(run.plot("disc"))[1:] == (pytest.approx(1), ["log₁₀ energy density"])
    axes, mass = on_paper(run.plot("history"))[0], run.history["mass"]
    assert axes.get_xlabel() == "t" and np.ptp(axes.get_ylim()) < 1.2 * np.ptp(mass)
    sky = on_paper(run.plot("sky"))[0]
    box, (rows, columns, _) = sky.images[0].get_window_extent(), sky.images[0].get_array().shape
    assert box.width / box.height == pytest.approx(columns / rows, rel=0.01)

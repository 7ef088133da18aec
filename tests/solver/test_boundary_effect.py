"""What is said of the boundary, against runs in open space at the usual tolerance."""

import re

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.model import problem_warnings
from collapse_lab.solver.model.presets import PRESETS
from collapse_lab.solver.model.warnings import Remedy
from collapse_lab.solver.studies.boundary_effect import boundary_effect_on_mass, boundary_effect_on_threshold
from collapse_lab.solver.studies.grid import grid_axes, widest_point
from collapse_lab.solver.studies.trial import run_trial


def final_mass(problem):
    return run_trial(solver.for_study(problem)).black_hole_mass or 0


def test_the_shell_is_the_pulse_in_open_space_and_the_quicker_run():
    pulse, shell = (solver.solve(solver.preset(name)) for name in ("pulse", "shell"))
    assert (
        shell.problem == pulse.problem.replace(open=True, degree=7, cells=20)
        and shell.steps < 0.3 * pulse.steps
    )
    assert shell.black_hole_mass == pytest.approx(1.0108616, abs=1e-4)
    (warning,) = boundary_effect_on_mass(pulse.problem)
    assert warning.quiet and "lowers the black hole's mass by about 0.32%" in warning.sentence
    assert warning.remedies == (Remedy("open", True),) and boundary_effect_on_mass(shell.problem) == []


@pytest.mark.slow
def test_the_effect_is_stated_where_it_is_notable_and_only_there():
    generator, notable = np.random.default_rng(15), 0
    for _ in range(12):
        amplitude, steepness, radius = generator.uniform((0.003, 0.4, 10), (0.008, 1, 15))
        problem = solver.preset("example3", amplitude=amplitude, steepness=steepness, radius=radius)
        closed, in_the_open = final_mass(problem), final_mass(problem.in_open_space())
        truth = abs(closed - in_the_open) / (max(closed, in_the_open) or 1)
        said = boundary_effect_on_mass(problem)
        assert bool(said) == (truth > 1e-3) or 0.8e-3 < truth <= 1e-3
        if said:
            notable += 1
            stated = float(re.search(r"about ([\d.]+)%", said[0].sentence)[1]) / 100
            assert stated == pytest.approx(truth, rel=0.15) and not said[0].quiet
    assert 3 <= notable < 12


def test_a_fate_that_the_boundary_decides_is_named():
    (warning,) = boundary_effect_on_mass(solver.preset("example3", radius=8, amplitude=0.00226))
    assert "decides the fate: in open space this field collapses" in warning.sentence


@pytest.mark.parametrize("radius", [9, 20])
def test_the_effect_on_a_threshold(radius):
    family = solver.for_study(solver.preset("example3", radius=radius), tolerance=1e-4)
    *_, found = solver.find_threshold(family, digits=5)
    truth = abs(0.00223346989 / found.amplitude - 1)
    stated = [
        float(re.search(r"([\d.]+)%", each.sentence)[1]) / 100
        for each in boundary_effect_on_threshold(family, found)
    ]
    assert stated == ([pytest.approx(truth, rel=0.15)] if truth > 1e-3 else []) and bool(stated) == (
        radius == 9
    )


@pytest.mark.parametrize("name", PRESETS)
def test_no_preset_or_map_of_it_opens_on_a_warning(name):
    problem = solver.preset(name)
    widest = widest_point(problem, *grid_axes(problem, 16, None, None))
    said = [*problem_warnings(problem), *problem_warnings(widest, varied=["steepness"])]
    said += solver.solve(problem).run_cautions()
    assert [each for each in (*said, *boundary_effect_on_mass(problem)) if not each.quiet] == []

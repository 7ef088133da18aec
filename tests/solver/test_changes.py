"""A change takes other settings with it by one set of rules, and Python is told of that and of all else."""

import inspect
import json
import pickle
import warnings

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.model import PRESETS, SETTINGS, problem_warnings

R = np.linspace(0, 12, 241)
SHELL = solver.preset("shell")
PLAIN = solver.Table(R, SHELL.initial_u_tilde(R))
MOVING = solver.Table(R, PLAIN.u_tilde, momentum=0 * R)


def with_warnings(call):
    """Return the result, with the text of every Python warning. Each must point at this file."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call()
        result = list(result) if inspect.isgenerator(result) else result
    ours = [each for each in caught if issubclass(each.category, solver.CollapseLabWarning)]
    assert {each.filename for each in ours} <= {__file__}
    return result, [str(each.message) for each in ours]


def test_python_gets_the_warnings_that_the_command_gives(command):
    last, shown = with_warnings(lambda: solver.solve(solver.preset("example3", radius=8)))
    printed = json.loads(command("run --preset example3 --radius 8 --json")[1])["warnings"]
    assert shown == last.warnings and "Use radius=14.0, or use open=True." in shown[0]
    assert [each[:45] for each in shown] == [each[:45] for each in printed] and len(shown) >= 2


CUT = solver.for_study(solver.preset("example3", radius=8), tolerance=1e-4)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: solver.evolve(CUT.replace(t_end=5)), "cuts the data off"),
        (lambda: solver.find_threshold(CUT, digits=2), "cuts the data off"),
        (lambda: solver.sweep(CUT, [0.001, 0.004], [0.7]), "cuts the data off"),
        (lambda: solver.converge(CUT, degrees=[1]), "cuts the data off"),
        (lambda: solver.measure_signal(CUT), "the data go on beyond b = 8"),
        (lambda: [solver.look_inside(CUT)], "the data go on beyond b = 8"),
        (lambda: [solver.trace_sky(solver.preset("star"), time=0, angles=[1])], "taken to have stood still"),
        (lambda: solver.evolve(solver.preset("example2", degree=3, cells=10)), "Unresolved by t ="),
    ],
)
def test_every_result_carries_its_warnings_and_each_is_shown_once(call, said):
    results, shown = with_warnings(call)
    assert sum(said in each for each in shown) == 1 and any(said in each for each in results[-1].warnings)


def test_a_saved_run_has_its_warnings_too(tmp_path):
    solver.save(tmp_path / "run.h5", solver.evolve(solver.preset("example2", degree=3, cells=10)))
    assert any("Unresolved from t =" in each for each in solver.load(tmp_path / "run.h5").warnings)


def test_the_boundary_is_checked_on_request():
    pulse = solver.preset("pulse", t_end=200)
    assert solver.solve(pulse).warnings == []
    (warning,) = solver.solve(pulse, check_boundary=True).warnings
    assert "lowers the black hole's mass by about 0.32%" in warning


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: solver.preset("shell", field_charge=0.5), "no effect without a twist"),
        (lambda: solver.Problem(field_charge=0.5), "no effect without a twist"),
        (lambda: solver.Problem(edges=(0, 5, 10), cells=50), "cells has no effect beside edges"),
        (
            lambda: solver.Problem(profile="gaussian", amplitude=0.001, slice="areal", open=False),
            "open=False has no effect",
        ),
        (lambda: solver.converge(solver.preset(adaptive=True), degrees=[1]), "adaptive has no effect"),
        (lambda: solver.preset(formula="A exp(-r^2)", center=2), "center has no effect"),
        (lambda: solver.preset("cavity", slice="areal"), "This changes mirror from True to False."),
        (lambda: solver.Problem(inflow=0.1).replace(open=True), "This changes inflow from 0.1 to None."),
        (lambda: solver.Problem(edges=(0, 5, 10)).replace(radius=12), "The edges belong to the old radius."),
        (lambda: SHELL.replace(formula="0.1 exp(-r^2)"), "This changes amplitude from 0.003 to 1.0."),
        (
            lambda: solver.preset("star", table=PLAIN),
            "keep the star's field, with μ = 1. Use field_mass=0.0.",
        ),
        (lambda: solver.preset(momentum="ingoing").replace(slice="cone"), "momentum from 'ingoing' to None"),
    ],
)
def test_no_setting_is_overruled_or_changed_in_silence(call, said):
    assert sum(said in each for each in with_warnings(call)[1]) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: solver.solve(SHELL.replace(t_end=200)),
        lambda: solver.solve(PRESETS["star"]),
        lambda: solver.preset("cavity", open=True),
        lambda: solver.preset(formula="0.1 exp(-r^2)", slice="areal"),
        lambda: solver.Problem(edges=(0, 5, 10)),
        lambda: solver.for_study(solver.preset(tolerance=1e-8)),
    ],
)
def test_what_was_plainly_meant_gives_no_warning(call):
    assert with_warnings(call)[1] == []


def test_the_command_reports_a_change_in_flags(command):
    assert (
        "This changes --mirror from on to off." in command("run --preset cavity --slice areal --t-end 0")[2]
    )


def test_a_change_lists_everything_else_that_it_has_changed():
    for name, changes in (
        ("cavity", {"table": MOVING}),
        ("star", {"formula": "exp(-r^2)/99"}),
        ("shell", {"mirror": True}),
    ):
        before, change = PRESETS[name], PRESETS[name].changed(changes)
        differing = {each for each in SETTINGS if getattr(before, each) != getattr(change.problem, each)}
        assert {each.setting for each in change.adjustments} == differing - changes.keys() != set()
        assert change.problem.varied(**{each: getattr(before, each) for each in differing}) == before


@pytest.mark.parametrize(
    "own",
    [{"formula": "0.3 exp(-r^2)"}, {"table": PLAIN}, {"drawing": (0, 0, 0.1, 0, 0)}, {"momentum": "ingoing"}],
)
def test_own_data_select_their_profile_in_the_constructor_too(own):
    assert solver.Problem(**own) == solver.preset(**own)


def test_a_problem_that_names_its_profile_keeps_the_usual_amplitude():
    assert solver.Problem(profile="formula", formula="exp(-r^2)").amplitude == 0.45


def test_a_study_puts_a_uniform_problem_on_its_own_mesh_and_says_so():
    (*_, found), shown = with_warnings(lambda: solver.find_threshold(solver.preset("example3"), digits=3))
    *_, expected = solver.find_threshold(solver.for_study(solver.preset("example3")), digits=3)
    assert (found.lower, found.upper) == (expected.lower, expected.upper) and "for_study" in shown[0]


def test_a_plain_table_after_one_with_momenta_lies_on_the_cone():
    assert SHELL.replace(table=MOVING).replace(table=PLAIN) == SHELL.replace(table=PLAIN)


@pytest.mark.parametrize(
    "field",
    [
        {"formula": "0.2 exp(-((r-6)/1.5)^2)"},
        {"formula": "w=1.5; 0.2 exp(-((r-6)/w)^2); unused=1"},
        {"table": solver.Table(R, 0.2 * np.exp(-(((R - 6) / 1.5) ** 2)))},
    ],
)
def test_an_amplitude_in_the_momentum_alone_has_a_remedy_that_scales_only_that(field):
    problem = solver.preset("shell", momentum="A exp(-((r-6)/1.5)^2)", amplitude=0.1, t_end=100, **field)
    (warning,) = (each for each in problem_warnings(problem) if "multiplies the field too" in each.sentence)
    last = solver.solve(problem.replace(**warning.remedies[0].changes))
    assert (last.slice_mass, last.black_hole_mass) == pytest.approx((0.8849, 0.33325), abs=1e-4)
    assert not any("multiplies" in each for each in last.warnings) and not warning.quiet


@pytest.mark.parametrize("name", PRESETS)
def test_a_problem_can_be_sent_to_another_process(name):
    copy = pickle.loads(pickle.dumps(PRESETS[name]))
    assert copy == PRESETS[name] and copy.boundary.description == PRESETS[name].boundary.description

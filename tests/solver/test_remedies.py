"""Every remedy that is offered leads to a problem that runs, whatever the data, matter, boundary and lab."""

import pickle
import random
from collections import Counter

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.model import (
    OWN_CHOICE,
    OWN_DATA,
    Concern,
    LabWarning,
    Refusal,
    Remedy,
    changed_preset,
    problem_warnings,
)
from collapse_lab.solver.runs import Evolution
from collapse_lab.solver.studies import check_has_signal, for_open_study, with_meant_boundary
from collapse_lab.solver.studies.critical.search import check_has_threshold
from collapse_lab.solver.studies.critical.steering import check_has_echoes

R = np.linspace(0, 12, 121)
BELL = 0.1 * np.exp(-((R - 6) ** 2))
DATA = [
    ("example1", {}),
    ("example3", {"radius": 9}),
    ("shell", {}),
    ("shell", {"amplitude": 0.03}),
    ("star", {}),
    ("shell", {"formula": "0.1 exp(-(r-6)^2)"}),
    ("example1", {"formula": "sin(r)/9"}),
    ("example1", {"formula": "2 exp(-r^2)"}),
    ("example1", {"table": solver.Table(R, BELL)}),
    ("example1", {"table": solver.Table(R, BELL), "radius": 14}),
    ("shell", {"table": solver.Table(R, BELL, momentum=BELL)}),
    ("shell", {"drawing": (0, 0, 0.1, 0.2, 0.1, 0.1)}),
]
SLICES = [{}, {}, {}, {"slice": "areal"}, {"slice": "isotropic"}, {"momentum": "ingoing"}]
MATTER = [
    {},
    {"twist": 1},
    {"twist": 1, "field_charge": 0.5},
    {"field_mass": 0.2},
    {"field_mass": 2},
    {"twist": 1, "field_charge": 1.5, "field_mass": 0.2},
]
BOUNDARIES = [{}, {}, {"open": True}, {"open": False}, {"mirror": True}, {"inflow": 0.01}, {"inflow": "t/99"}]
# For each lab: its own check, and the problem of the first run that it makes.
LABS = {
    "run": (solver.Problem.check_can_run, lambda problem: problem),
    "threshold": (check_has_threshold, solver.for_study),
    "echoes": (check_has_echoes, solver.for_study),
    "signal": (check_has_signal, for_open_study),
    "inside and sky": (with_meant_boundary, with_meant_boundary),
}


def assert_runs(problem, lab):
    check, first_run = LABS[lab]
    check(problem)
    last = Evolution(first_run(problem)).advance(1, most_steps=3)
    assert last.steps > 0 and np.isfinite(last.mass)


def known_remedies(warning):
    return [each for each in warning.remedies if each.value is not OWN_CHOICE]


def try_combination(name, changes, lab):
    """Follow every remedy that comes up, and return at which stage the combination was refused."""
    try:
        problem = changed_preset(name, changes).problem
    except Refusal as refusal:
        remedies = known_remedies(refusal.warning)
        assert remedies
        for remedy in remedies:
            assert remedy.setting != "preset" and not remedy.changes.keys() & {*OWN_DATA, "profile"}
            assert_runs(changed_preset(name, changes | remedy.changes).problem, "run")
        return "as it is made"
    try:
        LABS[lab][0](problem)
    except Refusal as refusal:
        remedies = known_remedies(refusal.warning)
        assert remedies
        for remedy in remedies:
            if remedy.setting == "preset":  # a star needs its mass, and data without end have no signal
                assert problem.profile == "star" or (lab == "signal" and problem.formula == "sin(r)/9")
                assert_runs(solver.preset(remedy.value), lab)
            else:
                assert not remedy.changes.keys() & {*OWN_DATA, "profile"}
                assert_runs(problem.varied(**remedy.changes), lab)
        return lab
    for remedy in (each for warning in problem_warnings(problem) for each in known_remedies(warning)):
        assert_runs(problem.varied(**remedy.changes), "run")
    return None


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_every_remedy_leads_to_a_problem_that_runs(seed):
    generator, refused = random.Random(seed), Counter()
    for _ in range(70):
        (name, changes), lab = generator.choice(DATA), generator.choice([*LABS])
        for choices in (SLICES, MATTER, BOUNDARIES):
            changes = changes | generator.choice(choices)
        try:
            refused[try_combination(name, changes, lab)] += 1
        except Exception as error:
            error.add_note(f"{lab} of {name} with {changes}")
            raise
    assert refused["as it is made"] >= 5 and refused[None] >= 5 and len(refused) >= 5


def remedies_of(call):
    with pytest.raises(Refusal) as refused:
        call()
    return [each.changes for each in refused.value.warning.remedies]


def test_a_larger_radius_is_advised_only_where_it_helps():
    step = solver.preset(twist=1, field_charge=0.5)
    assert remedies_of(lambda: solver.solve(step)) == [{"field_charge": 0}, {"twist": 0}]
    pulse = solver.preset("example3", amplitude=0.003, radius=9, twist=1, field_charge=0.5)
    assert remedies_of(lambda: solver.solve(pulse))[0]["radius"] > 12


@pytest.mark.parametrize(
    ("changes", "lost"), [({"slice": "areal"}, "field_charge"), ({"profile": "tanh"}, "twist")]
)
def test_the_charged_shell_can_go_on_without_its_charge_or_its_twist(changes, lost):
    assert remedies_of(lambda: solver.preset("charged", **changes))[0] == {lost: 0}


def test_a_remedy_keeps_the_users_table():
    own = solver.preset("charged", table=solver.Table(R, BELL), field_mass=0.2)
    assert remedies_of(lambda: solver.measure_signal(own)) == [{"field_mass": 0}]


def test_a_refusal_is_in_pythons_terms_and_survives_another_process():
    with pytest.raises(ValueError, match=r"null infinity\. Start from preset\('shell'\)\.$") as refused:
        solver.measure_signal(solver.preset("star"))
    assert str(pickle.loads(pickle.dumps(refused.value))) == str(refused.value)
    with pytest.raises(ValueError, match=r"no signal\. Use open=True\.$"):
        solver.measure_signal(solver.preset("cavity"))


def test_an_adaptive_mesh_is_advised_with_few_enough_cells():
    warning = solver.preset(cells=2400).with_working_remedies(
        LabWarning(Concern.UNRESOLVED, "", (Remedy("adaptive", True),))
    )
    assert [each.changes for each in warning.remedies] == [{"adaptive": True, "cells": 200}]

"""A verdict needs evidence, an error covers what is known, and a picture shows only what was computed."""

import re

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.files import from_bytes, to_bytes
from collapse_lab.solver.model.matter.binding import binding_ratio
from collapse_lab.solver.spacetime import PICTURE_RESOLUTION, Continuation, conformal_diagram
from collapse_lab.solver.studies import for_continuation

COARSE = {"adaptive": True, "cells": 10, "degree": 7, "tolerance": 1e-5}


def fates_of(problem, frames=150):
    """One letter for each snapshot: undecided, bound, collapses or disperses."""
    return "".join(each.fate[0] for each in solver.evolve(problem, frames=frames))


def wide_pulse(amplitude, **changes):
    data = {"formula": "A exp(-r^2/25)", "slice": "areal", "radius": 30, "field_mass": 1}
    return solver.preset(amplitude=amplitude, **data, **COARSE, **changes)


@pytest.mark.parametrize("t_end", [40, 60, 100])
def test_a_pulse_that_flies_apart_is_never_bound(t_end):
    pulse = solver.preset(formula="0.02 exp(-(r/2)^2)", field_mass=1, open=True, t_end=t_end, **COARSE)
    assert "b" not in fates_of(pulse)


@pytest.mark.parametrize(
    ("amplitude", "pattern"), [(0.03, "u+"), (0.15, "u+"), (0.2, "u+b+"), (0.22, "u+b+")]
)
def test_the_verdict_on_a_real_field_does_not_flicker(amplitude, pattern):
    assert re.fullmatch(pattern, fates_of(wide_pulse(amplitude, t_end=300)))


def test_the_verdict_depends_neither_on_the_end_time_nor_on_the_frames():
    times = np.arange(20, 101, 10.0)
    along_the_way = [each.fate for each in solver.evolve(wide_pulse(0.2, t_end=100), times=times)]
    assert along_the_way == [solver.solve(wide_pulse(0.2, t_end=t)).fate for t in times]
    assert {*along_the_way} == {"undecided", "bound"}


@pytest.mark.parametrize("amplitude", [0.002, 0.16, 0.26])
def test_a_stable_star_is_bound(amplitude):
    assert re.fullmatch("u+b+", fates_of(solver.preset("star", amplitude=amplitude, perturbation=0), 20))


@pytest.mark.parametrize("charge", [0, 0.5])
def test_a_light_star_obeys_the_virial_theorem(charge):
    star = solver.solve(solver.preset("star", amplitude=0.002, perturbation=0, field_charge=charge, t_end=0))
    assert binding_ratio(1.0, star.problem.boundary.layer_start, star.fields) == pytest.approx(2, abs=0.02)


def test_the_error_covers_what_the_absorbing_layer_takes():
    shell = solver.preset("shell", field_mass=0.5, t_end=1200, tolerance=1e-4)
    near, far = (solver.solve(shell.replace(radius=radius)) for radius in (12, 60))
    effect = abs(near.black_hole_mass - far.black_hole_mass)
    assert effect > 3e-3 and effect < min(near.black_hole_mass_error, far.black_hole_mass_error) < 0.02
    assert from_bytes(to_bytes(solver.Recording([near]))).snapshots[0]._final_mass == near._final_mass


@pytest.mark.parametrize("name", ["version4-star.h5", "version5.h5"])
def test_a_saved_star_is_still_bound_and_stays_so_when_it_is_resumed(data, name):
    run = solver.load(data / name)
    assert [each.fate for each in run.snapshots] == ["undecided", "bound", "bound"]
    assert {each.fate for each in solver.resume(run.snapshots[-1], t_end=120, frames=9)} == {"bound"}


@pytest.mark.parametrize(("amplitude", "adaptive"), [(1, False), (1.5, False), (1.5, True)])
def test_data_that_are_all_but_trapped_get_a_useful_bound(amplitude, adaptive):
    early = solver.solve(solver.preset(amplitude=amplitude, adaptive=adaptive))
    settled = solver.solve(solver.for_study(early.problem))
    assert abs(early.black_hole_mass - settled.mass) < early.black_hole_mass_error < 0.01


def diagram_of(problem):
    continuation = Continuation(for_continuation(problem), PICTURE_RESOLUTION)
    return continuation, conformal_diagram(continuation)


@pytest.mark.slow
def test_a_diagram_ends_where_computing_did_if_the_inner_horizon_was_not_reached():
    problem = solver.preset("charged", amplitude=0.012, steepness=3)
    continuation, diagram = diagram_of(problem)
    assert diagram.cauchy_end is None and diagram.event_horizon < diagram.singular_from
    assert not diagram.holds((diagram.event_horizon + diagram.singular_from) / 2, np.array(0.95))
    assert np.interp(continuation.exterior.last.tau, diagram.tau, diagram.cones) <= diagram.event_horizon
    labels = [each for each in problem.plot("conformal") if type(each).__name__ == "Labels"]
    assert any("not reached" in text for each in labels for text in each.dimension_values(2))


@pytest.mark.parametrize("name", ["example1", "shell", "cavity"])
def test_a_distant_observers_cone_stays_outside_the_horizon(name):
    continuation, diagram = diagram_of(solver.preset(name))
    last_seen = np.interp(continuation.exterior.last.tau, diagram.tau, diagram.cones)
    assert diagram.singular_from is None and 0 <= diagram.event_horizon - last_seen < 0.01


def test_a_tiny_mass_changes_the_sky_only_a_little():
    massless, light = (
        solver.trace_sky(solver.preset("shell", field_mass=mass), time=0, angles=[0.3]) for mass in (0, 1e-5)
    )
    assert light.frequency_ratio == pytest.approx(massless.frequency_ratio, abs=1e-6)


@pytest.mark.parametrize("amplitudes", [(0, 0.002, 0.004), (0.004, 0.001, 0.002), (-0.004, 0.004)])
def test_a_sweep_is_plotted_whatever_its_amplitudes(amplitudes):
    points = list(solver.sweep(solver.for_study(solver.preset("example3")), amplitudes, [1]))
    tiles = [
        row
        for each in solver.plot(points)
        for row in zip(*map(each.dimension_values, (0, 2, "across")), strict=True)
    ]
    assert sorted(amplitude for *_, amplitude in tiles) == sorted(amplitudes)
    assert all(left < amplitude < right for left, right, amplitude in tiles)

"""The story that the page tells is true of the run, whatever its data, matter and boundary."""

from itertools import chain, groupby

import pytest

from collapse_lab import solver
from collapse_lab.app.page.story import STORY
from collapse_lab.solver.runs import Stage, StageTracker, frame_radii, paced_batches


def staged(problem):
    tracker = StageTracker()
    for snapshot in chain.from_iterable(paced_batches(problem, 100)):
        r = frame_radii(snapshot)
        yield tracker.stage_of(snapshot, r, snapshot.fields(r).mass_aspect), snapshot


@pytest.mark.parametrize(
    ("name", "changes", "story"),
    [
        ("shell", {}, "falling at_centre nearly_trapped trapped"),
        ("shell", {"amplitude": 0.0015}, "falling at_centre mostly_escaped dispersed"),
        ("shell", {"amplitude": -1e-6}, "falling at_centre mostly_escaped dispersed"),
        ("shell", {"amplitude": 0.002233}, "falling at_centre mostly_escaped focused dispersed"),
        ("example1", {"formula": "0.3"}, "empty"),
        ("example2", {"degree": 1, "cells": 20}, "at_centre unresolved"),
        (
            "example1",
            {"amplitude": 0, "inflow": "0.01 exp(-(t - 8)^2)", "t_end": 50},
            "empty fed falling at_centre mostly_escaped dispersed",
        ),
        (
            "cavity",
            {},
            "falling at_centre reflected at_centre focused reflected at_centre focused nearly_trapped "
            "minor_hole",
        ),
        ("charged", {}, "falling nearly_trapped trapped"),
        ("star", {"t_end": 30}, "star"),
        ("star", {"amplitude": 0.4, "perturbation": 0.02, "t_end": 70}, "star nearly_trapped trapped"),
        ("shell", {"field_mass": 0.5, "amplitude": 0.001, "t_end": 100}, "slow mostly_escaped"),
    ],
)
def test_the_story_of_a_run(name, changes, story):
    stages = (stage for stage, _ in staged(solver.preset(name, **changes)))
    assert [stage for stage, _ in groupby(stages)] == story.split()


def test_a_weak_shell_reaches_the_centre_when_light_from_its_front_does():
    """The shell of width 1.5 starts at r = 8, and ingoing light moves at dr/dt = −1/2."""
    weak = staged(solver.preset("shell", amplitude=1e-6))
    arrival = next(snapshot.t for stage, snapshot in weak if stage is Stage.AT_CENTRE)
    assert 2 * (8 - 2.5 * 1.5) < arrival < 2 * (8 - 1.5)


def test_every_stage_has_a_sentence():
    assert set(Stage) <= STORY.keys()


def test_only_a_star_that_collapses_gets_a_horizon_marker():
    stable = solver.evolve(solver.preset("star", t_end=30), frames=5)
    assert not any(snapshot.would_be_horizon >= 0 for snapshot in stable)
    hole = solver.solve(solver.preset("star", amplitude=0.4, perturbation=0.02, t_end=70))
    assert hole.would_be_horizon == 2 * hole.mass

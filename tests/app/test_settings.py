"""Each setting is declared once, and reaches every place that offers it."""

import re

import numpy as np
import pytest

from collapse_lab import Lab, solver
from collapse_lab.app.answers.messages import ControlState, Notice
from collapse_lab.app.page import markup
from collapse_lab.app.state.lab_state import LabState
from collapse_lab.app.state.links import read_link
from collapse_lab.app.visit.settings import Settings
from collapse_lab.solver.files import from_bytes, python_for, to_bytes
from collapse_lab.solver.model import SETTINGS
from tests.support.links import write_link

R = np.linspace(0, 12, 241)
PLAIN = solver.Table(R, solver.preset("shell").initial_u_tilde(R))
MOVING = solver.Table(R, PLAIN.u_tilde, momentum=0 * R)
# Between them, these give every setting a value other than its default.
UNUSUAL = [
    {
        "profile": "star",
        "amplitude": 0.1,
        "field_mass": 1,
        "field_charge": 0.1,
        "perturbation": 0.01,
        "open": True,
    },
    {
        "formula": "A exp(-s (r-c)^2)",
        "steepness": 1,
        "center": 4,
        "slice": "areal",
        "momentum": "ingoing",
        "amplitude": 0.01,
    },
    {
        "table": PLAIN,
        "twist": 1,
        "mirror": True,
        "field": "phi",
        "adaptive": True,
        "tolerance": 1e-4,
        "cells": 9,
    },
    {"drawing": (0, 0, 0.1, 0, 0), "inflow": 0.1, "edges": (0, 3, 9), "radius": 9, "degree": 0, "dt": 0.1},
    {"potential": "coupling f^4 + f^6", "coupling": -0.5, "field_mass": 1, "amplitude": 0.01},
    {"potential": "axion", "coupling": 1, "field_mass": 0},
    {"profile": "star", "potential": "0.5 f^2", "field_mass": 0},
    {"table": solver.Table(R, np.exp(1j * R) * PLAIN.u_tilde, momentum=0.1j * np.array(PLAIN.u_tilde))},
]


def test_every_setting_survives_a_link_a_file_a_script_and_a_lab():
    problems = [solver.preset(t_end=0, **each) for each in UNUSUAL]
    assert {
        name for each in problems for name in SETTINGS if getattr(each, name) != SETTINGS[name].default
    } == {*SETTINGS}
    for problem in problems:
        exec(python_for(problem), script := {})
        saved = from_bytes(to_bytes(solver.Recording([script["final"]])))
        assert read_link(write_link(problem)).problem == saved.problem == script["problem"] == problem
        lab = Lab(problem=problem)
        assert all(getattr(lab, name) == getattr(problem, name) for name in SETTINGS)


def test_every_setting_has_its_help_in_the_command_and_a_control_on_the_page(command):
    usage, page = "".join(command("run --help")[1].split()), markup.assets()["html"]
    assert {name for name, each in SETTINGS.items() if "".join(each.help.split()) not in usage} == {"edges"}
    # The first two are set by the menu "At b", and the others have no box to type in.
    assert SETTINGS.keys() - {*re.findall(r'data-control="(\w+)"', page)} == {
        "open",
        "mirror",
        "drawing",
        "edges",
    }
    assert all(
        (Lab.param[name].label, Lab.param[name].doc) == (each.label, each.help)
        for name, each in SETTINGS.items()
    )


class Visitor:
    """Types into the controls, and presses buttons, with no browser and no threads in between."""

    def __init__(self, preset):
        self.posted, self.settings = [], Settings(LabState(), self, ())
        self.settings.tasks.start = lambda name, work, done, failed: done(work())
        self.type("preset", preset)

    def wake(self):
        pass

    def post(self, message):
        self.posted.append(message)

    def type(self, name, text):
        self.settings.type(name, text)

    def upload(self, table):
        self.settings.change("table", table=table)

    def press(self, label, place=None):
        (button,) = (each for each in (place or self.notice).remedies if each.label == label)
        self.type(button.name, button.text)

    def control(self, name):
        return next(
            each for each in self.settings.state() if isinstance(each, ControlState) and each.name == name
        )

    @property
    def notice(self):
        return [Notice(""), *(each for each in self.posted if isinstance(each, Notice))][-1]

    @property
    def problem(self):
        return self.settings.problem


def test_the_mirror_that_a_slice_takes_away_can_be_had_back():
    visitor = Visitor("cavity")
    visitor.type("slice", "areal")
    visitor.type("slice", "cone")
    visitor.type("amplitude", "0.001")
    assert "“At b” from a mirror to open space" in visitor.notice.text and not visitor.problem.mirror
    visitor.press("Change it back")
    assert visitor.problem == solver.preset("cavity", amplitude=0.001) and not visitor.notice.text


@pytest.mark.parametrize(
    "bring",
    [
        lambda v: v.upload(PLAIN),
        lambda v: v.type("profile", "drawing"),
        lambda v: v.type("profile", "formula"),
        lambda v: v.type("formula", "0.01 exp(-r^2)"),
    ],
)
def test_own_data_after_a_star_keep_its_mass_and_say_so(bring):
    bring(visitor := Visitor("star"))
    assert (visitor.problem.field_mass, visitor.problem.perturbation) == (1, 0)
    assert (
        "keep the star's field, with μ = 1" in visitor.notice.text
        and "“Perturbation” from 0.03 to 0" in visitor.notice.text
    )
    visitor.press("Take the mass away")
    assert visitor.problem.field_mass == 0 and visitor.problem.profile != "star"


@pytest.mark.parametrize("profile", ["tanh", "gaussian", "formula", "drawing", "star"])
@pytest.mark.parametrize("preset", ["example2", "cavity", "star"])
def test_any_choice_of_profile_can_be_undone(preset, profile):
    visitor = Visitor(preset)
    visitor.type("profile", profile)
    if profile != solver.preset(preset).profile:
        assert visitor.problem.profile == profile
        visitor.press("Change it back")
    assert visitor.problem == solver.preset(preset)


@pytest.mark.parametrize(
    ("preset", "slice"), [("shell", "cone"), ("pulse", "cone"), ("cavity", "cone"), ("shell", "areal")]
)
def test_a_plain_table_is_read_as_it_would_have_been_before_one_with_momenta(preset, slice):
    direct, roundabout = Visitor(preset), Visitor(preset)
    for visitor, tables in ((direct, [PLAIN]), (roundabout, [MOVING, PLAIN])):
        visitor.type("slice", slice)
        for table in tables:
            visitor.upload(table)
    assert roundabout.problem == direct.problem and direct.problem.slice == slice


def test_ranges_that_were_typed_for_other_data_are_emptied():
    visitor = Visitor("shell")
    visitor.type("amplitudes", "0.001 0.004")
    visitor.type("amplitude", "0.002")
    assert visitor.settings.view.amplitudes == (0.001, 0.004)
    visitor.type("preset", "example1")
    assert visitor.settings.view.amplitudes == () and "“Amplitudes”" in visitor.notice.text
    lab = Lab(preset="star", times=(100, 200))
    assert lab.times == (100, 200)
    lab.preset = "example1"
    assert lab.times == ()


@pytest.mark.parametrize(
    ("name", "text", "lost"), [("slice", "areal", "field_charge"), ("profile", "tanh", "twist")]
)
def test_a_refused_change_has_a_button_that_lets_it_through(name, text, lost):
    visitor = Visitor("charged")
    visitor.type(name, text)
    assert visitor.problem == solver.preset("charged") and visitor.control(name).error
    visitor.press(f"Take the {lost.removeprefix('field_')} away", visitor.control(name))
    assert (getattr(visitor.problem, name), getattr(visitor.problem, lost)) == (text, 0)
    assert not visitor.control(name).remedies


def test_a_named_potential_brings_its_coupling_and_a_mass_and_can_be_edited():
    visitor = Visitor("shell")
    visitor.type("named_potential", "axion")
    assert (visitor.problem.coupling, visitor.problem.field_mass) == (
        0.3,
        1,
    ) and "needs a mass" in visitor.notice.text
    assert not visitor.control("coupling").hidden and visitor.control("coupling").span[:2] == (0.05, 1)
    visitor.type("named_potential", "own")
    assert "cos" in visitor.problem.potential
    assert visitor.problem.coupling == 0.3 and visitor.control("named_potential").text == "own"


def test_a_range_goes_with_its_setting_and_a_map_never_has_one_setting_twice():
    visitor = Visitor("shell")
    for name, text in (("between", "1 2"), ("vary", "center"), ("across", "steepness")):
        visitor.type(name, text)
    view = visitor.settings.view
    assert (view.between, view.across, view.upwards) == ((), "steepness", "amplitude")


def test_the_page_names_a_setting_by_its_label():
    visitor = Visitor("star")
    visitor.type("field_mass", "0")
    visitor.type("t_end", "soon")
    assert visitor.control("field_mass").error.startswith("“Field's mass μ” must be above 0")
    assert visitor.control("t_end").error.startswith("“End time” must be a number")
    visitor.type("formula", "field_mass r")
    assert "'field_mass'" in visitor.control("formula").error  # the user's own text stays as it is


def test_a_lab_reports_a_change_as_a_python_warning():
    lab = Lab(preset="cavity")
    with pytest.warns(
        solver.CollapseLabWarning,
        match="lie in open space. This changes open from False to True and mirror from True to False",
    ):
        lab.slice = "areal"

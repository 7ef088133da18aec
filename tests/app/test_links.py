import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collapse_lab import solver
from collapse_lab.app.state.links import read_link
from collapse_lab.app.state.parameters import PROBLEM_PARSERS
from collapse_lab.app.state.view import VIEW_PARSERS
from collapse_lab.solver.files import python_for
from tests.support.links import write_link

TABLE = solver.Table(np.linspace(0, 8, 300), np.cos(np.linspace(0, 8, 300)) / 9)
PROBLEMS = [
    solver.preset("example3", amplitude=0.0022334698903256361, adaptive=True, tolerance=1 / 3e6),
    solver.preset(formula="A sech(s (r - c))^2 + 1e-3·r", amplitude=0.1),
    solver.preset(formula="exp(-r^2)", amplitude=0.3),
    solver.preset(table=TABLE, amplitude=0.7),
    solver.preset(edges=(0, 1, 5.5, 10), inflow=-0.1),
    solver.preset(amplitude=-0.2, center=-1, field="phi", inflow="A + t/90"),
    solver.preset(drawing=(0, 0.1, 0.3, 0.1, 0, 0), open=True),
]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_link_holds_the_whole_state(problem):
    state = {
        "tab": "map",
        "dark": True,
        "speed": 0.25,
        "t": 1 / 3,
        "amplitudes": (0.1, 2.0),
        "scaling": False,
    }
    state["pins"] = tuple(PROBLEMS[1:5])
    link = read_link(write_link(problem, **state))
    assert (link.problem, link.view, link.complaints) == (problem, state, [])


def test_a_table_stays_out_of_what_the_server_is_sent():
    assert len(write_link(PROBLEMS[3], pins=(PROBLEMS[3],)).partition("#")[0]) < 300


@pytest.mark.parametrize(
    "bad",
    [
        "amplitude=true",
        "cells=99999",
        "preset=x",
        "formula=1/r",
        "profile=table",
        "profile-file=AAAA",
        "tab=x",
        "colour=1",
    ],
)
def test_a_bad_parameter_is_named_and_the_others_apply(bad):
    link = read_link(f"?degree=3&{bad}&t-end=7&log=1")
    assert link.problem == solver.preset(degree=3, t_end=7) and link.view == {"log": True}
    assert len(link.complaints) == 1 and any(part in link.complaints[0] for part in bad.split("="))


NAMES = st.sampled_from([*PROBLEM_PARSERS, *VIEW_PARSERS, "pin", "preset", "edges", "profile-file"])
VALUES = st.sampled_from(["", "1", "0", "6400", "1e4", "0.1", "nan", "formula", "table", "r"]) | st.text(
    max_size=8
)


@given(st.lists(st.tuples(NAMES, VALUES), max_size=6))
def test_any_link_gives_a_usable_state(pairs):
    link = read_link("&".join(f"{name}={value}" for name, value in pairs))
    assert read_link(write_link(link.problem, **link.view)).problem == link.problem


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_python_snippet_reproduces_the_run(problem):
    problem, variables = problem.replace(t_end=2), {}
    exec(python_for(problem), variables)
    assert variables["problem"] == problem and variables["final"].mass == solver.solve(problem).mass

"""What was written against the first release, or saved by it, keeps working."""

import csv
import dataclasses
import inspect
import json
import shutil
from pathlib import Path

import pytest

import solver
from collapse_lab.app.state.links import read_link
from collapse_lab.solver.studies.critical.echoes import Echoes
from collapse_lab.solver.studies.critical.scaling import Scaling

RELEASED = json.loads((Path(__file__).parent / "data" / "released.json").read_text())


def plain(value):
    if isinstance(value, solver.Table):
        return [list(value.r), list(value.u_tilde)]
    if isinstance(value, solver.Problem):
        settings = {
            field.name: (getattr(value, field.name), field.default) for field in dataclasses.fields(value)
        }
        return {name: plain(given) for name, (given, usual) in settings.items() if given != usual}
    return [*map(plain, value)] if isinstance(value, tuple) else value


@pytest.mark.parametrize("text", RELEASED["links"], ids=lambda text: text[:40])
def test_a_link_shows_the_same(text):
    link = read_link(text)
    view = {name: plain(value) for name, value in link.view.items()}
    assert {"problem": plain(link.problem), "view": view} == RELEASED["links"][text] and not link.complaints


def test_only_a_bare_address_opens_on_the_new_run():
    assert read_link("").problem == read_link("?utm_source=x").problem == solver.preset("shell")


@pytest.mark.parametrize("line", RELEASED["commands"])
def test_a_command_gives_the_same(command, line):
    code, out, _ = command(f"{line} --json")
    result, released = json.loads(out), RELEASED["commands"][line]
    assert code == released["code"] and {*released["keys"], "warnings"} <= result.keys()
    for name, value in released["values"].items():
        assert result[name] == (pytest.approx(value, rel=1e-9) if isinstance(value, float) else value), name


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_a_call_keeps_its_arguments(name):
    offered, released = getattr(solver, name), RELEASED["signatures"][name]
    if name in ("Fate", "Stop"):
        assert set(released) <= {member.value for member in offered}
    elif released:
        parameters = list(inspect.signature(offered).parameters.values())
        assert [[each.name, each.kind.name] for each in parameters[: len(released)]] == released
        assert all(each.default is not each.empty for each in parameters[len(released) :])


def test_results_keep_their_attributes():
    problem = solver.for_study(solver.preset("example3"))
    snapshot, found = solver.solve(problem.replace(t_end=0)), next(solver.find_threshold(problem))
    results = [
        problem,
        snapshot,
        snapshot.fields(),
        solver.Recording([snapshot]),
        found,
        found.search_trials[0],
    ]
    results += [solver.Table(range(6), range(6)), next(solver.converge(problem, degrees=[1]))]
    offered = {type(result).__name__: set(dir(result)) for result in results}
    for kind in (Echoes, Scaling):
        offered[kind.__name__] = {*dir(kind), *kind.__annotations__}
    assert {kind: set(names) - offered[kind] for kind, names in RELEASED["attributes"].items()} == {
        kind: set() for kind in offered
    }


def test_a_released_sweep_is_taken_up_and_its_masses_are_computed_again(command, data, tmp_path):
    original = Path(shutil.copy(data / "released_sweep.csv", tmp_path / "map.csv")).read_bytes()
    grid = "--amplitudes 0.001 0.03 --steepnesses 0.6666666666666666 1 --grid 2"
    code, _, err = command(f"sweep --preset example3 {grid} --csv map.csv")
    assert code == 0 and "computed again" in err and "already in the file: 2" in err
    assert (tmp_path / "map.first-trapping.csv").read_bytes() == original
    old, new = (
        list(csv.DictReader(text.decode().splitlines()))
        for text in (original, (tmp_path / "map.csv").read_bytes())
    )
    assert len(new) == len(old) == 4 and list(new[0])[: len(old[0])] == list(old[0])
    masses = [
        next(
            float(row["black_hole_mass"])
            for row in rows
            if (row["amplitude_index"], row["steepness_index"]) == ("1", "0")
        )
        for rows in (old, new)
    ]
    assert masses == [pytest.approx(4.695, abs=1e-3), pytest.approx(5.21914, abs=1e-4)]

"""Thresholds and maps in any setting, and the two types of threshold."""

import csv
import json
from pathlib import Path

import pytest

from collapse_lab import solver
from collapse_lab.solver.studies.critical.search import Search
from collapse_lab.solver.studies.trial import run_to_fate

SHELL = solver.for_study(solver.preset("shell"))
UNSTABLE = "threshold --preset star --amplitude 0.4 --vary perturbation --between -0.02 0.02"


def found_in(problem, **options):
    return list(solver.find_threshold(problem, **options))[-1]


@pytest.mark.parametrize(
    ("vary", "between"), [("steepness", ()), ("center", (8, 5)), ("steepness", (0.3, 1))]
)
def test_the_threshold_in_another_setting_lies_on_that_of_the_amplitude(vary, between):
    found = found_in(SHELL, vary=vary, between=between, digits=6)
    assert found.failure is None and found.amplitude is None and found.width < 1e-6
    back = found_in(SHELL.varied(**{vary: found.value}), digits=6)
    assert back.amplitude == pytest.approx(SHELL.amplitude, rel=2e-5)


def test_lower_is_the_side_that_does_not_collapse_even_if_it_is_larger():
    problem = SHELL.varied(amplitude=0.0023, potential="quartic")
    found = found_in(problem, vary="coupling", between=(0, 1), digits=3)
    fates = [solver.solve(problem.varied(coupling=end, t_end=80)).fate for end in (found.lower, found.upper)]
    assert fates == ["disperses", "collapses"] and found.lower > found.upper


@pytest.mark.slow
def test_an_unstable_star_is_a_threshold_of_type_one(command, reference):
    code, out, _ = command(f"{UNSTABLE} --scaling --json --csv runs.csv")
    found = json.loads(out)
    assert (code, found["type"], found["until"], found["gamma"]) == (0, 1, 800, None)
    assert (
        0 < found["upper"] - found["lower"] < 4e-10 and abs(found["upper"]) < 0.04 * found["accuracy"] < 1e-6
    )
    assert found["growth_rate"] == pytest.approx(
        reference["potential"]["unstable_star"]["growth_rate"], rel=5e-3
    )
    assert found["mass_gap"] == pytest.approx(0.6088, abs=1e-4)
    assert Path("runs.csv").read_text().startswith("stage,perturbation,")


@pytest.mark.slow
def test_a_fate_that_changes_several_times_is_not_blamed_on_the_mesh(command):
    code, out, error = command("threshold --preset star --between 0.15024 0.15025 --scaling --json")
    assert (code, json.loads(out)["type"]) == (1, None) and "one of several thresholds" in error
    star = solver.for_study(solver.preset("star"))
    fates = [run_to_fate(star.varied(amplitude=each)).fate for each in (0.15024, 0.15025, 0.15027, 0.1503)]
    assert fates == ["bound", "collapses", "bound", "collapses"]


def test_a_surprising_fate_within_the_thresholds_accuracy_is_blamed_on_the_mesh():
    search = Search(SHELL.varied(tolerance=1e-3))
    list(search.narrow(10))
    list(search.estimate_accuracy(search.known.value, search.known.width))
    # A finer mesh has a threshold of its own, so there both ends of this bracket have the same fate.
    lower, upper = (
        run_to_fate(SHELL.varied(amplitude=end)) for end in (search.known.lower, search.known.upper)
    )
    assert lower.fate == upper.fate
    surprise = lower if lower.fate == "collapses" else upper
    assert search.why_on_wrong_side(surprise).endswith("blurred at this tolerance, so tighten it.")


@pytest.mark.slow
def test_an_end_time_that_sets_the_threshold_is_named_and_gives_no_type(command):
    code, out, error = command(f"{UNSTABLE} --scaling --json --t-end 90")
    assert (code, json.loads(out)["type"]) == (1, None) and "the end time that sets it" in error


@pytest.mark.slow
def test_a_wide_massive_pulse_has_a_mass_gap_and_a_narrow_one_has_choptuiks_law():
    wide = solver.preset(formula="A exp(-r^2/25)", slice="areal", field_mass=1, radius=30, amplitude=0.2)
    found = found_in(solver.for_study(wide, t_end=700), scaling=True)
    assert (found.type, round(found.amplitude, 5)) == (1, 0.23806)
    assert found.mass_gap == pytest.approx(0.607, abs=1e-3) and len(solver.plot(found)) == 3
    narrow = solver.preset(formula="A exp(-r^2)", field="phi", slice="areal", field_mass=0.2)
    found = found_in(solver.for_study(narrow, t_end=60), scaling=True)
    assert (found.type, found.mass_gap) == (2, None) and 0.33 < found.amplitude < 0.34
    assert found.scaling.gamma == pytest.approx(0.374, abs=2e-3)


def test_a_massive_fields_threshold_states_its_time(command):
    code, out, _ = command("threshold --preset shell --field-mass 0.05 --digits 2 --t-end 90")
    assert code == 0 and "until t = 90" in out


@pytest.mark.parametrize(
    ("flags", "code", "cause"),
    [
        ("threshold --vary cells", 2, "must be one of amplitude"),
        ("threshold --vary perturbation", 2, "has no effect on this problem"),
        ("threshold --vary field-charge", 2, "has no effect on this problem"),
        ("threshold --vary coupling", 2, "has no effect on this problem"),
        ("threshold --between 1 1", 2, "two different numbers"),
        ("threshold --vary steepness --between -1 1", 2, "steepness must be"),
        ("threshold --between 0.003 0.004", 1, "collapses at any amplitude tried"),
        ("sweep --vary center center", 2, "two different settings"),
        ("sweep --vary center coupling", 2, "has no effect on this problem"),
        ("sweep --amplitude 0.1", 2, "give its range with --amplitudes"),
        ("sweep --vary center twist --steepnesses 1 2", 2, "is not varied"),
        ("sweep --vary center twist --between 1 2 3", 2, "two numbers for the first"),
        ("sweep --vary center field-mass --between 7 8 -1 1", 2, "field-mass must be"),
    ],
)
def test_what_has_no_answer_is_named(command, flags, code, cause):
    ended, _, error = command(f"{flags} --preset shell")
    assert ended == code and cause in error


def test_a_sweep_of_two_other_settings_is_written_resumed_and_checked(command):
    line = "sweep --preset shell --field-charge 0.1 --vary twist center --between 0 0.2 6 8"
    line += " --grid 2 --csv map.csv"
    assert command(line)[0] == 0
    whole = Path("map.csv").read_text()
    rows = {(row["twist"], row["center"]): row for row in csv.DictReader(whole.splitlines())}
    assert sorted(rows) == [("0.0", "6.0"), ("0.0", "8.0"), ("0.2", "6.0"), ("0.2", "8.0")]
    assert float(rows["0.0", "8.0"]["black_hole_mass"]) == pytest.approx(1.0139, abs=1e-2)
    assert float(rows["0.2", "8.0"]["black_hole_charge"]) > 0 and rows["0.0", "6.0"]["outcome"] == "disperses"
    Path("map.csv").write_text(whole[:-30])
    assert "already in the file: 3" in command(line)[2]
    assert sorted(Path("map.csv").read_text().splitlines()) == sorted(whole.splitlines())
    assert "amplitude is '0.003' there" in command(f"{line} --amplitude 0.004")[2]


def test_python_maps_any_two_settings():
    points = list(solver.sweep(SHELL, [0.001, 0.003], [7, 8], vary=("amplitude", "center")))
    assert {point.values for point in points} == {(0.001, 7), (0.001, 8), (0.003, 7), (0.003, 8)}
    assert "A = 0.001, c = 7: disperses" in map(str, points) and solver.plot(points) is not None

"""The commands say what they assumed."""

import json

import pytest

from collapse_lab import solver


def warnings_of(command, line):
    code, out, err = command(f"{line} --json")
    warnings = json.loads(out)["warnings"]
    assert code == 0 and all(sentence in err for sentence in warnings)
    return " ".join(warnings)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("run --preset example3 --radius 8 --t-end 1", "47.8% of the profile's mass lies beyond b = 8"),
        ("run --preset example3 --center 25 --t-end 1", "Use a radius of 32"),
        ("converge --preset example3 --radius 8", "Use a radius of 14"),
        ("threshold --preset example3 --radius 11 --tolerance 1e-4 --digits 1", "cuts the data off"),
        ("run --preset example2 --t-end 1", "As in the paper"),
        ("run --formula 'sin(r)/9' --t-end 1", "no radius holds them all"),
        ("run --tolerance 1e-8 --t-end 1", "tolerance has no effect"),
        ("run --formula 'A exp(-r^2)' --steepness 2 --t-end 1", "steepness has no effect"),
        ("run --formula 'A exp(-(s r)^2)' --center 2 --t-end 1", "center has no effect"),
        ("run --columns 1,2 --t-end 1", "--columns has no effect"),
        ("inside --preset example2", "the data go on beyond b = 10"),
        ("run", "has not settled"),
        ("run --preset pulse --radius 11.5", "Use open space (--open)."),
        ("run --preset example2 --degree 3 --cells 10", "Use --adaptive."),
    ],
)
def test_it_is_said(command, line, said):
    assert said in warnings_of(command, line)


def test_nothing_is_said_of_a_sound_run(command):
    assert warnings_of(command, "run --adaptive --tolerance 1e-5 --cells 10 --t-end 120") == ""
    assert warnings_of(command, "run --preset example3 --radius 8 --open --t-end 1") == ""


def test_the_suggested_radius_holds_the_pulse(command):
    line = "run --formula '8e-6 r^3 exp(-((r-20)/3)^2) sqrt(4 pi)' --adaptive --cells 20 --t-end 200"
    radius = warnings_of(command, line).partition("Use a radius of ")[2].partition(",")[0]
    result = json.loads(command(f"{line} --radius {radius} --json")[1])
    assert result["fate"] == "collapses" and "cuts" not in " ".join(result["warnings"])


def test_a_sweep_warns_too(command):
    assert "cuts the data off" in command("sweep --preset example3 --radius 9 --grid 1")[2]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("threshold --formula 0*r --scaling --digits 3", "--digits has no effect"),
        (
            "export --preset shell --t-end 0 --amplitude 1e-4 --amplitudes 0 a.html",
            "--amplitude has no effect",
        ),
        ("export --preset shell --t-end 0 --sky --height 480 --cells 9 a.gif", "--cells has no effect"),
        ("inside --preset dispersal --csv a.csv", "a.csv is not written"),
    ],
)
def test_no_flag_is_dropped_in_silence(command, line, said):
    assert said in command(line)[2]


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: solver.evolve(solver.preset(), frames=3, times=[1]), "frames"),
        (lambda: solver.find_threshold(solver.preset("shell"), digits=3, scaling=True), "digits"),
        (lambda: solver.preset(cells=7, edges=[0, 4, 10]), "cells"),
    ],
)
def test_no_argument_is_dropped_in_silence(call, name):
    with pytest.warns(UserWarning, match=f"{name} has no effect"):
        call()

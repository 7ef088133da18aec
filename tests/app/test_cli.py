import csv
import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.app.cli import main


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_run_reports_and_writes(command, tmp_path, reference):
    code, out, _ = command("run --preset example2 --t-end 10 --json --csv out.csv --save run.h5")
    result = json.loads(out)
    assert code == 0 and result["mass"] == pytest.approx(
        reference["examples"]["example2"]["values"][1]["mass"]
    )
    assert (result["t"], result["resolved"], result["fate"], result["cells"]) == (10, True, "undecided", 200)
    assert {"g_center", "compactness", "mass_error", "steps", "seconds"} <= result.keys()
    assert float(rows_of(tmp_path / "out.csv")[-1]["mass_aspect"]) == pytest.approx(result["mass"])
    assert solver.load(tmp_path / "run.h5").snapshots[-1].mass == result["mass"]


def test_an_unresolved_run_says_so_and_what_to_do(command):
    _, out, err = command("run --preset example2 --degree 1 --cells 20")
    assert "unknown" in out and "Unresolved from t = " in err and "--adaptive" in err
    assert (
        "collapses" in command("run --preset example2 --degree 2 --cells 20 --adaptive --tolerance 1e-5")[1]
    )


def test_own_data(command, tmp_path):
    r = np.linspace(0, 10, 400)
    np.savetxt(tmp_path / "pulse.txt", np.column_stack([r, 0.1 * np.exp(-((r - 5) ** 2))]))
    masses = [
        json.loads(command(f"run {data} --t-end 3 --json")[1])["mass"]
        for data in ("--profile-file pulse.txt", "--formula 0.1*exp(-(r-5)^2)")
    ]
    assert masses[0] == pytest.approx(masses[1], rel=1e-7)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run --amplitude nan", "amplitude"),
        ("run --amplitude -1e3", "from -100 to 100"),
        ("run --open --inflow 0.1", "nothing comes in"),
        ("run --open --formula sin(r)", "open boundary"),
        ("run --inflow 1/t", "at t = 0"),
        ("echoes --count 0", "count"),
        ("export run.doc", ".html, .mp4, .gif, .svg or .pdf"),
        ("export run.mp4 --amplitudes 1,2", "ends in .html"),
        ("export run.svg --figure nope", "must be among disc"),
        ("export run.svg --figure disc,search", "all be one study"),
        ("run --cells 99999999", "cells"),
        ("run --degree 2.5", "whole number"),
        ("run --t-end inf", "t-end"),
        ("run --preset nothing", "preset"),
        ("run --formula 1/r", "not finite"),
        ("run --profile-file missing.csv", "missing.csv"),
        ("run --csv no/folder.csv", "no such folder"),
        ("run --csv same --save same", "named twice"),
        ("converge --reference-cells 100", "at least 640"),
        ("threshold --digits 14", "digits"),
        ("sweep --amplitudes 2 1", "must rise"),
    ],
)
def test_bad_values_get_one_line_and_code_2(command, line, cause):
    code, out, err = command(line)
    assert (code, out, err.count("\n")) == (2, "", 1) and cause in err


def test_converge(command, reference):
    result = json.loads(command("converge --json")[1])
    np.testing.assert_allclose(result["error_g"]["3"], reference["convergence"]["error_g"]["3"], rtol=0.02)
    assert "Kink" in command("converge --preset example2")[1]


def test_threshold(command, reference):
    code, out, _ = command("threshold --preset example3 --digits 4 --json")
    result = json.loads(out)
    assert code == 0 and result["lower"] < reference["critical"]["example3_amplitude"] < result["upper"]
    assert result["upper"] / result["lower"] - 1 < 1.001e-4 and result["runs"] > 10 and result["seconds"] > 0
    code, out, err = command("threshold --t-end 1 --scaling --json")
    assert code == 1 and "undecided" in err and json.loads(out)["gamma"] is None


@pytest.mark.slow
def test_an_interrupted_sweep_resumes_without_loss_or_repeat(tmp_path):
    path, whole = tmp_path / "map.csv", tmp_path / "whole.csv"
    line = ["sweep", "--preset", "example3", "--grid", "6", "--csv"]
    with subprocess.Popen([sys.executable, "-m", "collapse_lab.app.cli", *line, path]) as process:
        while process.poll() is None and (not path.exists() or path.read_text().count("\n") < 4):
            time.sleep(0.005)
        process.send_signal(signal.SIGTERM)
    early = rows_of(path)
    with path.open("a") as file:
        file.write("0.0012,0.5,coll")
    assert 3 <= len(early) < 36 and main([*line, str(path)]) == main([*line, str(whole)]) == 0
    assert rows_of(path)[: len(early)] == early
    assert sorted(path.read_text().splitlines()) == sorted(whole.read_text().splitlines())


def test_a_sweep_leaves_other_files_alone(command, tmp_path):
    assert command("sweep --grid 2 --csv map.csv")[0] == 0
    (tmp_path / "notes.csv").write_text("my,notes\n")
    for name, flags, cause in [
        ("map.csv", "--center 4", "center is"),
        ("map.csv", "--inflow 0.1", "inflow is"),
        ("notes.csv", "", "not a sweep's file"),
    ]:
        before = (tmp_path / name).read_bytes()
        code, _, err = command(f"sweep --grid 2 --csv {name} {flags}")
        assert code == 2 and cause in err and (tmp_path / name).read_bytes() == before


def test_a_sweep_runs_on_a_scheduler(command):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = command(f"sweep --grid 2 --scheduler {cluster.scheduler_address}")[1]
    assert sorted(remote.splitlines()) == sorted(command("sweep --grid 2")[1].splitlines())

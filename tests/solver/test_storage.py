import h5py
import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.runs.recording import HISTORY, Recording
from tests.support.programs import only_on

TABLE = solver.Table(np.linspace(0, 10, 30), np.sin(np.linspace(0, 3, 30)))


@pytest.fixture
def saved(tmp_path):
    solver.save(path := tmp_path / "run.h5", solver.evolve(solver.preset(cells=20, t_end=2), frames=4))
    return path


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"adaptive": True},
        {"formula": "A·sech(r − c)"},
        {"table": TABLE},
        {"edges": (0, 1, 4.5, 10), "inflow": 0.1},
        {"inflow": "0.45 + sin(t)/50", "field": "phi_8pi"},
        {"open": True},
        {"open": True, "adaptive": True, "cells": 10, "t_end": 400},
        {"drawing": (0, 0.1, 0.3, 0.1, 0, 0)},
    ],
)
def test_a_saved_run_opens_whole(changes, tmp_path):
    run = Recording(solver.evolve(solver.preset(**{"t_end": 3} | changes), frames=5))
    solver.save(tmp_path / "run.h5", run)
    opened = solver.load(tmp_path / "run.h5")
    assert opened.problem == run.problem
    assert set(HISTORY) <= run.history.keys() == opened.history.keys()
    for name in run.history:
        np.testing.assert_array_equal(opened.history[name], run.history[name])
    for copy, original in zip(opened.snapshots, run.snapshots, strict=True):
        np.testing.assert_array_equal(copy.fields().g, original.fields().g)
        assert (copy.signal, copy.black_hole_mass) == (original.signal, original.black_hole_mass)
        assert (copy.fate, copy.stop, copy.mass_error) == (original.fate, original.stop, original.mass_error)


def test_a_version_1_file_opens_and_continues(data, reference):
    opened = solver.load(data / "version1.h5")
    assert opened.problem == solver.preset(adaptive=True, cells=10, t_end=10)
    assert [snapshot.t for snapshot in opened.snapshots] == [0, 5, 10]
    final = list(solver.resume(opened.snapshots[-1], t_end=20, frames=2))[-1]
    assert final.mass == pytest.approx(reference["examples"]["example1"]["values"][3]["mass"], abs=1e-6)
    assert final.resolved


def test_resuming_remembers_that_a_run_was_unresolved():
    lost = solver.solve(solver.preset("example2", degree=1, cells=20, t_end=200))
    assert not next(solver.resume(lost, t_end=210)).resolved


def test_refusals(saved, tmp_path):
    content, other = saved.read_bytes(), tmp_path / "other.h5"
    for damaged, cause in [(content[: len(content) // 2], "truncated"), (b"r,u\n0,1", "not an HDF5 file")]:
        other.write_bytes(damaged)
        with pytest.raises(ValueError, match=cause):
            solver.load(other)
    with h5py.File(other, "w") as file:
        file["x"] = [1]
    with pytest.raises(ValueError, match="not a Collapse Lab run"):
        solver.load(other)
    with pytest.raises(ValueError, match="larger than the limit"):
        solver.load(saved, max_bytes=1000)
    with h5py.File(saved, "r+") as file:
        file.attrs["format_version"] = 7
    with pytest.raises(ValueError, match="version 7, newer"):
        solver.load(saved)


def test_a_small_file_that_declares_huge_contents_is_refused(saved):
    with h5py.File(saved, "r+") as file:
        del file["snapshots/cells"]
        file.create_dataset("snapshots/cells", (10**11,), "i8", chunks=(100,))
    with pytest.raises(ValueError, match="larger than the limit"):
        solver.load(saved)


def test_a_failed_write_leaves_the_old_file(saved, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        solver.save(saved, solver.evolve(solver.preset(t_end=1), frames=1))
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


def test_a_recording_thins_evenly_within_its_memory():
    recording = Recording(solver.evolve(solver.preset(cells=20), frames=5000), max_bytes=500_000)
    times = np.array([snapshot.t for snapshot in recording.snapshots])
    assert recording.nbytes <= 500_000 and (times[0], times[-1]) == (0, 40)
    assert np.diff(times).max() < 3 * 40 / len(times)
    assert len(recording.history["t"]) > 2000


def test_a_version_2_file_opens_and_continues(data, reference):
    opened, row = solver.load(data / "version2.h5"), reference["open_boundary"]["values"][2]
    # The history holds a sum that was made on another processor, whose order of rounding can differ.
    assert opened.problem.open
    assert opened.history["signal"][-1] == pytest.approx(opened.snapshots[-1].signal, rel=1e-11)
    final = list(solver.resume(opened.snapshots[-1], t_end=450, frames=1))[-1]
    assert final.signal == pytest.approx(row["signal"][-1], rel=1e-4)


def test_version_3_opens_and_continues(data, reference):
    opened, row = solver.load(data / "version3.h5"), reference["open_boundary"]["values"][1]
    assert opened.snapshots[-1]._state.inner_gap > 0
    final = list(solver.resume(opened.snapshots[-1], t_end=450, frames=1))[-1]
    assert final.signal == pytest.approx(row["signal"][-1], rel=1e-4)
    assert final.mass == pytest.approx(row["mass"][-1], abs=1e-6)


def test_version_4_opens_and_continues(data, reference):
    opened, known = solver.load(data / "version4.h5"), reference["charge"]["runs"][0]["values"][-1]
    assert opened.history["charge"][-1] == opened.snapshots[-1].charge
    *_, final = solver.resume(opened.snapshots[-1], t_end=known["t"], frames=1)
    assert {name: getattr(final, name) for name in known} == pytest.approx(known, abs=1e-5)


def test_text_is_tagged_as_utf_8(tmp_path):
    solver.save(tmp_path / "run.h5", solver.evolve(solver.preset(formula="A·sech(r − c)", t_end=0)))
    with h5py.File(tmp_path / "run.h5") as file:
        for node, name in ((file, "units"), (file["settings"], "formula")):
            assert h5py.check_string_dtype(node.attrs.get_id(name).dtype).encoding == "utf-8"


@pytest.mark.parametrize("block", [512, 4096])
def test_a_file_with_a_user_block_opens(saved, block):
    original = solver.load(saved)
    saved.write_bytes(b"notes".ljust(block) + saved.read_bytes())
    assert solver.load(saved).snapshots[-1].mass == original.snapshots[-1].mass


@only_on("linux", "darwin", because="Windows has no such permissions")
def test_replacing_a_file_keeps_its_permissions(saved):
    saved.chmod(0o640)
    solver.save(saved, solver.evolve(solver.preset(t_end=0)))
    assert saved.stat().st_mode & 0o777 == 0o640 and len(solver.load(saved).snapshots) == 1

"""What goes wrong on Windows and macOS, imitated so that it can be tested on any system."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from collapse_lab import solver
from collapse_lab.app.answers import workers
from collapse_lab.solver.files import write_atomically


@pytest.fixture
def held_open(monkeypatch):
    """Names of files that can be neither replaced nor deleted, as if another program had them open."""
    names, replace, unlink = set(), Path.replace, Path.unlink

    def check(path):
        if Path(path).name in names:
            raise PermissionError(errno.EACCES, "Access is denied", str(path))

    monkeypatch.setattr(Path, "replace", lambda path, target: check(target) or replace(path, target))
    monkeypatch.setattr(Path, "unlink", lambda path, **options: check(path) or unlink(path, **options))
    return names


def test_a_file_that_is_open_elsewhere_loses_no_result(command, held_open):
    Path("a.csv").write_text("mine")
    held_open.add("a.csv")
    code, _, error = command("run --t-end 1 --csv a.csv --save b.h5")
    assert code == 2 and "a.csv: Access is denied" in error and "the result is in a-2.csv" in error
    assert solver.load("b.h5").snapshots[-1].t == 1
    assert Path("a.csv").read_text() == "mine" and Path("a-2.csv").read_text().startswith("r,u,")


def test_the_store_copes_with_an_open_entry(store, held_open):
    store.max_bytes = 10_000
    assert store.write("first", [bytes(3000)])
    held_open.add(store.entries()[0][2].name)
    assert all(store.write(key, [bytes(3000)]) for key in ("first", "second", "third", "fourth"))
    assert "first" in store and "fourth" in store and not store.failure
    assert sum(path.stat().st_size for path in store.folder.iterdir()) <= store.max_bytes


def test_the_null_device_is_not_taken_for_stdout(monkeypatch, capfd):
    null = os.stat_result((os.stat(os.devnull).st_mode, *[0] * 9))  # noqa: PTH116
    with monkeypatch.context() as windows:
        windows.setattr(Path, "stat", lambda path, **options: null)
        windows.setattr(os, "fstat", lambda descriptor: null)
        write_atomically(os.devnull, b"a table")
    assert capfd.readouterr().out == ""


def test_a_table_sent_to_the_null_device_stays_out_of_the_json():
    line = [sys.executable, "-m", "collapse_lab", "run", "--t-end", "1", "--csv", os.devnull, "--json"]
    assert json.loads(subprocess.check_output(line))["t"] == 1


@pytest.mark.parametrize(("system", "count"), [("win32", 61), ("linux", 128)])
def test_windows_gets_no_more_processes_than_it_can_wait_for(system, count, monkeypatch):
    monkeypatch.setattr(workers, "usable_cores", lambda: 128)
    with monkeypatch.context() as other_system:
        other_system.setattr(sys, "platform", system)
        assert workers.worker_count() == count


@pytest.mark.slow
def test_a_figure_needs_no_window_toolkit(tmp_path):
    (tmp_path / "broken_toolkit.py").write_text("raise RuntimeError('Tcl is not installed properly')")
    (tmp_path / "matplotlibrc").write_text("backend: module://broken_toolkit")
    line = [sys.executable, "-m", "collapse_lab", "export", "--t-end", "1", "--figure", "g", "g.svg"]
    subprocess.run(line, cwd=tmp_path, check=True)
    assert "<svg" in (tmp_path / "g.svg").read_text(encoding="utf-8")

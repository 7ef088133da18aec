"""Read-only installs, damaged caches, redirected output and failing clusters."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from packaging.requirements import Requirement

from collapse_lab.solver.common.cores import usable_cores
from collapse_lab.solver.common.jit import STAGE_OPTIONS
from tests.support.programs import only_on
from tests.support.server import ROOT, free_port

COMMAND = [sys.executable, "-m", "collapse_lab.app.cli"]
SMALL_KERNEL = (
    "from collapse_lab.solver.scheme.kernels.scheme import right_hand_side as f; print(f(1).address > 0)"
)


def python(code, folder, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=inherited | environment, capture_output=True, text=True
    )


def test_no_writable_folder_is_needed(tmp_path):
    shutil.copytree(
        ROOT / "solver", tmp_path / "collapse_lab/solver", ignore=shutil.ignore_patterns("__pycache__")
    )
    shutil.copy(ROOT / "app/public/__init__.py", tmp_path / "collapse_lab")
    # Files where the folders would go stop even root, whom permissions do not.
    for blocked in ("collapse_lab/solver/scheme/kernels/__pycache__", "home"):
        (tmp_path / blocked).touch()
    home = str(tmp_path / "home")
    result = python(SMALL_KERNEL, tmp_path, HOME=home, XDG_CACHE_HOME=home)
    assert (result.stdout, result.stderr) == ("True\n", "")


@pytest.mark.slow
def test_an_empty_cache_file_is_replaced(tmp_path):
    assert python(SMALL_KERNEL, ROOT, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "True\n"
    for pattern in ("*.nbc", "*.nbi"):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(b"")
        result = python(SMALL_KERNEL, ROOT, NUMBA_CACHE_DIR=str(tmp_path))
        assert (result.stdout, result.stderr) == ("True\n", "") and file.stat().st_size > 0


@pytest.mark.slow
def test_a_relative_cache_folder_is_the_helpers_too(tmp_path):
    code = """import solver.runs.compilation as c
c._PARTS = {"compile_sampling": None}
c._progress.fill_cache()"""
    assert python(code, tmp_path, NUMBA_CACHE_DIR="relative-cache").stderr == ""
    assert [*(tmp_path / "relative-cache").rglob("*.nbc")] and not (ROOT / "relative-cache").exists()


@pytest.mark.slow
def test_the_kernels_hold_with_any_width_of_register(tmp_path):
    """Only one width is native here. The other is tested by lowering it to this processor's instructions."""
    code = """
import llvmlite.binding as llvm, numpy as np, numba
llvm_features = llvm.get_host_cpu_features
class Flipped:
    def flatten(self):
        llvm.get_host_cpu_features = llvm_features
        return "" if "+avx512f" in llvm_features().flatten() else "+avx512f"
numba.njit(lambda: 0)()
llvm.get_host_cpu_features = Flipped
import solver
from collapse_lab.solver.scheme.kernels.tiles import LANES
print(LANES, solver.solve(solver.preset(adaptive=True, cells=13, degree=8, t_end=10)).mass)
"""
    from collapse_lab.solver.scheme.kernels.tiles import LANES

    lanes, mass = python(code, ROOT, NUMBA_CACHE_DIR=str(tmp_path)).stdout.split()
    assert {int(lanes), LANES} == {4, 8} and float(mass) == pytest.approx(2.54658201, abs=1e-7)


@pytest.mark.parametrize("line", ["run --t-end 0.1 --cells 5", "sweep --grid 1"])
@only_on("linux", "darwin", because="Windows has no /dev/stdout")
def test_writing_to_stdout_adds_to_a_log(line, tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as file:
        subprocess.run([*COMMAND, *line.split(), "--csv", "/dev/stdout"], stdout=file, check=True, cwd=ROOT)
    assert log.read_text().startswith("earlier\n") and log.read_text().count(",") > 30


@contextmanager
def dask(*arguments, before=""):
    code = f"import sys; {before}from dask.cli import run_cli; run_cli()"
    process = subprocess.Popen(
        [sys.executable, "-c", code, *arguments, "--host", "127.0.0.1", "--no-dashboard"],
        stderr=subprocess.DEVNULL,
        cwd=ROOT,
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def test_a_scheduler_without_the_package_gives_one_line(command):
    port = free_port()
    with dask(
        "scheduler",
        "--port",
        str(port),
        "--dashboard-address",
        "127.0.0.1:0",
        before="sys.modules['collapse_lab'] = None; ",
    ):
        code, _, err = command(
            f"sweep --preset example3 --steepnesses 1 2 --grid 2 --scheduler tcp://127.0.0.1:{port}"
        )
    assert (code, err.count("\n")) == (2, 1) and "cannot load Collapse Lab" in err


def test_a_scheduler_that_dies_gives_one_line_and_keeps_the_rows(tmp_path):
    address, path = f"tcp://127.0.0.1:{(port := free_port())}", tmp_path / "map.csv"
    line = ["sweep", "--preset", "example3", "--steepnesses", "1", "2", "--csv", path, "--scheduler", address]
    with (
        dask("scheduler", "--port", str(port), "--dashboard-address", "127.0.0.1:0") as scheduler,
        dask("worker", address, "--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0"),
        subprocess.Popen([*COMMAND, *line], stderr=subprocess.PIPE, text=True, cwd=ROOT) as sweep,
    ):
        while sweep.poll() is None and (not path.exists() or path.read_text().count("\n") < 3):
            time.sleep(0.02)
        scheduler.kill()
        err = sweep.communicate(timeout=90)[1]
    lines = [
        line for line in err.splitlines() if line.strip() and "run/s" not in line and "s/run" not in line
    ]
    assert sweep.returncode == 2 and len(lines) == 1 and "rows so far are kept" in lines[0], err
    assert path.read_text().count("\n") >= 3


@pytest.mark.parametrize(("machine", "newest_allowed"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_the_last_numba_with_a_wheel(machine, newest_allowed):
    import tomllib

    wanted = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    numba = [
        each.specifier
        for each in wanted
        if each.name == "numba" and (not each.marker or each.marker.evaluate(mac))
    ]
    assert all("0.62.1" in each for each in numba) and all("0.63" in each for each in numba) == newest_allowed


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        ("0::/lab/web", {"lab/cpu.max": "150000 100000", "lab/web/cpu.max": "max 100000"}, 2),
        (
            "4:cpu,cpuacct:/docker/1",
            {"cpu,cpuacct/cpu.cfs_quota_us": "300000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            3,
        ),
        ("0::/", {"cpu.max": "max 100000"}, 64),
    ],
)
def test_pools_follow_a_containers_quota(membership, files, quota, tmp_path, monkeypatch):
    for name, content in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr("collapse_lab.solver.common.cores._CGROUPS", tmp_path)
    monkeypatch.setattr("collapse_lab.solver.common.cores._MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert usable_cores() == quota


def test_what_numba_and_bokeh_do_not_promise_is_still_there():
    from bokeh.server import urls

    assert len(STAGE_OPTIONS) == 2, "numba has dropped these options: the first start is now slower"
    assert isinstance(urls.toplevel_patterns, list), "links to the server's root now lose their parameters"
    assert isinstance(urls.per_app_patterns, list), "--index app now gives a blank page"

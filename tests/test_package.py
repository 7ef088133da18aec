"""The package has one name, and the solver's earlier name leads to the same objects."""

import subprocess
import sys
import sysconfig
from importlib.metadata import version
from pathlib import Path

import pytest

import collapse_lab
from tests.support.server import ROOT


def printed_by(code, folder, *options):
    return subprocess.check_output([sys.executable, *options, "-c", code], cwd=folder, text=True).strip()


@pytest.mark.parametrize("name", ["app.py", "app/__init__.py", "solver.py", "solver/__init__.py"])
@pytest.mark.slow
def test_a_users_own_modules_do_no_harm(name, tmp_path):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("OWNER = 'user'")
    own = name[:-3].removesuffix("/__init__")
    code = f"""import collapse_lab as cl, {own}
print(type(cl.preset().plot('g')).__name__, cl.Lab.__name__, {own}.OWNER)"""
    assert printed_by(code, tmp_path) == "Overlay Lab user"


@pytest.mark.parametrize("in_the_clone", [False, True])
def test_the_old_name_gives_the_same_modules(in_the_clone, tmp_path):
    code = """import solver.model.presets, collapse_lab
from solver.runs.evolution import Snapshot
print(solver is collapse_lab.solver, Snapshot is collapse_lab.Snapshot, solver.model.presets.__name__)"""
    folder = ROOT if in_the_clone else tmp_path
    assert printed_by(code, folder) == "True True collapse_lab.solver.model.presets"


@pytest.mark.parametrize(
    ("start", "name"),
    [
        ("import solver", "solver"),
        ("runpy.run_path('app/app_hooks.py'); from collapse_lab import solver", "collapse_lab.solver"),
    ],
)
def test_a_clone_works_without_being_installed(start, name):
    # With -S, Python finds the libraries but does not read the file that says where the lab is installed.
    code = f"import runpy, sys; sys.path.append({sysconfig.get_path('purelib')!r}); {start}; "
    assert printed_by(f"{code}print(solver.__name__, solver.preset().cells)", ROOT, "-S") == f"{name} 200"


def test_the_version_the_types_and_the_classes_of_results_are_offered():
    assert collapse_lab.__version__ == version("collapse-lab")
    assert (Path(collapse_lab.__file__).parent / "py.typed").exists()
    results = "ConvergencePoint Echoes Fields Inside Scaling Signal Sky Steering SweepPoint Threshold Trial"
    assert all(isinstance(getattr(collapse_lab, name), type) for name in results.split())
    assert {*results.split()} <= {*collapse_lab.__all__}

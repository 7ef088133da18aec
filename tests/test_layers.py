"""Each folder imports only from those below it."""

import ast
import subprocess
import sys

import pytest

from tests.support.server import ROOT

LAYERS = ["cli", "tabs", "widgets", "exports", "plots", "stream", "state", "server", "lessons"]


def imports_in(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def loaded_by(module, packages):
    check = f"import sys, {module}; print(sorted({packages} & set(sys.modules)))"
    return subprocess.check_output([sys.executable, "-c", check], text=True, cwd=ROOT).strip()


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_downwards(layer):
    used = {name.split(".")[1] for name in imports_in(f"app/{layer}") if name.startswith("app.")}
    assert used <= set(LAYERS[LAYERS.index(layer) :])


def test_every_part_of_the_app_has_its_layer():
    parts = {path.stem for path in (ROOT / "app").glob("[!_.]*")}
    assert parts == {*LAYERS, "main", "app_hooks", "static", "templates"}


def test_the_app_keeps_out_of_the_solvers_kernels_and_private_names():
    used = [name for name in imports_in("app") if name.startswith("solver")]
    assert [name for name in used if ".kernels" in name or ".stepper" in name or "._" in name] == []


def test_the_tests_do_without_the_benchmarks():
    assert [name for name in imports_in("tests") if name.startswith("benchmarks")] == []


def test_the_solver_imports_nothing_of_the_page():
    forbidden = {"app", "panel", "bokeh", "holoviews", "matplotlib"}
    assert loaded_by("solver", forbidden) == "[]"
    assert not forbidden & {name.split(".")[0] for name in imports_in("solver")}


def test_the_command_starts_without_panel():
    assert loaded_by("app.cli", {"panel", "bokeh", "holoviews", "matplotlib"}) == "[]"

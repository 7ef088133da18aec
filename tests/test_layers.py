"""Each folder imports only from those below it."""

import ast
import graphlib
import importlib
import re
import subprocess
import sys

import pytest

from tests.support.server import ROOT

LAYERS = ["cli", "exports", "visit", "page", "answers", "plots", "state", "server", "lessons"]
SOLVER_LAYERS = ["files", "studies", "spacetime", "runs", "numpy_scheme", "scheme", "model", "common"]


def imports_of(path):
    """Those inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            names = (".".join(filter(None, [*package, node.module, alias.name])) for alias in node.names)
            yield from (re.sub(r"^collapse_lab\.(?=solver\b)", "", name) for name in names)


def imports_in(folder):
    paths = [*(ROOT / folder).rglob("*.py"), *ROOT.glob(f"{folder}.py")]
    return [name for path in paths for name in imports_of(path)]


def modules_in(folder):
    paths = (path.relative_to(ROOT).with_suffix("") for path in (ROOT / folder).rglob("*.py"))
    return {".".join(path.parts).removesuffix(".__init__"): ROOT / f"{path}.py" for path in paths}


def loaded_by(module, packages):
    check = f"import sys, {module}; print(sorted({packages} & set(sys.modules)))"
    return subprocess.check_output([sys.executable, "-c", check], text=True, cwd=ROOT).strip()


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_downwards(layer):
    used = {name.split(".")[1] for name in imports_in(f"app/{layer}") if name.startswith("app.")}
    assert used <= set(LAYERS[LAYERS.index(layer) :])


def test_every_part_of_the_app_has_its_layer():
    parts = {path.stem for path in (ROOT / "app").glob("[!_.]*")}
    assert parts == {*LAYERS, "lab", "public", "old_name", "main", "app_hooks", "static", "templates"}


@pytest.mark.parametrize("layer", SOLVER_LAYERS)
def test_the_solvers_imports_point_downwards(layer):
    used = {name.split(".")[1] for name in imports_in(f"solver/{layer}") if name.startswith("solver.")}
    assert used <= set(SOLVER_LAYERS[SOLVER_LAYERS.index(layer) :])


def test_every_part_of_the_solver_has_its_layer():
    assert {path.stem for path in (ROOT / "solver").glob("[!_.]*")} == {*SOLVER_LAYERS, "interface"}


@pytest.mark.parametrize("package", ["solver", "app"])
def test_there_is_no_import_cycle(package):
    modules = modules_in(package)
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imports_of(path)} - {module}
        for module, path in modules.items()
    }
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(modules)


def test_the_app_uses_only_what_the_solvers_folders_offer():
    for used in (
        name
        for name in imports_in("app")
        if name.startswith("solver.") and "old_name" not in name and name != "solver.*"
    ):
        folder, _, name = used.rpartition(".")
        assert folder.count(".") <= 1 and name in importlib.import_module(f"collapse_lab.{folder}").__all__, (
            used
        )


def test_the_tests_do_without_the_benchmarks():
    assert [name for name in imports_in("tests") if name.startswith("benchmarks")] == []


def test_the_solver_imports_nothing_of_the_page():
    forbidden = {"app", "panel", "bokeh", "holoviews", "matplotlib"}
    assert loaded_by("collapse_lab", forbidden) == "[]"
    assert not forbidden & {name.split(".")[0] for name in imports_in("solver")}


def test_the_command_starts_without_panel():
    assert loaded_by("collapse_lab.app.cli", {"panel", "bokeh", "holoviews", "matplotlib"}) == "[]"


def test_every_package_is_installed():
    import tomllib

    folders = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for top in ("app", "solver")
        for path in (ROOT / top).rglob("__init__.py")
    }
    names = {f"collapse_lab.{name}" for name in folders - {"app.public", "app.old_name"}} | {
        "collapse_lab",
        "solver",
    }
    assert (
        set(tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]) == names
    )


def test_only_the_matters_own_folder_knows_the_kinds_of_matter():
    """Other code may not read the matter's settings or its mass, nor name a class of matter."""
    classes = "RealValues|ComplexValues|Neutral|Charged|NoPotential|MassTerm"
    kinds = rf"\.(twist|field_mass|field_charge)\b|couplings\.mass|\b({classes})\b"
    sources = [
        path for top in ("app", "solver") for path in (ROOT / top).rglob("*.py") if "matter" not in path.parts
    ]
    assert [path.name for path in sources if re.search(kinds, path.read_text(encoding="utf-8"))] == []

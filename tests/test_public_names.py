"""Every public name explains itself, its examples run, and `help()` shows nothing else."""

import doctest
import inspect
import pydoc
import re

import pytest

import collapse_lab as cl
from collapse_lab.solver.common import Documented
from collapse_lab.solver.model import PRESETS, SETTINGS

PUBLIC = {name: getattr(cl, name) for name in cl.__all__}
CLASSES = {name: each for name, each in PUBLIC.items() if isinstance(each, type(Documented))}
MEMBERS = {
    f"{name}.{member}": getattr(each, member) for name, each in CLASSES.items() for member in dir(each)
}
FUNCTIONS = {name: each for name, each in (PUBLIC | MEMBERS).items() if inspect.isfunction(each)}


def test_every_public_name_has_a_docstring():
    assert len(CLASSES) > 12 and [name for name, each in (PUBLIC | MEMBERS).items() if not each.__doc__] == []


@pytest.mark.parametrize("name", [*FUNCTIONS, "Problem", "Table", "Recording", "Plot"])
def test_the_docstring_describes_each_argument(name):
    documented = (PUBLIC | MEMBERS)[name]
    section = re.search(r"^Args:\n((?: .*\n?)+)", inspect.getdoc(documented), re.M)
    described = re.findall(r"^    \**(\w+):", section[1], re.M) if section else []
    assert set(described) == inspect.signature(documented).parameters.keys() - {"self"}


@pytest.mark.parametrize("name", CLASSES)
def test_a_described_attribute_exists(name):
    kind = CLASSES[name]
    example = cl.Recording() if kind is cl.Recording else object.__new__(kind)
    present = {*object.__dir__(example), *getattr(kind, "__dataclass_fields__", ())}
    assert dir(example) and set(dir(example)) <= present


@pytest.mark.parametrize("name", [name for name, each in PUBLIC.items() if ">>>" in each.__doc__])
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, None)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


def test_help_explains_every_setting_and_shows_no_inner_name():
    text = " ".join(pydoc.plain(pydoc.render_doc(cl.Problem)).replace("|  ", "").split())
    assert [name for name, setting in SETTINGS.items() if f"{name}: {setting.help}" not in text] == []
    assert "replace(" in text and not re.search(r"varied|tobytes|check_can_run|first_cone", text)


def test_help_names_every_preset():
    assert [name for name in PRESETS if f'"{name}"' not in cl.preset.__doc__] == []


def test_tab_completion_offers_only_public_names():
    assert set(dir(cl)) == {*cl.__all__, "__version__"} and set(dir(cl.solver)) == set(cl.solver.__all__)
    methods = {"initial_u", "initial_u_tilde", "plot", "replace", "uses"}
    assert set(dir(cl.preset())) == SETTINGS.keys() | methods
    offered = dir(cl.solve(cl.preset(t_end=0)))
    assert {"t", "fate", "fields", "warnings"} <= set(offered) and "cautions" not in offered

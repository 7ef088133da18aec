"""The manual's examples run, and its links lead somewhere."""

import re
import runpy

import pytest

from collapse_lab import solver
from collapse_lab.app.lessons import parse_lesson
from collapse_lab.app.state.links import read_link
from tests.support.server import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, tmp_path, monkeypatch, capsys, reference):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), names := {})
    if page.name == "component.md":
        assert names["lab"].problem == solver.preset("shell", amplitude=0.0025)
    else:
        fate, mass, error = capsys.readouterr().out.split()[:3]
        example = {"README.md": "example3", "api.md": "example1"}[page.name]
        final_mass = reference["examples"][example]["values"][-1]["mass"]
        assert fate == "collapses" and abs(float(mass) - final_mass) <= float(error) < 0.01


def test_the_sample_lesson_loads():
    (step,) = parse_lesson(blocks(ROOT / "docs/lessons.md", "markdown")[0]).steps
    assert read_link(step.settings).complaints == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


def test_the_table_of_settings_is_current():
    script = runpy.run_path(str(ROOT / "docs/settings_table.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["current_page"](), "run `make docs`"

"""The manual's examples run, and its links lead somewhere."""

import re
import runpy
import subprocess
import sys

import pytest

from collapse_lab import solver
from collapse_lab.app.cli import _parser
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
    elif page.name == "inside-the-method.md":
        assert float(capsys.readouterr().out) == pytest.approx(
            reference["stability"]["values"]["jumps"], rel=0.01
        )
    else:
        fate, mass, error = capsys.readouterr().out.split()[:3]
        example = {"README.md": "example3", "api.md": "example1"}.get(page.name)
        if example:
            final_mass = reference["examples"][example]["values"][-1]["mass"]
        else:
            final_mass = solver.solve(solver.preset("shell", t_end=400)).black_hole_mass
        assert fate == "collapses" and abs(float(mass) - final_mass) <= float(error) < 0.01


def test_the_sample_lesson_loads():
    (step,) = parse_lesson(blocks(ROOT / "docs/lessons.md", "markdown")[0]).steps
    assert read_link(step.settings).complaints == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


def test_the_generated_tables_and_the_links_to_the_glossary_are_current():
    check = subprocess.run([sys.executable, ROOT / "docs/tools/update.py", "--check"], capture_output=True)
    assert check.returncode == 0, check.stderr


def test_a_term_is_linked_once_and_only_in_prose():
    link = runpy.run_path(str(ROOT / "docs/tools/glossary.py"))["with_terms_linked"]
    text = "# Bondi time\n`Bondi time` is no prose. We store Bondi\ntime in the store, and Bondi time again."
    linked = (
        "We store [Bondi\ntime](glossary.md#bondi-time) in the [store](glossary.md#store), and Bondi time"
    )
    assert linked in link(text) and link(link(text)) == link(text)


def test_the_reference_has_every_command():
    verbs = re.search(r"\{(.*?)\}", _parser().format_usage())[1].split(",")
    assert len(verbs) > 10 and set(verbs) <= anchors(ROOT / "docs/commands.md")

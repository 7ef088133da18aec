import io
import re

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.model import problem_warnings

R = np.linspace(0, 10, 41)
U = np.round(0.3 * np.exp(-((R - 5) ** 2)), 6)
ROWS = [f"{r},{u:.6f}" for r, u in zip(R, U, strict=True)]
CLEAN = "\n".join(ROWS)


def savetxt(values, **options):
    file = io.BytesIO()
    np.savetxt(file, values, **options)
    return file.getvalue()


FILES = {
    "savetxt": savetxt(np.column_stack([R, U]), header="r u"),
    "savetxt in rows": savetxt((R, U)),
    "header": f"r,u_tilde\n{CLEAN}\n".encode(),
    "units under the header": ("step,r,u_tilde\n-,km,-\n" + "\n".join(f"7,{row}" for row in ROWS)).encode(),
    "title and comments": f"My pulse, 2nd try\n# made by hand\nr,ũ\n{CLEAN} # the end".encode(),
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "decimal commas": ("r;u\n" + CLEAN.replace(",", ";").replace(".", ",")).encode(),
    "blank rows": CLEAN.replace("\n", "\n\n,\n").encode(),
    "a fence": f"Here are 2 columns:\n\n```csv\nr,u\n{CLEAN}\n```\nThat is all.".encode(),
    "a fence of tildes": f"~~~\n{CLEAN}\n~~~".encode(),
    "half a fence": f"{CLEAN}\n```".encode(),
    "a Markdown table": "\n".join(
        ["| r | u |", "|---|--:|", *(f"| {row.replace(',', ' | ')} |" for row in ROWS)]
    ).encode(),
    "descending": "\n".join(ROWS[::-1]).encode(),
    "swapped by name": "\n".join(["u_tilde,r", *(",".join(row.split(",")[::-1]) for row in ROWS)]).encode(),
    "pandas index": "\n".join([",r,u_tilde", *(f"{n},{row}" for n, row in enumerate(ROWS))]).encode(),
}


@pytest.mark.parametrize("name", FILES)
def test_files_as_people_save_them(name):
    assert solver.read_table(FILES[name]) == solver.Table(R, U)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows of two numbers"),
        ("\n".join(f"{row},1" for row in ROWS).encode(), "3 columns"),
        (CLEAN.replace(".", ",").encode(), "semicolons"),
        (CLEAN.replace(ROWS[9], "2.25,nan").encode(), "line 10"),
        (CLEAN.replace(ROWS[9], "#DIV/0!,0.1").encode(), "line 10.*DIV"),
        (CLEAN.replace(ROWS[9], ROWS[8]).encode(), "line 10.*repeats"),
        ("\n".join(ROWS[10:]).encode(), "must start at r = 0"),
        (2 * f"```\n{CLEAN}\n```\n".encode(), "line 44: a second fenced block"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"0,0\n" * 1_100_000, "larger than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_ambiguous_file_names_the_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        solver.read_table(content)


def test_a_table_evolves_like_its_source_and_scales_with_the_amplitude():
    problem, r = solver.preset(t_end=5), np.linspace(0, 10, 500)
    tabled = problem.replace(table=solver.Table(r, problem.initial_u_tilde(r) * 2), amplitude=0.5)
    assert solver.solve(tabled).mass == pytest.approx(solver.solve(problem).mass, abs=1e-7)


def said_of(problem):
    return [warning.sentence for warning in problem_warnings(problem)]


def bell(r):
    return 0.3 * np.exp(-((r - 5) ** 2))


def columns(header, *values, **options):
    return savetxt(np.column_stack(values), header=header, **options)


EVEN, CENTRES, WHOLE = np.linspace(0, 10, 101), np.arange(-0.15, 10, 0.1), np.linspace(-10, 10, 201)
STRETCHED, LOGARITHMIC = 10 * np.linspace(0, 1, 201) ** 1.3, np.geomspace(1e-3, 10, 400)
LONG = np.linspace(0, 25, 251)
SLOPE = -2 * (EVEN - 5) * bell(EVEN)
LAYOUTS = {
    "x beside r": (
        columns("x r u_tilde", np.linspace(0, 1, 201), STRETCHED, bell(STRETCHED)),
        None,
        "column 2",
    ),
    "ghost cells": (columns("Time = 0", CENTRES, bell(abs(CENTRES))), None, "2 rows at r < 0"),
    "whole axis": (columns("", WHOLE, bell(abs(WHOLE))), None, "100 rows at r < 0"),
    "logarithmic grid": (columns("", LOGARITHMIC, bell(LOGARITHMIC)), None, ""),
    "bare exponents": (re.sub(rb"e(-\d{3})", rb"\1", columns("", LONG, bell(LONG))), None, ""),
    "phi beside Phi": (columns("r phi Phi Pi", EVEN, bell(EVEN), SLOPE, 0 * EVEN), None, "taken to be ũ"),
    "chosen by name": (columns("r phi u", EVEN, 1 / (20 + EVEN), bell(EVEN)), "r,u", "'u' (column 3)"),
    "chosen by number": (columns("", EVEN, bell(EVEN), EVEN, EVEN), (1, 2), "column 2 as the field"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts_of_other_codes(name):
    content, chosen, note = LAYOUTS[name]
    problem = solver.preset(table=solver.read_table(content, chosen), slice="cone", t_end=0, adaptive=True)
    assert solver.solve(problem).mass == pytest.approx(1.1390637, abs=1e-7)
    said = " ".join(said_of(problem))
    assert note in said if note else said == ""


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_a_table_on_any_scale_runs_to_a_scaled_end_time(scale):
    usual, scaled = (solver.preset(table=solver.Table(k * EVEN, bell(EVEN))) for k in (1, scale))
    assert scaled.t_end == pytest.approx(scale * usual.t_end)
    assert solver.solve(scaled).mass == pytest.approx(scale * solver.solve(usual).mass, rel=1e-9)


def test_a_guessed_column_is_named_with_its_rivals():
    (note,) = solver.read_table(LAYOUTS["chosen by name"][0]).notes
    assert "'phi' (column 2) as the field" in note and "could also be 'u'" in note
    assert "slope" in solver.read_table(columns("r Phi Pi", EVEN, SLOPE, 0 * EVEN)).notes[0]
    for chosen, cause in [(None, "argument columns"), ("1,9", "from 1 to 4"), ("2,2", "two different")]:
        with pytest.raises(ValueError, match=cause):
            solver.read_table(LAYOUTS["chosen by number"][0], chosen)


@pytest.mark.parametrize(
    ("r", "form"),
    [(np.linspace(0, 10, 5001), "%.6g"), (np.linspace(0, 10, 3001), "%.6f"), (LOGARITHMIC, "%.5e")],
)
def test_rounding_is_smoothed_and_said_so(r, form):
    table = solver.read_table(columns("", r, bell(r), fmt=form))
    rounded = solver.preset(table=table, adaptive=True, t_end=5)
    final, exact = solver.solve(rounded), solver.solve(rounded.replace(formula="0.3 exp(-(r-5)^2)"))
    assert final.mass == pytest.approx(exact.mass, rel=1e-5) and final.cells < 2 * exact.cells
    assert "smoothed" in said_of(rounded)[0]

import io

import numpy as np
import pytest

import solver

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
    "title and comments": f"My pulse, 2nd try\n# made by hand\nr,ũ\n{CLEAN} # the end".encode(),
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "decimal commas": ("r;u\n" + CLEAN.replace(",", ";").replace(".", ",")).encode(),
    "blank rows": CLEAN.replace("\n", "\n\n,\n").encode(),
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

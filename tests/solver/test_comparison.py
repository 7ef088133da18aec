"""The check of someone's own code, tried on the tutorial's."""

import json
import math
import runpy
from functools import cache

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.model.profiles.table_file import read_history
from tests.support.server import ROOT

FORMULA = "0.1 exp(-((r-6)/1.2)^2)"
PULSE = solver.preset(formula=FORMULA, slice="areal")
CODE = runpy.run_path(str(ROOT / "docs" / "examples" / "polar_code.py"))
evolve = cache(CODE["evolve"])


def outputs(change=lambda r, field: field):
    return [solver.Table(r, change(r, field)) for r, field in map(evolve, (300, 600))]


def test_the_tutorials_code_has_the_order_two_in_any_order_of_its_files(command, tmp_path):
    for cells in (300, 600, 1200):
        np.savetxt(
            tmp_path / f"n{cells}.csv", np.column_stack(evolve(cells)), delimiter=",", header="r,u_tilde"
        )
    flags = f"--formula '{FORMULA}' --slice areal --tau 5 --json"
    code, out, _ = command(f"compare n300.csv n600.csv n1200.csv {flags} --plot errors.svg")
    found = json.loads(out)
    assert code == 0 and found["orders"] == pytest.approx([2, 2], abs=0.05) and found["slip"] is None
    assert "n1200.csv" in (tmp_path / "errors.svg").read_text("utf-8")
    backwards = json.loads(command(f"compare n1200.csv n300.csv {flags}")[1])
    assert backwards["errors"] == found["errors"][::-2] and "order 2.0" in backwards["verdict"]


def test_the_command_gives_a_moment_and_leaves_out_what_is_not_known(command, tmp_path):
    code, out, _ = command(f"moment --formula '{FORMULA}' --slice areal --tau 5 --radii 0.5 1.5,3 --json")
    assert code == 0 and json.loads(out)["u_tilde"] == pytest.approx(
        [0.37688389, 0.16996832, 0.00447717], abs=1e-6
    )
    code, out, err = command("moment --preset shell --tau 3 --radii 1 9 --json --csv moment.csv")
    assert code == 0 and json.loads(out)["lapse"] == [pytest.approx(1), None] and "do not determine" in err
    assert (tmp_path / "moment.csv").read_text().splitlines()[2] == "9.0" + "," * 9


@pytest.mark.parametrize(
    ("slip", "change"),
    [
        ("sign", lambda r, field: -field),
        ("times_r", lambda r, field: r * field),
        ("output_normalisation", lambda r, field: field / math.sqrt(4 * math.pi)),
        (None, lambda r, field: field + 0.1 * np.sin(r)),
    ],
)
def test_a_slip_in_the_output_is_named_only_if_it_fits(slip, change):
    found = solver.compare(PULSE, outputs(change), tau=5)
    assert found.slip == slip and found.verdict.startswith("The errors do not converge.")


def test_a_code_with_another_normalisation_is_told_which():
    found = solver.compare(
        PULSE.replace(formula=f"{FORMULA} sqrt(2)"), outputs(lambda r, field: math.sqrt(2) * field), tau=5
    )
    assert found.slip == "normalisation" and "phi_8pi" in found.verdict


def test_a_code_on_the_far_clock_is_told_so():
    """With the two changes that the tutorial asks for."""
    source, changed = (
        (ROOT / "docs" / "examples" / "polar_code.py").read_text("utf-8"),
        {"__name__": "changed"},
    )
    far = "    lapse_times_a /= lapse_times_a[-1]\n    speed = np.append(lapse_times_a[0],"
    exec(source.replace("    speed = np.append(1,", far), changed)
    found = solver.compare(
        PULSE, [solver.Table(*changed["evolve"](cells)) for cells in (300, 600, 1200)], tau=5
    )
    assert found.slip == "clock"
    scaled = [solver.Table(r, math.sqrt(2) * field) for r, field in map(changed["evolve"], (300, 600))]
    assert (
        solver.compare(PULSE.replace(formula=f"{FORMULA} sqrt(2)"), scaled, tau=5).slip
        == "normalisation_and_clock"
    )


def test_a_history_of_the_central_field_is_read_among_other_columns():
    def history(rows):
        run = solver.Recording(solver.evolve(solver.for_study(PULSE, t_end=12), frames=rows)).history
        wrong = run["u_tilde_center"] + 10 / rows**2 * np.sin(run["tau"])
        columns = np.column_stack([run["t"], run["tau"], run["mass"], wrong]).tolist()
        return "\n".join(["t;tau;M;phi_c", *(";".join(map(str, row)) for row in columns)]).encode()

    found = solver.compare(PULSE, {"coarse": history(50), "fine": history(100)})
    assert found.names == ("coarse", "fine") and found.orders == pytest.approx([2], abs=0.05)
    assert "'tau' (column 2) is read as the time" in " ".join(found.warnings)


def test_a_file_that_cannot_be_read_is_named():
    with pytest.raises(ValueError, match=r"^file 2: table has no rows"):
        solver.compare(PULSE, [outputs()[0], b"nothing here"], tau=5)
    with pytest.raises(ValueError, match="files must be 1 to 8"):
        solver.compare(PULSE, [], tau=5)


def test_a_history_may_have_a_row_of_units_and_a_strange_column_is_named():
    rows = "".join(f"\n{n},{2 * n},{3 * n}" for n in range(8))
    assert read_history(f"tau,mass,phi_c\ns,km,1/km{rows}".encode()).u_tilde[1] == 3
    assert (
        "'mass' (column 2) as the field"
        in read_history(b"tau,mass" + b"".join(b"\n%d,1" % n for n in range(8))).notes[0]
    )


def test_a_profile_on_a_light_cone_is_told_from_one_on_a_moment():
    run = list(solver.evolve(solver.for_study(PULSE, t_end=6), frames=600))
    r, cone = np.linspace(0, 10, 200), min(run, key=lambda each: abs(each.tau - 5))
    assert solver.compare(PULSE, [solver.Table(r, cone.fields(r).u_tilde)], tau=cone.tau).slip == "cone"


def test_a_momentum_of_the_other_sign_is_named():
    moving = PULSE.replace(momentum="0.05 exp(-(r-6)^2)")
    other = solver.moment(moving.replace(momentum="-0.05 exp(-(r-6)^2)"), tau=5)
    assert solver.compare(moving, [solver.Table(other.r, other.field)], tau=5).slip == "momentum_sign"

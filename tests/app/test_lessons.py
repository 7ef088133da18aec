"""Puts every claim of every lesson to the solver."""

import math
import re
from functools import cache, partial
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.app.answers.threshold import ThresholdSearch
from collapse_lab.app.lessons import CLAIM, load_lessons, parse_lesson
from collapse_lab.app.state.links import read_link, step_link
from collapse_lab.app.state.view import DEFAULTS, SHOWN_PLOTS, View
from collapse_lab.solver.runs import first_stable_step
from collapse_lab.solver.studies import film_of, star_family

LESSONS, COMPLAINTS = load_lessons()
STEPS = [pytest.param(step, id=step.title) for lesson in LESSONS.values() for step in lesson.steps]
looked_inside = cache(solver.look_inside)


@cache
def snapshot_of(problem, t):
    return next(solver.evolve(problem, times=[t]))


@cache
def studied(tab, problem):
    study = solver.measure_signal if tab == "far" else partial(solver.follow_echoes, count=6)
    return list(study(solver.for_study(problem)))[-1]


@cache
def searched(study):
    return list(study.results())[-1][0]


def measured(quantity, link, experiment):
    problem = link.problem
    if link.view.get("tab") in ("far", "echoes"):
        return getattr(studied(link.view["tab"], problem), quantity)
    if quantity in ("birth_tau", "singular_tau", "time_left", "horizon_at_last"):
        inside = looked_inside(problem)
        derived = {
            "time_left": inside.singular_tau - inside.birth_tau,
            "horizon_at_last": inside.horizons["horizon_radius"][0],
        }
        return derived.get(quantity) or getattr(inside, quantity)
    if quantity in ("inner_horizon_radius", "inflation_rate"):
        return getattr(looked_inside(problem), quantity)
    if quantity == "heaviest":
        return max(star.mass for star in star_family(problem))
    if quantity == "middle_frequency":
        return solver.trace_sky(problem, time=link.view["t"], angles=[0]).frequency_ratio[0]
    if quantity == "shadow_in_horizons":
        sky, horizon = (
            solver.trace_sky(problem, time=link.view["t"], angles=np.linspace(0.3, 0.5, 201)),
            2 * solver.solve(problem).mass,
        )
        edge = next(
            angle for angle, ratio in zip(sky.angles, sky.frequency_ratio, strict=True) if (ratio or 0) > 0.5
        )
        return problem.radius * math.sin(edge) / math.sqrt(1 - horizon / problem.radius) / horizon
    if link.view.get("tab") == "threshold" and problem.field_mass:
        found = searched(ThresholdSearch.asked(problem, View(**DEFAULTS | link.view)))
        return found.scaling.gamma if quantity == "gamma" else getattr(found, quantity)
    if quantity in ("threshold", "gamma", "delta", "echo_factor"):
        found = experiment(problem)
        delta = found.echoes.delta
        values = {"threshold": found.amplitude, "gamma": found.scaling.gamma, "delta": delta}
        return values.get(quantity, math.exp(delta))
    if quantity.startswith(("order_", "spoiler_")):
        options = {"t": link.view.get("error_time"), "mesh": link.view.get("mesh", "equal")}
        points = solver.converge(problem, degrees=[problem.degree], **options)
        return getattr(list(points)[-1], quantity)
    if quantity == "last_moment_tau":
        return film_of(problem).at(problem.t_end).tau[0]
    if quantity == "step_share":
        return problem.dt / first_stable_step(problem)
    snapshot = snapshot_of(problem, link.view.get("t", problem.t_end))
    values = {"horizon": 2 * snapshot.mass, "outcome": snapshot.fate if snapshot.resolved else "unresolved"}
    values["unknowns"] = snapshot.coefficients.size
    values["charge_ratio"] = snapshot.charge / (snapshot.mass or 1)
    return values[quantity] if quantity in values else getattr(snapshot, quantity)


@pytest.mark.xdist_group("experiments")
@pytest.mark.parametrize("step", STEPS)
@pytest.mark.slow
def test_claims_hold(step, experiment):
    assert read_link(step.settings).complaints == []
    settings = {name: value for name, value in parse_qsl(step.settings) if name != "t"}
    for claimed, check in CLAIM.findall(step.text):
        quantity, _, changes = check.partition("?")
        link = read_link(urlencode(settings | dict(parse_qsl(changes))))
        value = measured(quantity, link, experiment)
        assert link.complaints == []
        if isinstance(value, str):
            assert claimed == value
        elif claimed.startswith("above "):
            assert value > float(claimed.split()[1])
        elif claimed.startswith("below "):
            assert value < float(claimed.split()[1])
        else:
            assert claimed.replace("−", "-") == f"{value:.{len(claimed.partition('.')[2])}f}", check


@pytest.mark.parametrize("step", STEPS)
def test_a_step_guides_asks_and_leaves_no_number_unchecked(step):
    assert "**watch**" in step.text.lower() and step.text.count("**Question:**") == 1
    assert "<summary>Answer</summary>" in step.html and "check:" not in step.html
    prose = re.sub(r"\$\$?[^$]+\$\$?", "", CLAIM.sub("", step.text))
    assert not re.search(r"\d|\b(collapses|disperses|unresolved)\b", prose)


def test_the_first_lesson_has_pictures_and_no_equation():
    html = "".join(step.html for step in next(iter(LESSONS.values())).steps)
    assert "<math" not in html and html.count('src="data:image/') == 2


def test_the_lessons_load():
    assert COMPLAINTS == [] and list(LESSONS) == [
        "wave",
        "plots",
        "fates",
        "horizon",
        "trust",
        "critical",
        "distant",
        "inside",
        "sky",
        "mirror",
        "charge",
        "stars",
        "method",
        "stability",
        "now",
        "lingering",
    ]


def test_a_lecturer_can_add_one_and_is_told_of_a_broken_one(tmp_path):
    (tmp_path / "6-mine.md").write_text(
        "# Mine\r\n## One\r\nSettings: amplitude=0.1\r\nHi", encoding="utf-16"
    )
    (tmp_path / "broken.md").write_text("# Broken\n## One\nno settings")
    lessons, complaints = load_lessons(str(tmp_path))
    assert lessons["mine"].steps[0].settings == "amplitude=0.1"
    assert len(complaints) == 1 and "broken.md" in complaints[0] and "Settings:" in complaints[0]


def test_markup_in_a_lesson_stays_text():
    step = parse_lesson("# T\n## <i>\nSettings: t=0\n<script>x</script> $a<b \\text{<u>}$").steps[0]
    assert "<script>" not in step.html and "<i>" not in step.html and "<mo>&lt;</mo>" in step.html
    assert "<u>" not in step.html


def test_a_lesson_shows_its_tables_and_pictures_and_names_one_that_it_cannot(tmp_path):
    (folder := tmp_path / "lessons").mkdir()
    for path in (folder / "my sketch.png", tmp_path / "private.png"):
        path.write_bytes(b"picture")
    text = (
        "| A | fate |\n|---|---|\n| 1 | hole |\n\n![a](my%20sketch.png) ![b](gone.png) ![c](../private.png)"
    )
    (folder / "mine.md").write_text(f"# Mine\n## One\nSettings: `t=0`\nPlot: the mass.\n\n{text}")
    (step,) = load_lessons(str(folder))[0]["mine"].steps
    assert "<td>hole</td>" in step.html and step.html.count('src="data:image/png;base64,cGljdHVyZQ=="') == 1
    assert "gone.png cannot be shown: No such file" in step.html and "outside the lessons" in step.html
    assert "Plot: the mass." in step.html and step.plot == ""  # prose that only looks like the keyword stays


def test_each_step_on_the_main_view_names_a_plot_that_it_shows():
    for name, lesson in load_lessons()[0].items():
        for number, step in enumerate(lesson.steps, 1):
            view = step_link(name, number).view
            shown = [*SHOWN_PLOTS, *(["compactness", "mass_aspect"] if view["more"] else [])]
            assert step.plot in (shown if view["tab"] == "collapse" else [""]), (name, number)

import csv
import html
import json
import sys
from pathlib import Path

import av
import holoviews as hv
import matplotlib
import numpy as np
import pytest
from matplotlib import font_manager
from PIL import Image

from collapse_lab import solver
from collapse_lab.app.exports import clip, standalone
from collapse_lab.app.plots.titles import drawn_title
from collapse_lab.solver.files import profiles_csv


def test_a_clip_is_h264_and_shows_the_hole_forming(command, tmp_path, monkeypatch):
    monkeypatch.setattr(clip, "RUN_FRAMES", 8)
    for name in ("run.mp4", "run.gif"):
        assert command(f"export --preset pulse --title '$\\frac{{ <b>' {name}")[0] == 0
    with av.open(tmp_path / "run.mp4") as video:
        coding = video.streams.video[0].codec_context
        assert (coding.name, coding.pix_fmt, coding.width, coding.height) == ("h264", "yuv420p", 1280, 720)
        assert (coding.colorspace, coding.color_primaries, coding.color_trc) == (1, 1, 1)  # BT.709
        centres = [frame.to_ndarray(format="rgb24")[396, 297] for frame in video.decode(video=0)]
    assert len(centres) == 21 and centres[-1].max() < 10 < centres[0].max()
    content = (tmp_path / "run.mp4").read_bytes()
    assert content.index(b"moov") < content.index(b"mdat")  # so that it plays while it loads
    with Image.open(tmp_path / "run.gif") as picture:
        assert picture.n_frames > 3


def test_without_av_a_video_names_the_remedy(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    code, _, err = command("export --preset shell run.mp4")
    assert code == 2 and 'pip install ".[video]"' in err


def test_a_clip_of_the_echoes(command, tmp_path, monkeypatch):
    monkeypatch.setattr(clip, "ECHOES", 2)
    monkeypatch.setattr(clip, "_FRAMES_PER_ECHO", 4)
    assert command("export --preset example3 --echoes --tolerance 1e-4 zoom.mp4")[0] == 0
    with av.open(tmp_path / "zoom.mp4") as video:
        warmth = [
            int(np.subtract(*frame.to_ndarray(format="rgb24")[396, 297, ::2].astype(int)))
            for frame in video.decode(video=0)
        ]
    assert min(warmth) < -30 and max(warmth) > 30  # the field takes both signs


@pytest.mark.slow
def test_the_most_runs_still_fit_the_size_limit():
    problem = solver.preset("shell", t_end=30, tolerance=1e-4)
    *_, last = standalone.page(problem, np.linspace(0.001, 0.006, standalone.MOST_RUNS))
    assert len(last.content) < 6e6
    for options, cause in [({"amplitudes": range(25)}, "24 at most"), ({"title": "x" * 121}, "limit is 120")]:
        with pytest.raises(ValueError, match=cause):
            next(standalone.page(problem, **options))


@pytest.mark.slow
def test_the_papers_figures(command, tmp_path, reference, monkeypatch):
    monkeypatch.setattr("collapse_lab.app.exports.paper._REFERENCE_CELLS", 640)
    assert command("figures out/paper")[0] == 0
    folder = tmp_path / "out" / "paper"
    assert [path.read_bytes()[:4] for path in folder.glob("*.pdf")] == [b"%PDF"] * 5

    def rows(name):
        return list(csv.DictReader((folder / name).read_text().splitlines()))

    errors = [float(row["error_u"]) for row in rows("example1-convergence.csv") if row["degree"] == "3"]
    np.testing.assert_allclose(errors, reference["convergence"]["error_u"]["3"], rtol=0.02)
    assert {row["t"] for row in rows("example3-profiles.csv")} == {"0.0", "20.0", "60.0"}
    assert float(rows("example3-mass.csv")[-1]["mass"]) == pytest.approx(3.92172605, abs=1e-6)


def test_the_new_commands_print_their_keys(command, tmp_path):
    run = json.loads(command("run --preset dispersal --open --json --history history.csv")[1])
    assert run["radiated"] > 0.999 and run["signal"] == pytest.approx(8.978811e-4, rel=1e-4)
    assert {"signal", "news", "radiated"} <= set((tmp_path / "history.csv").read_text().split()[0].split(","))
    assert "signal" not in json.loads(command("run --t-end 0 --json")[1])

    signal = json.loads(command("signal --preset dispersal --json")[1])
    measured = ("final_mass", "omega_real", "omega_imag", "tail_exponent")
    assert {*measured, *(f"{name}_uncertainty" for name in measured), "seconds", "warnings"} <= signal.keys()
    assert signal["omega_real"] is None and signal["reason"]

    echoes = json.loads(
        command("echoes --preset example3 --amplitude -1e-3 --count 4 --tolerance 1e-4 --json")[1]
    )
    assert echoes["echoes"] == 4 and echoes["seconds"] > 0 and echoes["warnings"] == []
    assert abs(echoes["delta"] - 3.4454524) < echoes["delta_uncertainty"] < 1e-3
    assert abs(echoes["gamma"] - 0.3739607) < echoes["gamma_uncertainty"] < 1e-3


def test_a_clip_of_the_sky(command, tmp_path, monkeypatch):
    monkeypatch.setattr("collapse_lab.app.exports.sky.SKY_FRAMES", 2)
    assert command("export --preset shell --sky --height 1080 --title '<b>' sky.mp4")[0] == 0
    with av.open(tmp_path / "sky.mp4") as video:
        first, last = (frame.to_ndarray(format="rgb24") for frame in video.decode(video=0))
    assert (
        last.shape == (1080, 1920, 3) and last[400:680, 820:1100].max() < 5 < first[400:680, 820:1100].mean()
    )


@pytest.mark.slow
def test_a_clip_of_the_shape_of_space_ends_in_a_funnel(command, tmp_path, monkeypatch):
    monkeypatch.setattr("collapse_lab.app.exports.shape.SHAPE_FRAMES", 2)
    assert command("export --preset shell --shape --height 480 shape.mp4")[0] == 0
    with av.open(tmp_path / "shape.mp4") as video:
        first, last = (frame.to_ndarray(format="rgb24") for frame in video.decode(video=0))
    below_rim = np.s_[425:445, 410:440, 0]
    assert last.shape == (480, 852, 3) and first[below_rim].mean() < 30 and last[below_rim].mean() > 100


def test_inside_and_sky_print_their_keys(command, tmp_path):
    inside = json.loads(command("inside --preset pulse --taus 1,15 --json --csv horizon.csv")[1])
    assert inside["singular_tau"] == pytest.approx(16.348273, abs=inside["singular_tau_uncertainty"])
    assert (
        inside["horizon_radius"] == [None, pytest.approx(0.8596004, abs=1e-6)] and inside["failure"] is None
    )
    assert (tmp_path / "horizon.csv").read_text().startswith("tau,horizon_radius,event_horizon_radius,")
    code, out, _ = command("inside --preset dispersal --json")
    assert code == 0 and json.loads(out)["birth_tau"] is None and "disperses" in json.loads(out)["failure"]
    sky = json.loads(command("sky --preset shell --time 20 --angles 0.2,0.6 --json")[1])
    assert sky["bending"] == pytest.approx([0.64099, 0.89937], abs=1e-4) and len(sky["frequency_ratio"]) == 2


def test_a_file_that_would_be_too_large_keeps_fewer_frames(monkeypatch):
    problem = solver.preset("shell", t_end=30, tolerance=1e-4)
    *_, whole = standalone.page(problem)
    monkeypatch.setattr(standalone, "MAX_BYTES", len(whole.content) - 1)
    *_, thinned = standalone.page(problem)
    assert 0.6 < len(thinned.content) / len(whole.content) < 0.95
    monkeypatch.setattr(standalone, "MAX_BYTES", 1_000_000)
    with pytest.raises(ValueError, match="limit of 1 MB"):
        list(standalone.page(problem))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (
            "--figure conformal,conformal_curvature --title '$\\x <b>'",
            ["null infinity", "Kretschmann", "$\\x <b>"],
        ),
        ("", ["The collapse", "Space-time", "mass not yet escaped"]),
        ("--figure shape,central_field,cell_error", ["The shape of space", "at the centre", "Radau points"]),
        ("--figure energy", ["% of the initial mass"]),
    ],
)
@pytest.mark.slow
def test_figures_for_print(command, tmp_path, flags, words):
    for name in ("figure.svg", "figure.pdf"):
        assert command(f"export --preset shell --tolerance 1e-4 {flags} {name}")[0] == 0
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    assert all(each in html.unescape((tmp_path / "figure.svg").read_text("utf-8")) for each in words)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("star --t-end 0 --figure stars", "M = 0.6330009"),
        ("charged --tolerance 1e-3 --figure fates_charge", "|Q|/M"),
    ],
)
def test_the_figures_of_other_matter_can_be_printed_too(command, tmp_path, monkeypatch, flags, words):
    monkeypatch.setattr("collapse_lab.app.exports.printing._SIDE", 2)
    assert command(f"export --preset {flags} figure.svg")[0] == 0
    assert words in (tmp_path / "figure.svg").read_text("utf-8")


@pytest.mark.filterwarnings("error:Glyph")
def test_a_title_in_another_script_is_drawn_or_warned_of_once(command, monkeypatch):
    bundled = Path(matplotlib.get_data_path(), "fonts", "ttf", "STIXGeneral.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(bundled)])
    assert drawn_title("γ of \U0001d4d0") == ("γ of \U0001d4d0", str(bundled), None)  # which DejaVu lacks
    code, _, said = command("export --t-end 1 --title 黑洞 --figure g figure.svg")
    assert code == 0 and said.count("No font") == 1 and "黑洞" in said


def test_a_printed_colour_bar_stands_beside_its_diagram():
    sheet = hv.renderer("matplotlib").get_plot(solver.plot(solver.preset("shell"), "conformal")).state
    sheet.draw_without_rendering()
    diagram, bar = (axes.get_window_extent() for axes in sheet.axes)
    assert diagram.x1 < bar.x0 < 1.1 * diagram.x1


def test_a_title_that_is_too_long_is_refused_before_any_font_is_searched(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: pytest.fail("the fonts were searched"))
    with pytest.raises(ValueError, match="the limit is 120"):
        drawn_title("黒" * 121)


def test_an_own_plot_that_is_called_like_a_clock_keeps_its_column():
    last = solver.solve(solver.preset("example1", t_end=0.1))
    radii = last.fields().r
    row = [*csv.DictReader(profiles_csv(last, {"tau": 2 * radii}).splitlines())][-1]
    assert [float(row[name]) for name in ("tau", "tau of the cone", "t")] == [2 * radii[-1], last.tau, last.t]

"""What playback is sent: little, and nothing less than any zoom would show."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from collapse_lab import solver
from collapse_lab.app.answers.main_view import run_of
from collapse_lab.app.answers.messages import Colouring
from collapse_lab.app.answers.packets import deflated, pack
from collapse_lab.app.answers.rounding import rounded
from collapse_lab.app.answers.run import Preview
from collapse_lab.app.plots import curves
from collapse_lab.solver.runs import frame_radii, sample_radii
from tests.support.place import unpack

ANY_CURVE = arrays(np.float32, st.integers(1, 600), elements=st.floats(width=32))


def assert_no_visible_loss(sent, exact):
    """However far one zooms into the line between two points, and on a log scale too."""
    exact = exact.astype(np.float32).astype(float)
    steps = np.abs(np.diff(exact, prepend=exact[0], append=exact[-1]))
    errors = np.abs(sent - exact)
    assert (errors <= np.maximum(steps[1:], steps[:-1]) / 127).all() and (
        errors <= np.abs(exact) / 4000
    ).all()


@pytest.mark.parametrize(
    ("name", "changes"),
    [("example1", {}), ("shell", {"amplitude": 0.0015}), ("shell", {"amplitude": 0.0022335})],
)
def test_every_frame_is_the_solution_but_for_what_cannot_be_seen(name, changes):
    pieces = [*run_of(solver.preset(name, **changes)).deflated_pieces()]
    batches = [batch for piece in pieces for batch in unpack(piece.packet, with_arrays=True)]
    snapshots = pieces[-1].result.snapshots
    ends = np.cumsum([count for batch in batches for count in batch["points"]])[:-1]
    for column in batches[0]["profiles"]:
        frames = np.split(np.concatenate([batch["profiles"][column] for batch in batches]), ends)
        for snapshot, sent in [*zip(snapshots, frames, strict=True)][::7]:
            exact = curves.profiles(snapshot, frame_radii(snapshot))[column]
            if column == "density":
                assert np.abs(sent - exact).max() < 4 / 128 / 3  # of a shade
            else:
                assert_no_visible_loss(sent, exact)
    exact = curves.profiles(snapshots[-1], sample_radii(snapshots[-1]))
    assert all(
        np.array_equal(sent, exact[column]) for column, sent in batches[-1]["last"]["profiles"].items()
    )


@given(ANY_CURVE)
def test_any_curve_is_rounded_within_its_limits(values):
    sent, is_finite = rounded({"own": values}, [0, len(values)])["own"], np.isfinite(values)
    assert np.array_equal(sent[~is_finite], values[~is_finite], equal_nan=True)
    assert (
        np.abs(sent[is_finite].astype(float) - values[is_finite])
        <= np.abs(values[is_finite].astype(float)) / 4000
    ).all()


@given(ANY_CURVE)
def test_packing_loses_no_bit(values):
    packet = deflated(pack(Colouring(values, None)))
    first, second = unpack(packet + packet, with_arrays=True)
    assert first["levels"].tobytes() == second["levels"].tobytes() == values.tobytes()


@pytest.mark.parametrize("name", ["shell", "example1"])
def test_a_move_sends_a_quarter_of_a_megabyte_at_most(name):
    run = run_of(solver.preset(name))
    asked = [run] if run.is_quick else [run, Preview(run.problem, run.frames // 4)]
    assert 50_000 < sum(len(packet) for question in asked for packet in question.packets()) < 250_000


@pytest.mark.parametrize(("amplitude", "push"), [(0.05, 0.03), (0.1, 0.03), (0.4, 0.02), (0.4, -0.02)])
def test_a_stars_preview_has_its_fate(amplitude, push, monkeypatch):
    monkeypatch.setattr("collapse_lab.app.answers.run._PREVIEW_SECONDS", math.inf)  # however slow the machine
    problem = solver.preset("star", t_end=400, amplitude=amplitude, perturbation=push)
    (packet,) = Preview(problem, frames=40).packets()
    (preview,) = unpack(packet, with_arrays=True)
    real = solver.solve(problem)
    assert preview["outcome"]["name"] == real.fate
    last_frame = preview["profiles"]["u_tilde"][-preview["points"][-1] :]
    assert last_frame[0] == pytest.approx(real.u_tilde_center, rel=1e-3)

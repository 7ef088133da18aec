import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from collapse_lab import solver
from collapse_lab.solver.spacetime.light.camera import FOR_NUMBERS, Camera
from collapse_lab.solver.studies.sky import sky_batches

SHELL = solver.preset("shell")


def test_empty_space_neither_bends_nor_shifts():
    sky = solver.trace_sky(SHELL.replace(amplitude=0), time=30, angles=[0, 1e-3, 0.5, 2, math.pi])
    assert sky.bending == pytest.approx([0] * 5, abs=1e-8) and sky.frequency_ratio == pytest.approx(
        [1] * 5, abs=1e-8
    )


@pytest.mark.parametrize("index", range(2))
def test_during_a_collapse_and_a_bounce(reference, index):
    known = reference["sky"]["values"][index]
    problem, t, angles = (
        solver.Problem(**known["problem"], open=True),
        np.array(known["t"], float),
        np.array(known["angle"]),
    )
    camera = Camera(solver.for_study(problem, t_end=t.max()), FOR_NUMBERS)
    assert camera.reaches(t.max())
    bending, ratio = camera.look(t, angles).T
    assert bending == pytest.approx(known["bending"], abs=1e-4)
    assert ratio == pytest.approx(known["frequency_ratio"], rel=3e-4)

    frames = {
        frame.t: frame for batch in sky_batches(problem.replace(t_end=t.max()), t) for frame in batch.frames
    }
    framed = [
        np.interp(angle, frames[time].angles, frames[time].bending)
        for time, angle in zip(t, angles, strict=True)
    ]
    assert framed == pytest.approx(known["bending"], abs=0.01)


def schwarzschild_bending(mass, b, angle):
    impact = b * math.sin(angle) / math.sqrt(1 - 2 * mass / b)

    def radial(u):
        return 1 / impact**2 - u * u * (1 - 2 * mass * u)

    closest = brentq(radial, 0, 1 / (3 * mass), xtol=1e-15)

    def turn_from(u):
        return quad(lambda s: 2 * s / math.sqrt(radial(closest - s * s)), 0, math.sqrt(closest - u))[0]

    return turn_from(0) + math.copysign(turn_from(1 / b), math.cos(angle)) - (math.pi - angle)


def test_long_after_the_collapse_it_is_schwarzschilds_sky():
    mass, angles = 1.0108616, [0.45, 0.7, 1.2, 2.5]
    edge = math.asin(math.sqrt(27 * (1 - mass / 6)) * mass / 12)
    sky = solver.trace_sky(SHELL, time=1500, angles=[0, edge * (1 - 1e-5), edge * (1 + 1e-5), *angles])
    assert sky.bending[:2] == sky.frequency_ratio[:2] == (None, None) and sky.bending[2] > 9
    assert sky.bending[3:] == pytest.approx(
        [schwarzschild_bending(mass, 12, each) for each in angles], abs=1e-5
    )
    assert sky.frequency_ratio[3:] == pytest.approx([(1 - mass / 6) ** -0.5] * 4, rel=2e-4)


def test_the_middle_reddens_as_the_horizon_says():
    early, late = (solver.trace_sky(SHELL, time=t, angles=[0.1]).frequency_ratio[0] for t in (55, 65))
    assert math.log(early / late) == pytest.approx(10 / (4 * 1.01086), rel=0.01)


def test_a_camera_at_the_horizon_says_so():
    sky = solver.trace_sky(solver.preset("example3", radius=7), time=150, angles=[1])
    assert "no camera can stand at b = 7" in sky.failure and sky.bending == (None,)
    with pytest.raises(ValueError, match="angles must be"):
        solver.trace_sky(SHELL, time=1, angles=[30])


@pytest.mark.parametrize("amplitude", [0.0023, 0.003, 0.005])
@pytest.mark.slow
def test_no_light_ever_comes_out_of_the_shadow_again(amplitude):
    problem = SHELL.replace(amplitude=amplitude, t_end=2000)
    mass = solver.solve(problem).mass
    edge = math.asin(math.sqrt(27 * (1 - mass / 6)) * mass / 12)
    for batch in sky_batches(problem, np.geomspace(60 + 40 * mass, 2000, 40)):
        for frame in batch.frames:
            assert frame.frequency_ratio[frame.angles < 0.9 * edge].max() < 0.01, frame.t
            assert frame.frequency_ratio[frame.angles > 1.1 * edge].min() > 0.9, frame.t
    for time in (200, 300, 600):
        sky = solver.trace_sky(problem, time=time, angles=[*np.linspace(0, 0.9 * edge, 12), 1.1 * edge])
        *ratios, beside = sky.frequency_ratio  # None stands for a ray that does not come from the sky
        assert sky.failure is None and beside > 0.9
        assert max(ratio or 0 for ratio in ratios) < 1e-4

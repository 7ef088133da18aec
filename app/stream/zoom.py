"""Steered echoes as frames, each against r/(τ* − τ), in which every echo looks like the last."""

import numpy as np

from solver.common import Array
from solver.studies import Echo

from .packets import Message

REACH = 3.0
X = REACH * np.linspace(0, 1, 150) ** 1.3


def echo_frames(echo: Echo) -> dict[str, Array]:
    """The field is turned to rise at the centre. `phase` is 0 where it passes zero, and 1 an echo later."""
    fields = [
        view.state.fields(np.minimum(X * view.remaining, view.state.mesh.edges[-1])) for view in echo.views
    ]
    field = -echo.sign * np.array([each.u_tilde for each in fields])
    log_time = np.array([view.log_time for view in echo.views])
    rising = slice(int(field[:, 0].argmax()) + 1)
    phase = (log_time - np.interp(0, field[rising, 0], log_time[rising])) / (echo.delta / 2)
    compactness = np.array([each.compactness for each in fields])
    return {"log_time": log_time, "phase": phase, "field": field, "compactness": compactness}


def echo_message(echo: Echo, family: str) -> Message:
    frames = echo_frames(echo)
    pictures = {name: frames[name].astype(np.float32) for name in ("field", "compactness")}
    return {
        "kind": "echo",
        "family": family,
        "x": X,
        "sign": -echo.sign,
        "delta": echo.delta,
        **frames,
        **pictures,
    }

"""Steered echoes as frames, each against r/(τ* − τ), in which every echo looks like the last."""

import numpy as np

from solver.studies import Echo

from ..plots.zoom import X, echo_frames
from .packets import Message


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

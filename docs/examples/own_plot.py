"""A plot of your own: panel serve docs/examples/own_plot.py"""

from typing import Any

import panel as pn

from collapse_lab import Lab, Snapshot


def clock_rate(snapshot: Snapshot, fields: Any) -> dict[str, Any]:
    """How fast a clock at rest ticks, and how fast it would around a black hole of the whole mass."""
    vacuum = (1 - 2 * snapshot.mass / fields.r).clip(0)
    return {"here": (fields.g * fields.g_tilde) ** 0.5, "Schwarzschild": vacuum**0.5}


pn.extension()
Lab(plots=[clock_rate], show=["disc", "clock_rate", "transport", "amplitude"]).servable()

"""Panel's own widgets around the lab: panel serve docs/examples/own_slider.py"""

import panel as pn

from collapse_lab import Lab, Recording

pn.extension()
lab = Lab(preset="shell", show=["disc", "history"])


def verdict(run: Recording | None) -> str:
    return "…" if run is None else f"M = {run.snapshots[-1].mass:.5f}"


pn.Column(
    pn.widgets.FloatSlider.from_param(lab.param.amplitude, format="0.00000"),
    lab,
    pn.bind(verdict, lab.param.recording),
    sizing_mode="stretch_width",
).servable()

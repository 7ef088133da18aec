"""The same shell just below and just above the threshold: panel serve docs/examples/side_by_side.py"""

import panel as pn

from collapse_lab import Lab

pn.extension()
parts = ["disc", "transport", "status", "amplitude"]
pn.Row(
    *(Lab(amplitude=each, show=parts) for each in (0.0021, 0.0024)), sizing_mode="stretch_width"
).servable()

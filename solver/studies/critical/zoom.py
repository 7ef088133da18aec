"""An echo against x = r/(τ* − τ), in which every one looks like the last."""

import numpy as np

from ...common.arrays import Array
from .steering import Echo


def echo_frames(echo: Echo, x: Array) -> dict[str, Array]:
    """Return an echo's profiles at `x`, with the field's sign chosen so that it rises at the centre.

    The `phase` is 0 where that field passes zero, and 1 an echo later.
    """
    fields = [
        view.state.fields(np.minimum(x * view.remaining, view.state.mesh.edges[-1])) for view in echo.views
    ]
    field = -echo.sign * np.array([each.u_tilde for each in fields])
    log_time = np.array([view.log_time for view in echo.views])
    rising = slice(int(field[:, 0].argmax()) + 1)
    phase = (log_time - np.interp(0, field[rising, 0], log_time[rising])) / (echo.delta / 2)
    compactness = np.array([each.compactness for each in fields])
    return {"log_time": log_time, "phase": phase, "field": field, "compactness": compactness}

"""What reaches infinity: the signal on three kinds of axes, the Bondi mass, and where the energy went."""

from functools import partial

import numpy as np

from collapse_lab.solver.common import Array
from collapse_lab.solver.model import FIELD_FACTORS
from collapse_lab.solver.studies import Signal

from . import look
from .figure import Columns, Drawing, Figure, Layer, Range, covering

_STAGES = {"burst": look.ORANGE, "ringdown": look.GREEN, "tail": look.PURPLE}
_SHADES = {name: look.shade(colour, 0.16, label=name) for name, colour in _STAGES.items()}
_LAYERS = {
    **_SHADES,
    "signal": look.line(look.BLUE, tooltips=(("t", "@x{%.5g}"), ("c", "@y{%.5g}"))),
    "ringdown fit": look.line(look.VERMILLION, 2, "dashed", label="fit"),
    "tail fit": look.line(look.VERMILLION, 2, "dashed"),
}


def _figure(name: str, title: str, subtitle: str, log: str, help_text: str) -> Figure:
    help_text = f"The field far away is c/r, plus a constant. {help_text}"
    return Figure(name, title, subtitle, help_text, ("t", "|c|" if log else "c"), _LAYERS, log)


_RINGING = "A ringing hole draws equal arches that fall along a straight line. The fit includes the tail."
_TAIL = "Last comes what curved space has scattered back, which falls as a power of t."
SIGNALS = {
    "": _figure("signal", "Signal", "at infinity", "", "First comes the burst: what missed the hole."),
    "y": _figure("signal_log", "Ringdown", "log axis", "y", _RINGING),
    "xy": _figure("signal_log_log", "Tail", "log-log axes", "xy", _TAIL),
}
BONDI_MASS = Figure(
    "bondi_mass",
    "Bondi mass",
    "it only falls",
    "The mass that a distant observer weighs. It falls at the rate (dc/dt)².",
    ("t", "M"),
    {
        **_SHADES,
        "mass": look.line(look.BLUE, tooltips=(("t", "@x{%.5g}"), ("M", "@y{%.8g}"))),
        "charge": look.line(look.VERMILLION, label="|Q|", tooltips=(("t", "@x{%.5g}"), ("|Q|", "@y{%.8g}"))),
    },
)
_SHARES = {"black hole": "#39424e", **_STAGES}
ENERGY = Figure(
    "energy",
    "Energy",
    "where it went",
    "Shares of the initial mass: what the hole kept, and what left in each stage of the signal.",
    ("% of the initial mass", ""),
    {
        **{name: Layer("Rectangles", {"color": colour, "line_width": 0}) for name, colour in _SHARES.items()},
        "names": look.words(),
    },
    fixed_ticks="y",
)


def _stages(result: Signal) -> dict[str, Range]:
    t = result.recording.history["t"]
    starts = {"burst": 0.0}
    if result.ringdown:
        starts["ringdown"] = result.ringdown.start
    if result.final_mass is not None:
        starts["tail"] = result.quiet_from
    ends = [*list(starts.values())[1:], float(t[-1])]
    return {name: (start, end) for (name, start), end in zip(starts.items(), ends, strict=True)}


def _box(*sides: float) -> Columns:
    return dict(zip(("left", "bottom", "right", "top"), np.array(sides)[:, None], strict=True))


def _shaded(result: Signal, x: Range, y: Range | None) -> dict[str, Columns]:
    if y is None or result.final_mass is None:
        return {}
    return {name: _box(max(start, x[0]), y[0], end, y[1]) for name, (start, end) in _stages(result).items()}


def _early(result: Signal, reach: float) -> Range:
    end = float(result.recording.history["t"][-1])
    return 0.0, min(reach * result.quiet_from or end, end) or 1.0


def draw_signal(result: Signal, log: str) -> Drawing:
    """Draw the signal with its fits. `log` names the axes that are logarithmic."""
    if not result.recording.snapshots:
        return Drawing()
    t, signal = result.recording.history["t"], result.recording.history["signal"]
    unit = FIELD_FACTORS[result.recording.problem.field]
    x = (float(t[-1]) / 400 or 1, float(t[-1]) or 2) if "x" in log else _early(result, 1.6 if log else 1.1)

    def curve(times: Array, values: Array) -> Columns:
        shown = (times > 0) & (values != 0) if log else slice(None)
        return {"x": times[shown], "y": (np.abs(values) if log else values)[shown] / unit}

    layers = {"signal": curve(t, signal)}
    for name, fit in (("ringdown fit", result.ringdown), ("tail fit", result.tail)):
        layers |= {name: curve(fit.t, fit.fitted)} if fit else {}
    visible = layers["signal"]["y"][(layers["signal"]["x"] >= x[0]) & (layers["signal"]["x"] <= x[1])]
    # The first moments, and the zeros, would stretch a log axis without end.
    y = covering(np.maximum(visible, visible[-1:] / 30) if log and len(visible) else visible, log=bool(log))
    symbol = "|c|" if log else result.recording.problem.matter.values.symbol("c")
    return Drawing(_shaded(result, x, y) | layers, x, y, labels={"y": symbol})


def draw_bondi_mass(result: Signal) -> Drawing:
    """Draw the mass, and any charge, that has not yet reached infinity."""
    if not result.recording.snapshots:
        return Drawing()
    t = result.recording.history["t"]
    curves = {
        name: np.abs(result.recording.history[name]) for name in result.recording.problem.matter.conserved
    }
    x, y = _early(result, 1.1), covering(*curves.values())
    return Drawing(_shaded(result, x, y) | {name: {"x": t, "y": each} for name, each in curves.items()}, x, y)


def draw_energy(result: Signal) -> Drawing:
    """Draw the shares of the initial mass that went into the hole and into each part of the signal."""
    if result.final_mass is None or not (initial := result.recording.history["mass"][0]):
        return Drawing()
    t, news = result.recording.history["t"], result.recording.history["news"]
    # From the news, since the late shares are below the rounding of the mass itself.
    shares = {"black hole": result.final_mass} | {
        name: float(np.trapezoid((news**2)[(start <= t) & (t <= end)], t[(start <= t) & (t <= end)]))
        for name, (start, end) in _stages(result).items()
    }
    percent = {name: 100 * share / initial for name, share in shares.items()}
    rows = -np.arange(len(percent), dtype=float)
    layers = {name: _box(0, -i - 0.4, max(share, 0.4), -i) for i, (name, share) in enumerate(percent.items())}
    names = [f"{name}: {share:.4g}%" for name, share in percent.items()]
    layers["names"] = {"x": 0 * rows + 1, "y": rows + 0.22, "text": names}
    return Drawing(layers, (0, 100), (rows[-1] - 0.6, 0.55), ticks={"y": []})


DRAWERS = {figure: partial(draw_signal, log=log) for log, figure in SIGNALS.items()}
DRAWERS |= {BONDI_MASS: partial(draw_bondi_mass), ENERGY: partial(draw_energy)}

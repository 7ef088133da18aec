"""The ranges of the sliders, which follow the problem's own scale. Typed values may go further."""

import math
from decimal import Decimal

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.model import FIELD_FACTORS, SETTINGS, Span, named_potential

SLIDERS: dict[str, Span] = {name: setting.slider for name, setting in SETTINGS.items() if setting.slider}
FAMILY_SLIDERS: dict[str, dict[str, Span]] = {
    "tanh": {"amplitude": (0, 1.5, 0.005), "steepness": (0.1, 6, 0.02)},
    "gaussian": {"amplitude": (0, 0.012, 0.00002), "steepness": (0.2, 3, 0.01)},
}
_STARS: Span = (0.02, 0.6, 0.005)
_STARS_WITH_POTENTIAL: Span = (0.01, 1, 0.005)  # which can have a second stable branch


def _scaled(span: Span, factor: float) -> Span:
    if factor == 1:
        return span  # whole numbers stay whole
    low, high, step = (float(f"{value * factor:.3g}") for value in span)
    return low, high, step


def _around(value: float) -> Span:
    reach = 2.5 * abs(value or 1)
    return 0, float(f"{reach:.2g}"), 10.0 ** math.floor(math.log10(reach) - 2)


def spans_for(problem: Problem) -> dict[str, Span]:
    """Return each slider's ends and its step, on the scale of a problem."""
    low, high, _ = SLIDERS["radius"]
    usual = preset(profile=problem.profile).radius if problem.profile in FAMILY_SLIDERS else 10
    unit = 1.0 if low <= problem.radius <= high else float(f"{problem.radius / usual:.0e}")
    spans = SLIDERS | FAMILY_SLIDERS.get(problem.profile, FAMILY_SLIDERS["tanh"])
    spans = {name: _scaled(span, unit ** SETTINGS[name].length_power) for name, span in spans.items()}
    strength = unit ** (-2 if problem.profile == "gaussian" else 0) / FIELD_FACTORS[problem.field]
    own = _scaled(spans["amplitude"], float(f"{strength:.0e}"))
    _, high, step = own if problem.profile in FAMILY_SLIDERS else _around(problem.amplitude)
    spans["amplitude"] = (-high, 0, step) if problem.amplitude < 0 else (0, high, step)
    if problem.profile == "star":
        spans["amplitude"] = _scaled(
            _STARS_WITH_POTENTIAL if problem.potential else _STARS, 1 / FIELD_FACTORS[problem.field]
        )
    if named := named_potential(problem.potential):
        spans["coupling"] = named.couplings
    elif problem.potential:
        low, high, step = _around(problem.coupling)
        spans["coupling"] = (-high if problem.coupling < 0 else low, high, step)
    if problem.mirror or problem.matter.is_slow_to_settle:
        spans["t_end"] = _scaled(spans["t_end"], 5)
    spans["center"] = (-problem.radius if problem.center < 0 else 0, problem.radius, spans["radius"][2] / 10)
    return spans


def steady_spans(spans: dict[str, Span], before: Problem | None, now: Problem) -> dict[str, Span]:
    """Keep the `spans` while they fit, since a slider must not rescale under the hand that moves it."""
    kind = ("profile", "formula", "table", "field", "mirror", "potential")
    if before is None or any(getattr(before, name) != getattr(now, name) for name in kind):
        return spans_for(now)
    fresh = spans_for(now)
    if not spans["radius"][0] <= now.radius <= spans["radius"][1]:
        return fresh
    fits = spans["amplitude"][0] <= now.amplitude <= spans["amplitude"][1]
    return spans | {name: fresh[name] for name in ("center", *["amplitude"] * (not fits))}


def positions(span: Span, near: float) -> list[float]:
    """Return the values at which a slider stops, with the digits that a browser sends, the nearest first."""
    low, high, step = span
    count = int((high - low) / step + 1e-9) + 1
    stops = (float(Decimal(str(low)) + n * Decimal(str(step))) for n in range(count))
    return sorted(stops, key=lambda stop: abs(stop - near))

"""Whether a user's profile can be evolved at all."""

import numpy as np

from . import Profile, span_of

SAMPLES = 20_000
MAX_FIELD = 1e6
MAX_RISE = 1e9  # the slope times the radius


def check_profile(name: str, profile: Profile, radius: float) -> None:
    """Refuse data that are not finite on [0, b], or that jump between two of the sample points."""
    r = np.linspace(0, radius, SAMPLES + 1)
    value, slope = profile(r)
    for quantity, samples, largest in (
        ("ũ₀", value, MAX_FIELD),
        ("the slope of ũ₀", slope, MAX_RISE / radius),
    ):
        if (bad := ~np.isfinite(samples)).any():
            raise ValueError(f"{name}: {quantity} is not finite at r = {r[bad.argmax()]:g}")
        if (bad := np.abs(samples) > largest).any():
            raise ValueError(f"{name}: {quantity} exceeds {largest:g} at r = {r[bad.argmax()]:g}")
    # The scheme evolves the derivative, so it would not notice a jump or a pole that the slopes miss.
    unexplained = np.abs(np.diff(value) - r[1] * (slope[:-1] + slope[1:]) / 2)
    if unexplained.max() > 1e-2 * span_of(value) + 1e-12 * np.abs(value).max():
        raise ValueError(
            f"{name}: ũ₀ jumps, is not finite or varies too fast near r = {r[unexplained.argmax()]:g}"
        )

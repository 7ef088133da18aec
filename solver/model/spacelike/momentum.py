"""What the setting `momentum` says of the field's motion on a slice."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ..extent import FAR_RADII
from ..profiles import Profile, span_of

INGOING = "ingoing"
# A table's column, whatever its name: as it stands, negated, or divided by a = 1/√(1 − 2m/r).
_COLUMN = re.compile(r"\s*([-+−]?)\s*(?:pi|Π)\s*(/\s*a)?\s*", re.I)
_VANISHES = 1e-3  # of the field's range


class Momentum(NamedTuple):
    """How fast the field changes on a slice, as a function of the radius."""

    values: Callable[[Array], Array]  # in ũ's convention
    has_lapse: bool = False  # whether they are n·∇ũ over √(1 − 2m/r), and not n·∇ũ itself
    reading: str = ""  # what it was taken for, if that could be in doubt


AT_REST = Momentum(np.zeros_like)


def is_ingoing(text: str | None) -> bool:
    """Return whether the setting asks for a wave that moves purely inwards."""
    return (text or "").strip().lower() == INGOING


def names_column(text: str | None) -> bool:
    """Return whether the setting stands for a table's column, as Pi or -Pi/a does."""
    return bool(_COLUMN.fullmatch(text or ""))


def is_formula(text: str | None) -> bool:
    """Return whether the setting is a formula, and not one of the special words."""
    return text is not None and not (is_ingoing(text) or names_column(text))


def of_column(text: str | None, column: Callable[[Array], Array]) -> Momentum:
    """Return a table's column as a momentum, with the sign and the factor that the setting gives it."""
    sign, has_lapse = (found[1], bool(found[2])) if (found := _COLUMN.fullmatch(text or "")) else ("", False)
    factor = -1 if sign in ("-", "−") else 1
    meaning = (
        f"{'−' * (factor < 0)}{'a ' * has_lapse}n·∇ of the field{', with a² = 1/(1 − 2m/r)' * has_lapse}"
    )
    return Momentum(lambda r: factor * column(r), has_lapse, f"The table's momentum is read as {meaning}")


def ingoing(field: Profile, radius: float) -> Momentum:
    """Return the momentum with which r ũ would move inwards unchanged in flat space.

    A step cannot do that with a finite mass, so it gets Π = ∂φ/∂r instead.
    """
    r = radius * np.append(np.linspace(0, 1, 2000), np.geomspace(1, FAR_RADII, 2000))
    value, slope = field(r)
    far = value[-1] + r[-1] * slope[-1]
    if abs(left := value[0] - far) > _VANISHES * span_of(value):
        reading = "The field differs between the centre and infinity, so ingoing is taken as Π = ∂φ/∂r"
        return Momentum(lambda r: field(r)[1], True, reading)

    def values(r: Array) -> Array:
        value, slope = field(r)
        excess = value - far - left * np.exp(-((10 * r / radius) ** 2))
        return slope + np.divide(excess, r, out=slope.copy(), where=r > 0)

    return Momentum(values, True, "Ingoing is taken as Π = ∂φ/∂r + φ/r")

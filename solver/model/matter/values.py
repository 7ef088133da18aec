"""The values of the field: real, as in the paper, or complex."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from typing_extensions import override

from ...common.arrays import Array
from ..warnings import Remedy


@dataclass(frozen=True)
class RealValues:
    """The field is one real number at each point."""

    dtype: ClassVar[type] = float

    @property
    def wave_number(self) -> float:
        """The radians by which the initial phase turns in a unit of r, which a mesh must resolve."""
        return 0.0

    def twisted(self, r: Array, value: Array, slope: Array) -> tuple[Array, Array]:
        """Return the initial field and its slope, from those of the profile."""
        return value, slope

    def shown(self, field: Any) -> Any:
        """Return the one real number that stands for the field in plots and summaries."""
        return np.real(field)

    def rate_of_shown(self, field: Array, rate: Array) -> Array:
        """Return how fast that number changes, if the field changes at this rate."""
        return np.real(rate)

    def symbol(self, field_symbol: str) -> str:
        """Return the name of what `shown` gives."""
        return field_symbol

    def curves(self, field: Array) -> dict[str, Array]:
        """Return all the real curves that a plot of the field shows, by their labels."""
        return {"": self.shown(field)}

    def columns(self, name: str, field: Array) -> dict[str, Array]:
        """Return the field as the real columns of a table."""
        return {name: self.shown(field)}

    def stored_parts(self, name: str, field: Array) -> dict[str, Array]:
        """Return the field as the real arrays of a saved run."""
        return {name: np.real(field)}

    def from_stored_parts(self, name: str, read: Callable[[str], Array]) -> Array:
        """Undo `stored_parts`, with a function that reads an array by its name."""
        return read(name)

    def joined(self, components: Any, turn: float = 0.0) -> Any:
        """Return the field from the kernels' real components, whose phase is ahead by `turn`."""
        return components[0]

    def turned(self, field: Any, turn: float) -> Any:
        """Return the field with its phase advanced by `turn`. A real field has no phase."""
        return field

    def objection_to(self, study: str) -> str | None:
        """Return why a study means nothing for such a field, or None."""
        return None

    def simplifications(self) -> tuple[Remedy, ...]:
        """Return the changes that would make the field real."""
        return ()


@dataclass(frozen=True)
class ComplexValues(RealValues):
    """The field has a phase too. The profile is multiplied by exp(−iκr), where κ is the `twist`."""

    twist: float

    dtype = complex

    @property
    def wave_number(self) -> float:
        return abs(self.twist)

    @override
    def twisted(self, r: Array, value: Array, slope: Array) -> tuple[Array, Array]:
        if not self.twist:
            return np.asarray(value, complex), np.asarray(slope, complex)
        phase = np.exp(-1j * self.twist * r)
        return value * phase, (slope - 1j * self.twist * value) * phase

    @override
    def shown(self, field: Any) -> Any:
        return np.abs(field)

    @override
    def rate_of_shown(self, field: Array, rate: Array) -> Array:
        return np.real(rate * np.exp(-1j * np.angle(field)))

    @override
    def symbol(self, field_symbol: str) -> str:
        return f"|{field_symbol}|"

    @override
    def curves(self, field: Array) -> dict[str, Array]:
        return super().curves(field) | {"Re": field.real, "Im": field.imag}

    @override
    def columns(self, name: str, field: Array) -> dict[str, Array]:
        return super().columns(name, field) | {f"{name}_real": field.real, f"{name}_imag": field.imag}

    @override
    def stored_parts(self, name: str, field: Array) -> dict[str, Array]:
        return super().stored_parts(name, field) | {f"{name}_imag": np.imag(field)}

    @override
    def from_stored_parts(self, name: str, read: Callable[[str], Array]) -> Array:
        return read(name) + 1j * read(f"{name}_imag")

    @override
    def joined(self, components: Any, turn: float = 0.0) -> Any:
        return self.turned(components[0] + 1j * components[1], -turn)

    @override
    def turned(self, field: Any, turn: float) -> Any:
        return field * np.exp(1j * turn)

    @override
    def objection_to(self, study: str) -> str | None:
        if study == "echoes":
            return "Steering follows one real field, and a twisted one has two. Its echoes are the same."
        return None

    @override
    def simplifications(self) -> tuple[Remedy, ...]:
        return (Remedy("twist", 0),) if self.twist else ()

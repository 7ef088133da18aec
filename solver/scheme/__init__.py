"""The HDG method: the basis, the state on a cone, the stepper and the compiled kernels."""

from .fields import Fields

__all__ = ["Fields"]

"""What every layer needs, and that knows no physics."""

from .arrays import Array
from .cores import usable_cores
from .slices import run_slice, supervised
from .text import Lines, measured, number
from .typed_numbers import split_list

__all__ = ["Array", "Lines", "measured", "number", "run_slice", "split_list", "supervised", "usable_cores"]

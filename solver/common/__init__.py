"""What every layer needs, and that knows no physics."""

from solver.common.arrays import Array
from solver.common.cores import usable_cores
from solver.common.slices import run_slice, supervised
from solver.common.text import Lines, measured, number
from solver.common.typed_numbers import split_list

__all__ = ["Array", "Lines", "measured", "number", "run_slice", "split_list", "supervised", "usable_cores"]

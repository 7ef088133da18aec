"""What every layer needs, and that knows no physics."""

from .arrays import Array
from .chunks import run_chunk, supervised
from .cores import usable_cores
from .documented import Documented
from .text import Lines, measured, number, table_of
from .typed_numbers import split_list

__all__ = [
    "Array",
    "Documented",
    "Lines",
    "measured",
    "number",
    "run_chunk",
    "split_list",
    "supervised",
    "table_of",
    "usable_cores",
]

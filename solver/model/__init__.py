"""What to solve: the problem, its limits, its presets, its profiles and its boundaries."""

from .boundaries.driven import inflow_from_text
from .descriptions import (
    FIELD_CONVENTIONS,
    FIELD_SYMBOLS,
    describe_data,
    describe_mesh,
    field_symbol,
)
from .limits import ANY, LIMITS, MAX_DEGREE, Limit
from .presets import PRESETS, preset_name
from .problem import FIELD_FACTORS, OPEN_SPACE, PROFILES
from .profiles.families import FAMILIES
from .profiles.table import MAX_ROWS
from .profiles.table_file import MAX_TABLE_BYTES
from .spacelike.momentum import SLICES, is_formula
from .warnings import Concern, LabWarning, Refusal, Remedy

__all__ = [
    "ANY",
    "FAMILIES",
    "FIELD_CONVENTIONS",
    "FIELD_FACTORS",
    "FIELD_SYMBOLS",
    "LIMITS",
    "MAX_DEGREE",
    "MAX_ROWS",
    "MAX_TABLE_BYTES",
    "OPEN_SPACE",
    "PRESETS",
    "PROFILES",
    "SLICES",
    "Concern",
    "LabWarning",
    "Limit",
    "Refusal",
    "Remedy",
    "describe_data",
    "describe_mesh",
    "field_symbol",
    "inflow_from_text",
    "is_formula",
    "preset_name",
]

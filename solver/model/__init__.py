"""What to solve: the problem and its parts, its settings, its presets, and what to say of it."""

from . import geometry
from .assumptions import problem_warnings
from .conventions import FIELD_FACTORS, FIELD_SYMBOLS
from .descriptions import describe_data, describe_matter, describe_mesh, field_symbol
from .initial_data import OWN_DATA
from .limits import ANY, MAX_DEGREE, Limit
from .matter.typed_potential import NAMED_POTENTIALS, named_potential
from .physical_units import ELECTRONVOLT_KILOMETRES, PHYSICAL_SCALES, PhysicalUnits
from .presets import PRESETS, changed_preset, preset_name, starting_values
from .problem import OPEN_SPACE, Change
from .profiles.families import FAMILIES
from .profiles.table import MAX_ROWS
from .profiles.table_file import MAX_TABLE_BYTES
from .python_warnings import show_warnings
from .refusals import Refusal, remedies_tried_by
from .settings import LIMITS, PROFILES, SETTINGS, Part, Setting, Span, names_in, values_of
from .spacelike.momentum import is_formula
from .terms import Terms, capitalised, listed
from .value_types import Choice, Inflow, Numbers, Switch, Tabulated, Text
from .warnings import OWN_CHOICE, Adjustment, Concern, Importance, LabWarning, Remedy

__all__ = [
    "ANY",
    "ELECTRONVOLT_KILOMETRES",
    "FAMILIES",
    "FIELD_FACTORS",
    "FIELD_SYMBOLS",
    "LIMITS",
    "MAX_DEGREE",
    "MAX_ROWS",
    "MAX_TABLE_BYTES",
    "NAMED_POTENTIALS",
    "OPEN_SPACE",
    "OWN_CHOICE",
    "OWN_DATA",
    "PHYSICAL_SCALES",
    "PRESETS",
    "PROFILES",
    "SETTINGS",
    "Adjustment",
    "Change",
    "Choice",
    "Concern",
    "Importance",
    "Inflow",
    "LabWarning",
    "Limit",
    "Numbers",
    "Part",
    "PhysicalUnits",
    "Refusal",
    "Remedy",
    "Setting",
    "Span",
    "Switch",
    "Tabulated",
    "Terms",
    "Text",
    "capitalised",
    "changed_preset",
    "describe_data",
    "describe_matter",
    "describe_mesh",
    "field_symbol",
    "geometry",
    "is_formula",
    "listed",
    "named_potential",
    "names_in",
    "preset_name",
    "problem_warnings",
    "remedies_tried_by",
    "show_warnings",
    "starting_values",
    "values_of",
]

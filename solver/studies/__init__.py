"""The studies, each of which answers one question with many runs."""

from .boundary_effect import (
    boundary_effect_on_map,
    boundary_effect_on_mass,
    boundary_effect_on_run,
    boundary_effect_on_threshold,
)
from .cluster import executor_for
from .critical.findings import Threshold
from .critical.search import check_has_threshold, checked_bracket
from .critical.steering import COUNT, DEFAULT_COUNT, Echo, Steering, follow_echoes
from .critical.threshold import (
    DEFAULT_DIGITS,
    DIGITS,
    bracket,
    find_threshold,
)
from .critical.zoom import echo_frames
from .grid import (
    DEFAULT_GRID_SIDE,
    GRID_SIDE,
    USUAL_PAIR,
    SweepPoint,
    check_grid,
    checked_pair,
    default_ranges,
    grid_axes,
    grid_axis,
    sweep,
    trapped_warnings,
    widest_point,
)
from .inside import Inside, compared, finer_continuation, for_continuation, look_inside
from .method.cells import Cells, cells_of, radau_points
from .method.convergence import (
    CELLS,
    DEFAULT_REFERENCE_CELLS,
    DEFAULT_TIME,
    DEGREES,
    MESHES,
    REFERENCE_DEGREE,
    ConvergencePoint,
    converge,
    notes_on,
    spoilers_in,
)
from .method.cost import ADAPTIVE_DEGREES, UNIFORM_CELLS, Cost, measure_costs
from .method.errors import ORDERS, PAPERS_QUANTITIES, l2_distances, standing_of
from .method.reference import Reference, reference_for
from .moments.comparison import MOST_FILES, Comparison, compare
from .moments.film import Film, film_of
from .moments.moment import PROFILES, Moment, moment
from .signal.measurement import Signal, check_has_signal, measure_signal
from .sky import USUAL_SKY_FRAMES, Sky, SkyBatch, SkyFrame, sky_batches, sky_warnings, trace_sky
from .sky_picture import OPTICS, USUAL_GAZE, Lens, sky_at
from .stars import Equilibrium, family_warnings, jumps_in, own_equilibrium, star_family
from .trial import Trial, family_of, for_open_study, opening_warnings, with_meant_boundary
from .variation import VARIABLE, symbol_of, value_of, variable_named

__all__ = [
    "ADAPTIVE_DEGREES",
    "CELLS",
    "COUNT",
    "DEFAULT_COUNT",
    "DEFAULT_DIGITS",
    "DEFAULT_GRID_SIDE",
    "DEFAULT_REFERENCE_CELLS",
    "DEFAULT_TIME",
    "DEGREES",
    "DIGITS",
    "GRID_SIDE",
    "MESHES",
    "MOST_FILES",
    "OPTICS",
    "ORDERS",
    "PAPERS_QUANTITIES",
    "PROFILES",
    "REFERENCE_DEGREE",
    "UNIFORM_CELLS",
    "USUAL_GAZE",
    "USUAL_PAIR",
    "USUAL_SKY_FRAMES",
    "VARIABLE",
    "Cells",
    "Comparison",
    "ConvergencePoint",
    "Cost",
    "Echo",
    "Equilibrium",
    "Film",
    "Inside",
    "Lens",
    "Moment",
    "Reference",
    "Signal",
    "Sky",
    "SkyBatch",
    "SkyFrame",
    "Steering",
    "SweepPoint",
    "Threshold",
    "Trial",
    "boundary_effect_on_map",
    "boundary_effect_on_mass",
    "boundary_effect_on_run",
    "boundary_effect_on_threshold",
    "bracket",
    "cells_of",
    "check_grid",
    "check_has_signal",
    "check_has_threshold",
    "checked_bracket",
    "checked_pair",
    "compare",
    "compared",
    "converge",
    "default_ranges",
    "echo_frames",
    "executor_for",
    "family_of",
    "family_warnings",
    "film_of",
    "find_threshold",
    "finer_continuation",
    "follow_echoes",
    "for_continuation",
    "for_open_study",
    "grid_axes",
    "grid_axis",
    "jumps_in",
    "l2_distances",
    "look_inside",
    "measure_costs",
    "measure_signal",
    "moment",
    "notes_on",
    "opening_warnings",
    "own_equilibrium",
    "radau_points",
    "reference_for",
    "sky_at",
    "sky_batches",
    "sky_warnings",
    "spoilers_in",
    "standing_of",
    "star_family",
    "sweep",
    "symbol_of",
    "trace_sky",
    "trapped_warnings",
    "value_of",
    "variable_named",
    "widest_point",
    "with_meant_boundary",
]

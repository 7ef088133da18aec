"""The studies, each of which answers one question with many runs."""

from .boundary_effect import (
    boundary_effect_on_map,
    boundary_effect_on_mass,
    boundary_effect_on_run,
    boundary_effect_on_threshold,
)
from .cluster import executor_for
from .convergence import (
    CELLS,
    DEFAULT_REFERENCE_CELLS,
    DEFAULT_TIME,
    DEGREES,
    REFERENCE_DEGREE,
    ConvergencePoint,
    converge,
    spoilers_in,
)
from .critical.steering import COUNT, DEFAULT_COUNT, Echo, Steering, follow_echoes
from .critical.threshold import (
    DEFAULT_DIGITS,
    DIGITS,
    Threshold,
    bracket,
    check_has_threshold,
    find_threshold,
)
from .critical.zoom import echo_frames
from .grid import (
    DEFAULT_GRID_SIDE,
    GRID_SIDE,
    SweepPoint,
    default_ranges,
    grid_axes,
    grid_axis,
    sweep,
    trapped_warnings,
    widest_point,
)
from .inside import Inside, compared, finer_continuation, for_continuation, look_inside
from .signal.measurement import Signal, check_has_signal, measure_signal
from .sky import USUAL_SKY_FRAMES, Sky, SkyBatch, SkyFrame, sky_batches, sky_warnings, trace_sky
from .sky_picture import OPTICS, USUAL_GAZE, Lens, sky_at
from .stars import Equilibrium, own_equilibrium, star_family
from .trial import Trial, family_of, for_open_study, opening_warnings, with_meant_boundary

__all__ = [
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
    "OPTICS",
    "REFERENCE_DEGREE",
    "USUAL_GAZE",
    "USUAL_SKY_FRAMES",
    "ConvergencePoint",
    "Echo",
    "Equilibrium",
    "Inside",
    "Lens",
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
    "check_has_signal",
    "check_has_threshold",
    "compared",
    "converge",
    "default_ranges",
    "echo_frames",
    "executor_for",
    "family_of",
    "find_threshold",
    "finer_continuation",
    "follow_echoes",
    "for_continuation",
    "for_open_study",
    "grid_axes",
    "grid_axis",
    "look_inside",
    "measure_signal",
    "opening_warnings",
    "own_equilibrium",
    "sky_at",
    "sky_batches",
    "sky_warnings",
    "spoilers_in",
    "star_family",
    "sweep",
    "trace_sky",
    "trapped_warnings",
    "widest_point",
    "with_meant_boundary",
]

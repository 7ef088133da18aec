"""Many runs, one question."""

from .boundary_effect import (
    boundary_effect_on_map,
    boundary_effect_on_mass,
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
    spoilers_in,
)
from .critical.steering import COUNT, DEFAULT_COUNT, Echo, Steering
from .critical.threshold import DEFAULT_DIGITS, DIGITS, Threshold, bracket
from .critical.zoom import echo_frames
from .grid import (
    DEFAULT_GRID_SIDE,
    GRID_SIDE,
    SweepPoint,
    default_ranges,
    grid_axes,
    grid_axis,
    trapped_warnings,
    widest_point,
)
from .inside import NEGLIGIBLE_SHARE, Inside, compared, finer_continuation, for_continuation
from .signal.measurement import Signal, check_has_signal
from .sky import USUAL_SKY_FRAMES, Sky, SkyBatch, SkyFrame, sky_batches, sky_warnings
from .sky_picture import OPTICS, USUAL_GAZE, Lens, sky_at
from .stars import Equilibrium, own_equilibrium, star_family
from .trial import Trial, family_of, for_open_study, with_meant_boundary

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
    "NEGLIGIBLE_SHARE",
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
    "boundary_effect_on_threshold",
    "bracket",
    "check_has_signal",
    "compared",
    "default_ranges",
    "echo_frames",
    "executor_for",
    "family_of",
    "finer_continuation",
    "for_continuation",
    "for_open_study",
    "grid_axes",
    "grid_axis",
    "own_equilibrium",
    "sky_at",
    "sky_batches",
    "sky_warnings",
    "spoilers_in",
    "star_family",
    "trapped_warnings",
    "widest_point",
    "with_meant_boundary",
]

"""Many runs, one question."""

from solver.studies.boundary_effect import (
    boundary_effect_on_map,
    boundary_effect_on_mass,
    boundary_effect_on_threshold,
)
from solver.studies.cluster import executor_for
from solver.studies.convergence import (
    CELLS,
    DEFAULT_REFERENCE_CELLS,
    DEFAULT_TIME,
    DEGREES,
    REFERENCE_DEGREE,
    ConvergencePoint,
    spoilers_in,
)
from solver.studies.critical.steering import COUNT, DEFAULT_COUNT, Echo, Steering
from solver.studies.critical.threshold import DEFAULT_DIGITS, DIGITS, Threshold, bracket
from solver.studies.critical.zoom import echo_frames
from solver.studies.grid import (
    DEFAULT_GRID_SIDE,
    GRID_SIDE,
    SweepPoint,
    default_ranges,
    grid_axes,
    grid_axis,
    trapped_warnings,
    widest_point,
)
from solver.studies.inside import NEGLIGIBLE_SHARE, Inside, compared, finer_continuation, for_continuation
from solver.studies.signal.measurement import Signal
from solver.studies.sky import USUAL_SKY_FRAMES, Sky, SkyBatch, SkyFrame, sky_batches
from solver.studies.sky_picture import OPTICS, USUAL_GAZE, Lens, sky_at
from solver.studies.stars import Equilibrium, own_equilibrium, star_family
from solver.studies.trial import Trial, family_of, for_open_study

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
    "spoilers_in",
    "star_family",
    "trapped_warnings",
    "widest_point",
]

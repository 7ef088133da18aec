"""A problem in, snapshots out: the start, the loop, late times, recordings and what to beware of."""

from .compilation import NOTICE, share_compiled, warm_up, warm_up_matter
from .descriptions import describe_fate, describe_mass_error
from .evolution import Evolution, evolve, solve
from .first_look import first_look
from .outcomes import RESOLVED_MASS_ERROR
from .pacing import frames_for, is_close_up, paced_batches, snapshot_at
from .sampling import Window, edges_in, frame_radii, joined_fields, sample_radii
from .stability import first_stable_step, outside_theorem
from .stages import Stage, StageTracker

__all__ = [
    "NOTICE",
    "RESOLVED_MASS_ERROR",
    "Evolution",
    "Stage",
    "StageTracker",
    "Window",
    "describe_fate",
    "describe_mass_error",
    "edges_in",
    "evolve",
    "first_look",
    "first_stable_step",
    "frame_radii",
    "frames_for",
    "is_close_up",
    "joined_fields",
    "outside_theorem",
    "paced_batches",
    "sample_radii",
    "share_compiled",
    "snapshot_at",
    "solve",
    "warm_up",
    "warm_up_matter",
]

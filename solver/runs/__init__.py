"""A problem in, snapshots out: the start, the loop, late times, recordings and what to beware of."""

from solver.runs.compilation import NOTICE, share_compiled, warm_up, warm_up_matter
from solver.runs.descriptions import describe_fate
from solver.runs.evolution import Evolution
from solver.runs.first_look import first_look
from solver.runs.pacing import frames_for, is_close_up, paced_batches, snapshot_at
from solver.runs.sampling import Window, edges_in, frame_radii, joined_fields, sample_radii
from solver.runs.warnings import idle_warnings, problem_warnings, run_warnings, unsettled_warnings

__all__ = [
    "NOTICE",
    "Evolution",
    "Window",
    "describe_fate",
    "edges_in",
    "first_look",
    "frame_radii",
    "frames_for",
    "idle_warnings",
    "is_close_up",
    "joined_fields",
    "paced_batches",
    "problem_warnings",
    "run_warnings",
    "sample_radii",
    "share_compiled",
    "snapshot_at",
    "unsettled_warnings",
    "warm_up",
    "warm_up_matter",
]

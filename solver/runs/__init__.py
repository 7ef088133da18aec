"""A problem in, snapshots out: the start, the loop, late times, recordings and what to beware of."""

from solver.runs.cautions import USE_OPEN_SPACE, problem_cautions, run_cautions, unsettled_cautions
from solver.runs.compilation import NOTICE, share_compiled, warm_up
from solver.runs.evolution import Evolution
from solver.runs.first_look import first_look
from solver.runs.wording import describe_fate

__all__ = [
    "NOTICE",
    "USE_OPEN_SPACE",
    "Evolution",
    "describe_fate",
    "first_look",
    "problem_cautions",
    "run_cautions",
    "share_compiled",
    "unsettled_cautions",
    "warm_up",
]

"""What one visitor may ask of the server. The host sets each limit in an environment variable."""

import os
from pathlib import Path

from collapse_lab.solver import Problem
from collapse_lab.solver.common import usable_cores
from collapse_lab.solver.model import LIMITS, MAX_TABLE_BYTES, Limit
from collapse_lab.solver.studies import GRID_SIDE


def _setting(name: str, default: int, low: float, high: float) -> int:
    variable = f"COLLAPSE_LAB_{name}"
    return Limit(low, high, whole=True).parsed(variable, os.environ.get(variable) or str(default))


MAX_CELLS = _setting("MAX_CELLS", 6400, 640, LIMITS["cells"].high)
MAX_GRID = _setting("MAX_GRID", 32, 2, GRID_SIDE.high)
MAX_UPLOAD_BYTES = 1_000_000 * _setting("MAX_UPLOAD_MB", 50, 1, 1000)
UPLOAD_BYTES = {
    "table": min(MAX_TABLE_BYTES, MAX_UPLOAD_BYTES),
    "run": MAX_UPLOAD_BYTES,
    "comparison": MAX_UPLOAD_BYTES,
}
HISTORY_BYTES = 1_000_000 * _setting("HISTORY_MB", 40, 5, 1000)
CACHE_BYTES = 1_000_000 * _setting("CACHE_MB", 80, 0, 100_000)
STORE_BYTES = 1_000_000 * _setting("STORE_MB", 1000, 0, 1_000_000)
STORE_FOLDER = Path(
    os.path.expanduser(  # noqa: PTH111 (Path's own raises where there is no home)
        os.environ.get("COLLAPSE_LAB_STORE")
        or f"{os.environ.get('XDG_CACHE_HOME') or '~/.cache'}/collapse-lab/answers"
    )
).absolute()
AHEAD = _setting("AHEAD", 10, 0, 1000)
IS_AHEAD_ASKED_FOR = bool(os.environ.get("COLLAPSE_LAB_AHEAD"))
STUDY_SECONDS = _setting("STUDY_SECONDS", 600, 1, 86_400)
LIVE_THREADS = _setting("LIVE_THREADS", min(usable_cores(), 8), 1, 256)
STUDY_THREADS = _setting("STUDY_THREADS", min(usable_cores(), 8), 1, 256)
LESSON_FOLDER = os.environ.get("COLLAPSE_LAB_LESSONS")


def allowed(problem: Problem) -> Problem:
    """Return the problem, unless it is beyond this server's limits."""
    if problem.cells > MAX_CELLS:
        raise ValueError(f"cells must be at most {MAX_CELLS} on this server, not {problem.cells}")
    return problem

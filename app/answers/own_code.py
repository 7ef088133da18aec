"""The check of a visitor's own code, from the files that they have uploaded."""

import base64
import json

from collapse_lab.solver import Problem
from collapse_lab.solver.model import LIMITS, problem_warnings
from collapse_lab.solver.studies import compare

from ..plots.moments import COMPARISON, draw_comparison
from .messages import ComparisonResult
from .study import drawn
from .warnings import shown


def refused(sentence: str) -> ComparisonResult:
    """Return the message that says why nothing was compared."""
    return ComparisonResult([], sentence, [], None)


def compared_upload(problem: Problem, upload: bytes) -> list[ComparisonResult]:
    """Compare the files of an upload, which static/js/controls/own_code.js has packed with their settings."""
    asked, files = json.loads(upload), dict[str, bytes]()
    for name, content in asked["files"]:
        files[name if name not in files else f"{name} ({len(files) + 1})"] = base64.b64decode(content)
    tau = LIMITS["t_end"].parsed("τ", asked["tau"]) if asked["tau"].strip() else None
    found = compare(problem, files, tau=tau, columns=asked["columns"].strip() or None)
    if found.failure:
        return [refused(found.failure)]
    orders = ["" if order is None else f"{order:.2f}" for order in (None, *found.orders)]
    rows = [
        [name, f"{error:.3e}", order]
        for name, error, order in zip(found.names, found.errors, orders, strict=True)
    ]
    general = problem_warnings(found.problem)  # which the page shows anyway
    warnings = shown(*(each for each in found.cautions if each not in general))
    return [ComparisonResult(rows, found.verdict, warnings, drawn(COMPARISON, draw_comparison(found)))]

"""Links, as the page's address has them."""

from urllib.parse import urlencode

from collapse_lab.app.state.links import problem_link
from collapse_lab.app.state.parsers import text_of


def write_link(problem, pins=(), **view):
    query, fragment = problem_link(problem, pins)
    own = urlencode({name.replace("_", "-"): text_of(value) for name, value in view.items()})
    return f"?{query}&{own}#{fragment}".removesuffix("#")

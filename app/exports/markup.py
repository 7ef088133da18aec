"""The templates and browser code that the served page and the exported one are both made of."""

import hashlib
from functools import cache
from pathlib import Path

import jinja2

from app.plots.conformal import CONFORMAL
from app.plots.diagram import DIAGRAM
from app.plots.disc import DECADES, DISC
from app.plots.history import HISTORY
from app.plots.palettes import PALETTES
from app.plots.profile import PROFILES
from app.plots.theme import THEMES
from app.state.view import DIAGRAMS, DISCS, SPEEDS

APP = Path(__file__).parent.parent
STATIC = APP / "static"
MAIN_FIGURES = (DISC, DIAGRAM, HISTORY, *PROFILES.values(), CONFORMAL)
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(APP / "templates"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
# Bokeh's JSON defines each model where it first occurs, so the keys must keep their order.
TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
TEMPLATES.globals |= {"speeds": SPEEDS, "diagrams": DIAGRAMS, "discs": DISCS}
TEMPLATES.globals["main_figures"] = {figure.name: figure for figure in MAIN_FIGURES}


@cache
def sources() -> dict[str, str]:
    """Every script and style sheet, by its path in static/."""
    paths = sorted([*STATIC.glob("js/*.js"), *STATIC.glob("*.css")])
    return {path.relative_to(STATIC).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def versioned(path: str) -> str:
    """An address that changes with the file, so that browsers may keep it and still see every upgrade."""
    return f"./app/static/{path}?v={hashlib.sha256(sources()[path].encode()).hexdigest()[:10]}"


def declarations() -> dict[str, object]:
    """What static/js/figures.js starts from."""
    return {
        "palettes": PALETTES,
        "themes": THEMES,
        "decades": DECADES,
        "figures": [figure.for_browser for figure in MAIN_FIGURES],
    }

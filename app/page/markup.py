"""The templates and browser code that the live lab and a site are both made of."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from collapse_lab.solver.model import ELECTRONVOLT_KILOMETRES, PhysicalUnits, geometry
from collapse_lab.solver.runs import NOTICE, RESOLVED_MASS_ERROR
from collapse_lab.solver.studies import ORDERS, USUAL_GAZE

from ..answers.studies import STUDIES
from ..plots.built_in_profiles import BUILT_IN
from ..plots.conformal import CONFORMAL
from ..plots.diagram import DIAGRAM
from ..plots.disc import DECADES, DISC
from ..plots.history import CENTRAL_FIELD, HISTORY
from ..plots.kept_figures import rendered
from ..plots.moments import COMPARISON
from ..plots.palettes import PALETTES
from ..plots.potential import POTENTIAL, ROOM
from ..plots.profile import PROFILE
from ..plots.shape import LOOK
from ..plots.theme import THEMES
from ..server.limits import UPLOAD_BYTES
from ..state import view
from ..state.parsers import text_of
from .controls import CONTROLS, MATTER_CONTROLS
from .reading import PAPER
from .story import STORY

APP = Path(__file__).parent.parent
STATIC = APP / "static"
MAIN_FIGURES = (DISC, DIAGRAM, HISTORY, PROFILE, CONFORMAL, CENTRAL_FIELD, POTENTIAL, COMPARISON)
ICON = f"data:image/svg+xml;base64,{base64.b64encode((STATIC / 'icon.svg').read_bytes()).decode()}"
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(APP / "templates"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
# Bokeh's JSON defines each model where it first occurs, so the keys must keep their order.
TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
TEMPLATES.globals |= {"view": view, "icon": ICON, "paper": PAPER}
TEMPLATES.globals["main_figures"] = {figure.name: figure for figure in MAIN_FIGURES}


def assets() -> dict[str, Any]:
    """Return what the browser code starts from, which it knows as `host.assets`."""
    body = TEMPLATES.get_template("body.html")
    return {
        "html": body.render(
            studies=STUDIES,
            orders=ORDERS,
            controls=CONTROLS,
            matter=MATTER_CONTROLS,
            upload_bytes=UPLOAD_BYTES,
            compiling=NOTICE,
        ),
        "chosenByTab": {name: sorted({*study.chooses} - {*study.marks}) for name, study in STUDIES.items()},
        "css": "".join(path.read_text(encoding="utf-8") for path in sorted(STATIC.glob("*.css"))),
        "palettes": PALETTES,
        "themes": THEMES,
        "gaze": USUAL_GAZE,
        "shapeLook": LOOK,
        "potentialRoom": ROOM,
        "physicalUnits": {
            "electronvoltKilometres": ELECTRONVOLT_KILOMETRES,
            "secondsPerKilometre": PhysicalUnits(1).seconds,
            "sunsPerKilometre": PhysicalUnits(1).solar_masses,
        },
        "decades": DECADES,
        "limitingProfiles": {
            name: [float(f"{value:.12g}") for value in each]
            for name, each in geometry.limiting_profiles().items()
        },
        "resolvedError": RESOLVED_MASS_ERROR,
        "figures": rendered(MAIN_FIGURES),
        "profiles": [plot.card for plot in BUILT_IN],
        "view": {name: text_of(view.DEFAULTS[name]) for name in view.VIEW_PARSERS},
        "story": STORY,
        "marks": PROFILE.help_text,
    }

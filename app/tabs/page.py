"""The page itself. Its HTML and its figures are made once, so a visitor costs only one small model."""

from functools import cache

import bokeh
import jinja2
import panel as pn

from app.exports import markup
from app.server import presence
from app.state import view
from app.tabs.visit import LABS, Visit
from app.widgets.controls import CONTROLS
from app.widgets.files import UPLOAD_LIMITS
from solver.runs import NOTICE, share_compiled

# Bokeh fills this in for each visitor. `{{ head }}` and `{{ body }}` are ours.
_FRAME = jinja2.Template((markup.APP / "templates" / "frame.html").read_text(encoding="utf-8"))
_NOT_IMPORTED = ("js/standalone.js", "js/courier.js")


@cache
def _parts() -> dict[str, str]:
    modules = {
        f"./app/static/{path}": markup.versioned(path)
        for path in markup.sources()
        if path.endswith(".js") and path not in _NOT_IMPORTED
    }
    variables = {
        "modules": modules,
        "versioned": markup.versioned,
        "declarations": markup.declarations(),
        "figures": {name: lab.figures for name, lab in LABS.items()},
        "controls": CONTROLS,
        "view": view,
        "upload_limits": UPLOAD_LIMITS,
        "compiling": NOTICE,
    }
    return {
        name: markup.TEMPLATES.get_template(f"{name}.html").render(variables) for name in ("head", "body")
    }


def _bokeh_script() -> str:
    """The core alone. The usual bundles of widgets, tables and WebGL would delay the first frame."""
    return f'<script src="static/js/bokeh.min.js?v={bokeh.__version__}"></script>'


def prepare() -> None:
    _parts()
    presence.start_watching(lambda: share_compiled() is not None)


def serve_visitor() -> None:
    document = pn.state.curdoc
    # After a lost connection the page asks for a new session in a hidden frame, which needs none of the rest.
    parts = {} if "bokeh-reconnect" in pn.state.session_args else _parts()
    document.template_variables.update(parts, bokeh_script=_bokeh_script())
    document.title, document.template = "Collapse Lab", _FRAME
    document.config.reconnect_session = False
    visit = Visit(document)
    presence.watch(document.session_context, visit.channel.wake, visit.close)

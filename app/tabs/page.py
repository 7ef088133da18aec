"""The page itself. Its HTML and its figures are made once, so a visitor costs only one small component."""

import threading
from functools import cache

import jinja2
import panel as pn
from panel.io.resources import get_dist_path

from app.exports import markup
from app.server import presence
from app.state import view
from app.tabs.visit import LABS, Visit
from app.widgets.controls import CONTROLS
from app.widgets.files import UPLOAD_LIMITS
from solver.compilation import NOTICE, share_compiled

# Bokeh fills this in for each visitor. `{{ head }}` and `{{ body }}` are ours.
_FRAME = jinja2.Template((markup.APP / "templates" / "frame.html").read_text(encoding="utf-8"))
_ONLY_FOR_EXPORTS = ("js/standalone.js", "js/courier.js")


@cache
def _parts() -> dict[str, str]:
    modules = {
        f"./app/static/{path}": markup.versioned(path)
        for path in markup.sources()
        if path.endswith(".js") and path not in _ONLY_FOR_EXPORTS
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


def prepare() -> None:
    _parts()
    presence.start_watching(lambda: share_compiled() is not None)

    def render_labs() -> None:
        for lab in LABS.values():
            for figure in lab.figures:
                figure.for_browser  # noqa: B018 (it is kept)

    later = threading.Timer(4, render_labs)
    later.daemon = True
    later.start()


def serve_visitor() -> None:
    pn.extension()  # or the page would load the scripts of every Panel model that has been imported
    document = pn.state.curdoc
    # After a lost connection the page asks for a new session in a hidden frame, which needs none of the rest.
    document.template_variables.update({} if "bokeh-reconnect" in pn.state.session_args else _parts())
    # With --num-procs the socket can reach a process that served no page, where Panel would turn to its CDN.
    document.template_variables["dist_url"] = get_dist_path()
    visit = Visit(document)
    presence.watch(document.session_context, visit.channel.wake, visit.close)
    visit.channel.courier.servable(title="Collapse Lab")
    document.template = _FRAME
    document.config.reconnect_session = False

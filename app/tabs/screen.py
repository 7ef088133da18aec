"""The Panel component that carries a lab's browser code, and messages to and from it."""

import json
from collections.abc import Callable
from typing import Any

import jinja2
import param
from panel.custom import JSComponent

from solver.runs import NOTICE

from ..page import markup
from ..page.bundle import bundled
from ..stream.packets import Message
from ..widgets.controls import CONTROLS
from ..widgets.files import UPLOAD_LIMITS
from .visit import LABS

_PAGE = jinja2.Template((markup.APP / "templates" / "page.html").read_text(encoding="utf-8"))


def _module() -> str:
    """The markup and the figures are in it too, rendered once for all visitors."""
    figures = {name: lab.figures for name, lab in LABS.items()}
    assets = markup.assets(
        "body.html", figures=figures, controls=CONTROLS, upload_limits=UPLOAD_LIMITS, compiling=NOTICE
    )
    # Panel transpiles all that it is given, which takes long and is not needed. Strings pass quickly.
    return f"""
const assets = {json.dumps(json.dumps(assets, separators=(",", ":")))};
const source = new Blob([{json.dumps(f"export default {bundled('lab.js')}")}], {{ type: "text/javascript" }});
const {{ default: start }} = await import(URL.createObjectURL(source));
export function render({{ model, el, view }}) {{
  const [session, plots, isPage] = [view.model.document, model.plots, model.whole_page];
  start({{ el, model, session, plots, isPage, assets: JSON.parse(assets) }});
}}
"""


class CollapseLabScreen(JSComponent):
    plots = param.List(doc="The cards of the user's own plots.")
    whole_page = param.Boolean()

    _esm = _module()

    def __init__(self, receive: Callable[[Message], None], gone: Callable[[], None], **params: Any) -> None:
        super().__init__(**params)
        self._receive, self._gone = receive, gone

    def send(self, packet: bytes) -> None:
        self._send_msg({"packet": packet})

    def _handle_msg(self, message: Message) -> None:
        self._receive(message)

    def _cleanup(self, root: Any = None) -> None:
        """Panel has no documented hook for this. Without it, work would go on until its session ends."""
        super()._cleanup(root)
        if not self._models:
            self._gone()


def use_lean_page(document: Any) -> None:
    """Panel's usual page also loads Tabulator and WebGL, which would delay the first frame."""
    document.template = _PAGE
    # A session that another process began has not seen the page, and would take its styles from Panel's CDN.
    document.template_variables.update(icon=markup.ICON, dist_url="static/extensions/panel/")
    document.config.reconnect_session = False  # static/js/controls/address.js says why

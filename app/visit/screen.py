"""The Panel component that carries a lab's browser code, and packets to and from it."""

import base64
import json
import sys
import zlib
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import jinja2
import panel as pn
import param
from panel.custom import JSComponent
from pyviz_comms import Comm

from ..page import markup
from ..page.bundle import bundled
from .hosts import is_in_voila

_PAGE = jinja2.Template((markup.APP / "templates" / "page.html").read_text(encoding="utf-8"))


# Panel renders a view again when its parent changes, and then drops its watchers without a word.
_LOADER = """
const labs = new WeakMap();
async function start(host) {
  const code = new Blob([host.model.code]).stream().pipeThrough(new DecompressionStream("deflate"));
  const source = await new Response(code, { headers: { "content-type": "text/javascript" } }).blob();
  return (await import(URL.createObjectURL(source))).default(host);
}
export function render({ model, el, view }) {
  const stored = view.model.tags.find((tag) => tag.startsWith?.('{"catalogue"'));
  const host = { el, model, session: view.model.document, plots: model.plots, isPage: model.whole_page };
  if (model.has_manual) host.manual = `${location.pathname.replace(/\\/$/, "")}/static/manual/index.html`;
  if (stored) Object.assign(host, { stored: JSON.parse(stored), isPage: false });
  if (!labs.has(view)) labs.set(view, { lab: start(host), removal: new AbortController() });
  const { lab, removal } = labs.get(view);
  model.on("remove", () => removal.abort());
  lab.then(({ attach }) => attach(el, removal.signal));
}
"""


def _code() -> bytes:
    """Return the browser code, markup and figures, deflated. Panel would encode `_esm` for each visitor."""
    text = json.dumps(json.dumps(markup.assets(), separators=(",", ":")))
    module = f"export default (host) => ({bundled('lab.js')})({{ ...host, assets: JSON.parse({text}) }});"
    return zlib.compress(module.encode())


_CODE = _code()


def _marimo_listens() -> bool:
    return "marimo" in sys.modules and sys.modules["marimo"].running_in_notebook()


class CollapseLabScreen(JSComponent):
    """What Panel shows of a lab. It knows nothing of the physics, and only carries packets."""

    plots = param.List(doc="The cards of the user's own plots.")
    code = param.Bytes(doc="The browser's, deflated.")
    whole_page = param.Boolean()
    has_manual = param.Boolean(doc="Whether the server has the manual among this app's static files.")
    identity = param.String(doc="By which the browser finds the lab's recording in a notebook.")
    packet = param.String(doc="The latest, outside a server: Voilà and marimo pass on no message.")

    _esm = _LOADER

    def __init__(self, receive: Callable[[str], None], gone: Callable[[], None], **params: Any) -> None:
        super().__init__(code=_CODE, **params)
        self._receive, self._gone, self._count, self._is_in_marimo = receive, gone, 0, _marimo_listens()
        self.record: Callable[[], str] | None = None

    @property
    def is_shown(self) -> bool:
        return bool(self._models)

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        """Attach the lab's recording if it is being saved, which a plain `Comm` shows."""
        model = super()._get_model(doc, root, parent, comm)
        if self.record and type(comm) is Comm:
            model.tags = [*model.tags, self.record()]
        return model

    def is_unheard(self) -> bool:
        """Return whether the host would drop the changes that this thread makes."""
        return self._is_in_marimo and self.is_shown and not _marimo_listens()

    def send(self, packet: bytes, is_served: bool) -> None:
        """Send a packet. Outside a server it goes as text, so that a garbled one spoils no later one."""
        self._count += 1  # or Panel would not send the same one twice
        if is_served:
            self._send_msg({"packet": packet})
        else:
            self.packet = f"{base64.b64encode(packet).decode()} {self._count}"

    def _handle_msg(self, report: str) -> None:
        self._receive(report)

    def _cleanup(self, root: Any = None) -> None:
        """Stop the lab's work once it is shown nowhere. Panel has no documented hook for this."""
        super()._cleanup(root)
        if not self.is_shown:
            self._gone()


def choose_comms() -> None:
    """Switch Panel to ipywidgets under Voilà, which cannot load the extension that Panel usually needs."""
    if is_in_voila() and pn.config.comms == "default":
        if not find_spec("jupyter_bokeh"):
            raise ImportError(
                "Under Voilà the lab needs the package jupyter_bokeh: pip install jupyter_bokeh"
            )
        pn.config.comms = "ipywidgets"


def use_lean_page(document: Any) -> None:
    """Use the lab's own template, since Panel's also loads Tabulator and WebGL and delays the first frame."""
    document.template = _PAGE
    # A session that another process began has not seen the page, and would take its styles from Panel's CDN.
    document.template_variables.update(icon=markup.ICON, dist_url="static/extensions/panel/")
    document.config.reconnect_session = False  # static/js/controls/address.js says why

"""The page of a site, with its answers in a folder beside it or inside itself."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

from bokeh.resources import Resources

from ...page import markup
from ...page.bundle import bundled
from ...page.reading import has_manual
from ...plots.profile_plot import Plot
from .contents import Contents

BOKEH = "bokeh.js"
MANUAL_FOLDER = "collapse-lab-manual"
MARK = b'<meta name="generator" content="Collapse Lab">'


def _text(content: bytes) -> str:
    return base64.b64encode(content).decode()


def bokeh_code() -> str:
    """Return the JavaScript of Bokeh's core, without its widgets."""
    return "\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)


def stored(contents: Contents, answers: str | Mapping[str, bytes]) -> dict[str, Any]:
    """Return what static/js/site/site.js starts from. `answers` is a folder's name, or the files by key."""
    if isinstance(answers, str):
        return {"catalogue": _text(contents.catalogue()), "folder": answers}
    return {
        "catalogue": _text(contents.catalogue()),
        "files": {key: _text(file) for key, file in answers.items()},
    }


def document(contents: Contents, answers: str | Mapping[str, bytes], plots: Sequence[Plot] = ()) -> bytes:
    """Return the HTML of a site's page. If `answers` holds the files themselves, it needs no other file."""
    host = {"assets": markup.assets(), "plots": [plot.card for plot in plots], "isPage": True}
    bokeh = {"bokeh_url": f"{answers}/{BOKEH}"} if isinstance(answers, str) else {"bokeh": bokeh_code()}
    template, title = markup.TEMPLATES.get_template("site.html"), contents.title or "Collapse Lab"
    host["stored"] = stored(contents, answers)
    if isinstance(answers, str) and has_manual():
        host["manual"] = f"{MANUAL_FOLDER}/index.html"
    return template.render(bokeh, code=bundled("lab.js"), host=host, title=title, mark=MARK.decode()).encode()

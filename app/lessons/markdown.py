"""Turns a lesson's Markdown into HTML that needs no other file: equations, tables and pictures included."""

import base64
import html
import mimetypes
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

_MAX_PICTURE_BYTES = 1_000_000  # every visitor gets the lessons whole


def as_mathml(source: str, options: dict[str, Any]) -> str:
    """Return a LaTeX formula as MathML, or as code if it cannot be read."""
    try:
        formula = convert_to_element(source, display="block" if options["display_mode"] else "inline")
    except Exception:  # the converter's errors have no common base
        return f"<code>{html.escape(source)}</code>"
    for element in formula.iter():
        # Its own serialiser would let text through as markup.
        element.text = element.text and html.unescape(element.text)
        element.attrib.pop("href", None)
    return ElementTree.tostring(formula, encoding="unicode")


def _data_address(folder: Path, name: str) -> str:
    """Return an address that holds the picture itself, so that a notebook and a site can show it too."""
    path, kind = (folder / name).resolve(), mimetypes.guess_type(name)[0] or ""
    if not path.is_relative_to(folder.resolve()):
        raise ValueError("it is outside the lessons' folder")
    if not kind.startswith("image/"):
        raise ValueError("its name is not that of an image")
    if path.stat().st_size > _MAX_PICTURE_BYTES:
        raise ValueError(f"it is larger than {_MAX_PICTURE_BYTES / 1e6:g} MB")
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _picture(renderer: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    address = urlsplit(str(tokens[index].attrs["src"]))
    if env["folder"] and not (address.scheme or address.path.startswith("/") or address.netloc):
        name = unquote(address.path)
        try:
            tokens[index].attrs["src"] = _data_address(env["folder"], name)
        except (ValueError, OSError) as error:
            sentence = f"The picture {name} cannot be shown: {getattr(error, 'strerror', error)}."
            return f'<span class="problem">{html.escape(sentence)}</span>'
    return renderer.image(tokens, index, options, env)


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin, renderer=as_mathml)
)
_MARKDOWN.add_render_rule("blockquote_open", lambda *_: "<details><summary>Answer</summary>")
_MARKDOWN.add_render_rule("blockquote_close", lambda *_: "</details>")
_MARKDOWN.add_render_rule("image", _picture)


def as_html(text: str, folder: Path | None) -> str:
    """Render Markdown whose pictures are named relative to `folder`."""
    return _MARKDOWN.render(text, {"folder": folder})

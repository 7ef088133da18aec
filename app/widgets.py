"""The page's building blocks.

Panel's sliders round what is typed, cannot show an error and have no names for screen readers, so `Field`
wraps the browser's own inputs.
"""

import base64
import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

STATIC = Path(__file__).parent / "static"
_STYLE = ["app/static/widgets.css"]


def _styled(kind: str) -> dict[str, Any]:
    return {"css_classes": kind.split(), "stylesheets": _STYLE, "margin": 0}


@contextmanager
def batched(document: Any) -> Iterator[None]:
    """Hold changes back, so that only the last value of each is sent."""
    document.hold("combine")
    try:
        yield
    finally:
        document.unhold()


def _under_lock(action: Callable[[], None]) -> None:
    """Panel delivers events without the document's lock, which any change to a figure needs."""
    document = pn.state.curdoc

    def act() -> None:
        with batched(document):
            action()

    document.add_next_tick_callback(act)


def box(kind: str, *children: Any, **options: Any) -> Any:
    """A container that widgets.css lays out by its `kind`."""
    return pn.Column(*children, **_styled(kind), **options)


def markup(content: str = "", kind: str = "text", **options: Any) -> Any:
    """For our own HTML. Anything from a visitor must be escaped first."""
    return pn.pane.HTML(content, disable_math=True, **_styled(kind), **options)


def typeset(kind: str) -> Any:
    return pn.pane.LaTeX("", renderer="katex", **_styled(kind))


def button(
    label: str, help_text: str, pressed: Callable[[], None], kind: str = "plain", **options: Any
) -> Any:
    return pn.widgets.Button(
        label=label,
        description=help_text,
        on_click=lambda event: _under_lock(pressed),
        **_styled(kind),
        **options,
    )


def help_mark(sentence: str) -> str:
    quoted = html.escape(sentence)
    return f'<span class="help" tabindex="0" role="note" aria-label="{quoted}" data-help="{quoted}">?</span>'


class Component(JSComponent):
    """A script in static/, whose messages go to one function."""

    def __init__(
        self, received: Callable[[Any], None] = lambda message: None, variant: str = "", **params: Any
    ) -> None:
        super().__init__(**_styled(f"{type(self).__name__.lower()} {variant}"), **params)
        self._received = received

    def _handle_msg(self, data: Any) -> None:
        _under_lock(partial(self._take, data))

    def _take(self, data: Any) -> None:
        self._received(data)


class Field(Component):
    """A labelled input with its help and its error. `received` gets text, and may raise a ValueError."""

    _esm = STATIC / "field.js"
    kind = param.Selector(objects=["slider", "entry", "wide", "select", "switch"])
    label = param.String()
    help_text = param.String()
    text = param.String()
    placeholder = param.String()
    error = param.String()
    span = param.List(doc="A slider's low, high and step.")
    options = param.List(doc="A select's pairs of value and label.")
    enabled = param.Boolean(True)

    def show(self, **values: Any) -> None:
        """Like `param.update`, but nearly free when nothing changes."""
        if changes := {name: value for name, value in values.items() if getattr(self, name) != value}:
            self.param.update(**changes)

    def refuse(self, reason: str) -> None:
        self.error = reason

    def _take(self, data: Any) -> None:
        self.error = ""
        try:
            self._received(str(data))
        except ValueError as error:
            self.refuse(str(error))
        finally:
            self._send_msg("taken")


class Upload(Component):
    """A file button. Files come in chunks, as one large message would close the connection."""

    _esm = STATIC / "upload.js"
    CHUNK_BYTES: ClassVar = 500_000
    label = param.String()
    help_text = param.String()
    error = param.String()
    max_bytes = param.Integer()
    chunk_bytes = param.Integer(CHUNK_BYTES)

    def __init__(self, received: Callable[[bytes], None], **params: Any) -> None:
        super().__init__(received, **params)
        self._limit, self._content = self.max_bytes, bytearray()  # the browser could change the parameter

    def refuse(self, reason: str) -> None:
        self.error = reason

    def _take(self, data: Any) -> None:
        if data["offset"] == 0:
            self.error, self._content = "", bytearray()
        self._content += base64.b64decode(data["chunk"])
        if max(data["size"], len(self._content)) > self._limit:
            self._content = bytearray()
            self.refuse(f"The file is larger than the limit of {self._limit / 1e6:g} MB.")
        elif len(self._content) < data["size"]:
            self._send_msg(len(self._content))
        else:
            content, self._content = bytes(self._content), bytearray()
            self._received(content)


class Transport(Component):
    """Play, step, speed and a slider. It shows the readout called `readout` of each frame."""

    _esm = STATIC / "transport.js"
    readout = param.String()
    label = param.String()
    speeds = param.List()


class StatusLine(Component):
    """Shows the readout called "status" of each frame."""

    _esm = STATIC / "status.js"


class Bridge(Component):
    """Reaches the parts of the browser that lie outside Panel: the URL, the header and downloads."""

    _esm = STATIC / "bridge.js"
    link = param.String()
    look = param.Dict({})
    notice = param.String()

    def download(self, name: str, content: bytes | str) -> None:
        self._send_msg({"name": name, "content": content.encode() if isinstance(content, str) else content})

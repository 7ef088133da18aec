"""Messages as bytes: JSON, with NumPy arrays beside it. static/js/base/messages.js reads them."""

import json
import zlib
from dataclasses import fields
from typing import Any, TypeVar, get_origin

import numpy as np

from . import messages
from .messages import Message

Kind = TypeVar("Kind", bound=Message)
_WORTH_DEFLATING = 1000


def _byte_planes(values: Any) -> bytes:
    """Return the differences of the values' bits, lowest bytes first, in which form a curve deflates well."""
    bits = np.ascontiguousarray(values, "<f4").reshape(-1).view("<u4")
    differences = bits.copy()
    differences[1:] -= bits[:-1]
    return bytes(differences.view(np.uint8).reshape(-1, 4).T.tobytes())


def pack(*contents: Message) -> bytes:
    """Return messages as bytes, which can be joined to other packed messages.

    The bytes hold two lengths, the JSON and the arrays, and each part is padded to a multiple of 8.
    """
    arrays = bytearray()

    def stored(value: Any) -> Any:
        if isinstance(value, Message):
            return {"type": type(value).__name__, **vars(value)}
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, bytes):
            value = np.frombuffer(value, np.uint8)
        value = value if value.dtype in (np.float32, np.uint8) else value.astype(np.float64, copy=False)
        place = {"array": [len(arrays), value.size, value.itemsize]}
        arrays.extend(_byte_planes(value) if value.dtype == np.float32 else value.tobytes())
        arrays.extend(bytes(-value.nbytes % 8))
        return place

    header = json.dumps(contents, default=stored, allow_nan=False, separators=(",", ":")).encode()
    header += b" " * (-len(header) % 8)
    return np.array([len(header), len(arrays)], "<u4").tobytes() + header + arrays


def deflated(packet: bytes) -> bytes:
    """Compress a packet. The result can stand where packed messages can, and is known by having no JSON."""
    if len(packet) < _WORTH_DEFLATING:
        return packet
    content = zlib.compress(packet, 3)  # the usual level takes twice as long, and saves a fifteenth
    return np.array([0, len(content)], "<u4").tobytes() + content + bytes(-len(content) % 8)


def decode(sent: dict[str, Any], expected: type[Kind]) -> Kind:
    """Return the message that the browser has sent, provided that it is as messages.py declares it."""
    kind: Any = getattr(messages, str(sent.get("type")), None)
    if isinstance(kind, type) and issubclass(kind, expected):
        types: Any = {each.name: get_origin(each.type) or each.type for each in fields(kind)}  # type: ignore[arg-type]
        values = {name: value for name, value in sent.items() if name != "type"}
        if values.keys() == types.keys() and all(
            isinstance(value, int | float if types[name] is float else types[name])
            for name, value in values.items()
        ):
            return kind(**values)
    raise ValueError(f"The page sent a message that this server does not know ({sent!r:.80}): reload it.")

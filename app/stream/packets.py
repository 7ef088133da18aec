"""Messages as bytes: JSON, with NumPy arrays beside it. static/js/base/packets.js reads them."""

import json
from typing import Any

import numpy as np

Message = dict[str, Any]


def pack(message: Message) -> bytes:
    """Two lengths, the JSON and the arrays, each padded to 8 bytes. Packed messages can be concatenated."""
    arrays = bytearray()

    def stored(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, bytes):
            value = np.frombuffer(value, np.uint8)
        value = value if value.dtype in (np.float32, np.uint8) else value.astype(np.float64, copy=False)
        place = {"array": [len(arrays), value.size, value.itemsize]}
        arrays.extend(value.tobytes() + bytes(-value.nbytes % 8))
        return place

    header = json.dumps(message, default=stored, allow_nan=False).encode()
    header += b" " * (-len(header) % 8)
    return np.array([len(header), len(arrays)], "<u4").tobytes() + header + arrays

"""Answers on disk, a file each, for all processes and the next start. Whatever goes wrong costs only time."""

import hashlib
import logging
import math
import os
import struct
import time
import uuid
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from itertools import accumulate, pairwise
from pathlib import Path

from llvmlite import binding

from collapse_lab import solver

from ..server import limits

_LIBRARIES = ("numba", "numpy", "scipy", "contourpy", "pillow")
_SUFFIX, _DRAFT_SUFFIX = ".answer", ".answer-draft"
_FULL, _BETWEEN_TRIMS = 0.9, 0.02  # of its size: five processes can write at once and not pass that
_LONGEST_WRITE_SECONDS = 600


@cache
def code_version() -> str:
    """Return a key for the code, the libraries and the processor, whose rounding can decide a fate."""
    folders = (Path(solver.__file__).parent, Path(__file__).parent.parent)
    paths = (path for folder in folders for path in sorted(folder.rglob("*.py")))
    sources = [path.read_bytes() for path in paths if "_downloads" not in path.parts]  # the manual's examples
    others = [*map(version, _LIBRARIES), binding.get_host_cpu_name(), limits.MAX_CELLS]
    return hashlib.sha256(b"".join(sources) + repr(others).encode()).hexdigest()[:12]


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


class Store:
    """Past `max_bytes`, the answers least recently read are deleted. No other file is ever touched.

    A file holds a checksum, the number of packets, their lengths and the packets.
    """

    def __init__(self, folder: Path, max_bytes: int) -> None:
        self.folder, self.max_bytes = folder, max_bytes
        self.failure: OSError | None = None  # the last in writing
        self._written = math.inf  # since the last trim

    def _path(self, key: str) -> Path:
        return self.folder / f"{code_version()}-{key}{_SUFFIX}"

    def __contains__(self, key: str) -> bool:
        with suppress(OSError):
            return self.max_bytes > 0 and self._path(key).is_file()
        return False

    def read(self, key: str) -> list[bytes] | None:
        """Return the packets under a key, or None if they are missing or damaged."""
        if not self.max_bytes:
            return None
        try:
            stored = (path := self._path(key)).read_bytes()
        except OSError:
            return None
        checksum, content = stored[:32], stored[32:]
        is_whole = checksum == _checksum(path.name, content)
        with suppress(OSError):
            os.utime(path) if is_whole else path.unlink()
        if not is_whole:
            return None
        (count,) = struct.unpack_from("<I", content)
        ends = accumulate(struct.unpack_from(f"<{count}I", content, 4), initial=4 + 4 * count)
        return [content[start:end] for start, end in pairwise(ends)]

    def write(self, key: str, packets: Sequence[bytes]) -> bool:
        """Store packets under a key, and return whether that has worked."""
        content = struct.pack(f"<{len(packets) + 1}I", len(packets), *map(len, packets)) + b"".join(packets)
        if len(content) > self.max_bytes / 2:
            return False
        path, draft = self._path(key), self.folder / f"{uuid.uuid4().hex}{_DRAFT_SUFFIX}"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._written += len(content)
            if self._written > _BETWEEN_TRIMS * self.max_bytes:
                self._trim(_FULL * self.max_bytes - len(content))
            draft.write_bytes(_checksum(path.name, content) + content)  # no fsync: the checksum would tell
            draft.replace(path)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            if self.read(key) is not None:  # Windows refuses to replace an entry that is being read
                return True
            if not self.failure:
                logging.getLogger("collapse-lab").warning("Answers are not being stored: %s", error)
            self.failure = error
            return False
        return True

    def entries(self) -> list[tuple[float, int, Path]]:
        """Return each entry's time of last use, its size and its path, beginning with the oldest."""
        found = []
        for path in self.folder.glob(f"*{_SUFFIX}"):
            with suppress(OSError):  # another process is trimming too
                found.append(((status := path.stat()).st_mtime, status.st_size, path))
        return sorted(found)

    def _trim(self, size: float) -> None:
        self._written, entries = 0, self.entries()
        excess = sum(length for _, length, _ in entries) - size
        for _, length, path in entries:
            if excess > 0:
                with suppress(PermissionError):  # Windows cannot delete an open entry, so the next one goes
                    path.unlink(missing_ok=True)
                    excess -= length
        for draft in self.folder.glob(f"*{_DRAFT_SUFFIX}"):  # of processes that were killed
            with suppress(FileNotFoundError, PermissionError):
                if draft.stat().st_mtime < time.time() - _LONGEST_WRITE_SECONDS:
                    draft.unlink()


STORE = Store(limits.STORE_FOLDER, limits.STORE_BYTES)
code_version()  # now, while the files are those that were imported

"""Writes that either happen whole or not at all."""

import errno
import os
import shutil
import sys
import uuid
from contextlib import suppress
from pathlib import Path


def _own_stream(path: Path) -> int | None:
    """Return the descriptor of stdout or stderr, if the path is another name for one of them."""
    for descriptor in (1, 2):
        with suppress(OSError):
            # Windows gives every device and pipe the number 0, so that NUL would pass for any of them.
            if path.stat().st_ino and os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def is_stream(path: Path) -> bool:
    """Return whether a path, such as /dev/stdout, must be added to and never replaced."""
    by_descriptor = path.absolute().parent.resolve().name == "fd" and path.name.isdecimal()
    return path.exists() and (not path.is_file() or by_descriptor or _own_stream(path) is not None)


def append_to(path: Path, content: bytes) -> None:
    """Add to the end of a file or a stream, after all that has been printed so far."""
    sys.stdout.flush()
    descriptor = _own_stream(path)
    with path.open("ab") if descriptor is None else os.fdopen(os.dup(descriptor), "wb") as file:
        file.write(content)


def _copy_permissions(source: Path, target: Path) -> None:
    for owner in (source.stat().st_uid, -1):  # only root may give a file away; others may keep its group
        with suppress(OSError, AttributeError):
            os.chown(target, owner, source.stat().st_gid)
            break
    shutil.copymode(source, target)


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file under a temporary name, and then rename it. A stream is added to instead."""
    target = Path(path)
    if is_stream(target):
        append_to(target, content)
        return
    target = target.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                _copy_permissions(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)

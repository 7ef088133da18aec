"""Keys for caches. Unlike an object's address, they are never another object's later on."""

import uuid
from functools import cached_property

from .documented import Documented


class Keyed(Documented):
    """An object that `panel.cache` can tell apart from every other.

    Panel keys what it does not know by its address, which a later object can reuse. It does ask anything with
    a `shape` and `tobytes`, as a NumPy scalar has.
    """

    shape = ()

    @cached_property
    def _token(self) -> bytes:
        return uuid.uuid4().bytes

    def tobytes(self) -> bytes:
        """Return a key. Unless a class knows better, no other object has the same one."""
        return self._token

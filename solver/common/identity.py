"""Keys for caches. Unlike an object's address, they are never another object's later on."""

import uuid
from functools import cached_property


class Keyed:
    """`panel.cache` keys what it does not know by its address, but asks what looks like a NumPy scalar."""

    shape = ()

    @cached_property
    def _token(self) -> bytes:
        return uuid.uuid4().bytes

    def tobytes(self) -> bytes:
        """Equal only for objects that are. Unless a class knows better, that means this very object."""
        return self._token

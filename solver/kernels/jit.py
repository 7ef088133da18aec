"""The ways in which a kernel is compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _fingerprint() -> str:
    folder = Path(__file__).parent
    sources = [*sorted(folder.glob("*.py")), folder.parent / "basis.py"]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:10]


_FINGERPRINT = _fingerprint()


def stage(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inlined(function: Function) -> Function:
    """Like `stage`, for callers of much code: numba optimises a callee again in each separate caller."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    # numba notices edits to a kernel's own file only; this name makes its cache follow the callees too.
    function.__qualname__ += f"_{_FINGERPRINT}"
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled.enable_caching()
    return cast(Function, compiled)

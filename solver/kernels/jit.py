"""The ways in which a kernel is compiled, and where the result is kept."""

import ctypes
import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])
# No folder can be written (numba's RuntimeError), the disk is full, or a cache file is cut short.
_CACHE_FAULTS = (RuntimeError, OSError, EOFError, pickle.UnpicklingError)


def _fingerprint() -> str:
    folder = Path(__file__).parent
    sources = [*sorted(folder.glob("*.py")), folder.parent / "basis.py"]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:10]


_FINGERPRINT = _fingerprint()


def stage(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def _forget_cache(function: Callable[..., Any]) -> None:
    """Remove a kernel's damaged files, so that the next start need not compile it again."""
    with suppress(*_CACHE_FAULTS):
        folder = Path(numba.njit(cache=True)(function).stats.cache_path)
        for file in folder.glob(f"*{function.__qualname__}-*"):
            file.unlink()


def _cached_if_possible(function: Callable[..., Any], attempt: Callable[[bool], Any]) -> Any:
    for _ in range(2):
        with suppress(*_CACHE_FAULTS):
            return attempt(True)
        _forget_cache(function)
    return attempt(False)


def _rename(function: Callable[..., Any], suffix: str = "") -> None:
    # numba notices edits to a kernel's own file only; this name makes its cache follow the callees too.
    function.__qualname__ = f"{function.__name__}{suffix}_{_FINGERPRINT}"


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, at its first call. It is cached on disk where that can be."""
    _rename(function)

    @cache
    def compiled(signature: tuple[Any, ...]) -> Any:
        options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        return _cached_if_possible(function, lambda on: numba.njit(signature, cache=on, **options)(function))

    ready: list[Any] = []  # every kernel is called with one set of types

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not ready:
            ready.append(compiled(tuple(map(numba.typeof, arguments))))
        return ready[0](*arguments)

    return cast(Function, call)


def c_function(function: Callable[..., Any], signature: Any, variant: int) -> Any:
    """Compile a function that kernels call by its `address`, so that they need not be compiled with it."""
    _rename(function, f"_{variant}")
    return _cached_if_possible(
        function, lambda on: numba.cfunc(signature, cache=on, error_model="numpy")(function)
    )


@intrinsic
def call_address(context: Any, address: Any, arguments: Any) -> Any:
    """Call a C function that returns a double."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        passed = [builder.extract_value(values[1], index) for index in range(len(arguments))]
        function = ir.FunctionType(ir.DoubleType(), [value.type for value in passed])
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), passed)

    return numba.float64(numba.int64, arguments), lower


FUNCTION_OF_TIME = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)

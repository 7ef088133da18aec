"""The ways in which a kernel is compiled, and where the result is kept."""

import ctypes
import hashlib
import inspect
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, is_jitted, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
# No folder can be written (numba's RuntimeError), the disk is full, or a cache file is cut short.
_CACHE_FAULTS = (RuntimeError, OSError, EOFError, pickle.UnpicklingError)
# The kernels of any folder may hold the tables, limits and equations of these files.
_COMPILED_INTO_ALL = ("scheme/basis.py", "model/limits.py", "model/geometry.py", "model/matter/equations.py")


def _without_wrappers(*names: str) -> dict[str, bool]:
    """Return those of these undocumented options that numba has. They only make compiling quicker."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: True for name in names if hasattr(CPUTargetOptions, name)}


STAGE_OPTIONS = _without_wrappers("no_cpython_wrapper", "no_cfunc_wrapper")
_KERNEL_OPTIONS = {"nogil": True, "error_model": "numpy"} | _without_wrappers("no_cfunc_wrapper")


@cache
def _fingerprint(folder: Path) -> str:
    """Return a hash of the kernels in a folder, and of all that is compiled into them."""
    here = Path(__file__)
    shared = (here.parents[1] / name for name in _COMPILED_INTO_ALL)
    content = b"".join(source.read_bytes() for source in [*sorted(folder.glob("*.py")), here, *shared])
    # The cache names our classes by their module, which is another in a clone that is not installed.
    return hashlib.sha256(content + __name__.encode()).hexdigest()[:10]


def stage(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, numba.njit(error_model="numpy", **STAGE_OPTIONS)(function))


def pointwise(function: Function) -> Function:
    """Let kernels compile a formula into themselves. From Python it is a plain function, also of arrays."""
    return cast(Function, register_jitable(forceinline=True, error_model="numpy", **STAGE_OPTIONS)(function))


@pointwise
def square_root(value: Any) -> Any:
    """Return a square root. Unlike NumPy's, this function can be taught to take the scheme's tiles too."""
    return np.sqrt(value)


def _forget_cache(function: Callable[..., Any]) -> None:
    """Empty a function's damaged cache. That is all that recompiling does, while it has no signatures."""
    with suppress(*_CACHE_FAULTS):
        numba.njit(cache=True)(function).recompile()


def _cached_if_possible(function: Callable[..., Any], attempt: Callable[[bool], Any]) -> Any:
    for _ in range(2):
        with suppress(*_CACHE_FAULTS):
            return attempt(True)
        _forget_cache(function)
    return attempt(False)


def _rename(function: Callable[..., Any], suffix: str = "") -> None:
    # numba notices edits to a kernel's own file only; this name makes its cache follow the callees too.
    function.__qualname__ = (
        f"{function.__name__}{suffix}_{_fingerprint(Path(function.__code__.co_filename).parent)}"
    )


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, at its first call. It is cached on disk where that can be."""
    _rename(function)

    @cache
    def compiled(signature: tuple[Any, ...]) -> Any:
        return _cached_if_possible(
            function, lambda on: numba.njit(signature, cache=on, **_KERNEL_OPTIONS)(function)
        )

    ready: list[Any] = []  # every kernel is called with one set of types

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not ready:
            ready.append(compiled(tuple(map(numba.typeof, arguments))))
        return ready[0](*arguments)

    return cast(Function, call)


def _nothing() -> None:
    pass


def probe_cache() -> None:
    """Compile a tiny function, which happens only if there is a cache that has not seen these kernels."""
    _rename(_nothing)
    with suppress(*_CACHE_FAULTS):
        numba.njit(cache=True)(_nothing)()


@cache
def interpreted(compiled: Function) -> Function:
    """Return a kernel for Python to run, slowly but at once. All its stages must be in its own file."""
    function = inspect.unwrap(compiled)
    names = dict(function.__globals__)
    stages = {name: value.py_func for name, value in names.items() if is_jitted(value)}
    names |= {name: FunctionType(each.__code__, names) for name, each in stages.items()}
    return cast(Function, FunctionType(function.__code__, names))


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


@intrinsic
def pointer_to(context: Any, address: Any) -> Any:
    """Turn an address into a pointer, which `numba.carray` takes."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], ir.IntType(8).as_pointer())

    return numba.types.voidptr(numba.int64), lower


FUNCTION_OF_TIME = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)

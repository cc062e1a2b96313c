"""How functions are compiled with Numba and cached on disk."""

import functools
import hashlib
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: the order of every sum is part of the promise that a point has one value.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """Compile a helper of other compiled functions. It cannot allocate, so it counts no references."""
    options = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    # Numba checks only the function's own file for changes, not those of its helpers. A digest of all
    # the sources in the cache's name keeps an upgrade from running old machine code.
    function.__qualname__ += f"_{_source_digest()}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError as error:
        if "no locator available" not in str(error):
            raise
    _warn_of_no_cache()
    return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


@functools.cache
def _source_digest() -> str:
    sources = [Path(__file__), *sorted(Path(__file__).with_name("kernel").glob("*.py"))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:8]


@functools.cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "neither the install folder nor the user's cache folder is writable, so every process compiles "
        "the GMPB kernel again; set NUMBA_CACHE_DIR to a writable folder",
        RuntimeWarning,
        stacklevel=1,
    )

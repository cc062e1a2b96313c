"""How functions are compiled with Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from gmpb_core.kernel.code_cache import cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: the order of every sum is part of the promise that a point has one value.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """Compile a helper of other compiled functions. It cannot allocate, so it counts no references."""
    options = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    cache_on_disk(dispatcher, function)
    return cast(Function, dispatcher)

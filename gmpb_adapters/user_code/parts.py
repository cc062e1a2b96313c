"""What a value consists of, for the digest. `description` walks these parts."""

import argparse
import concurrent.futures
import contextvars
import copyreg
import csv
import ctypes
import enum
import functools
import hashlib
import inspect
import io
import itertools
import logging
import struct
import sys
import threading
import types
import weakref
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher

from gmpb_adapters.user_code.compiled import compiled
from gmpb_adapters.user_code.ownership import is_users, package_of
from gmpb_core.basics.errors import BadTypeError

Parts = tuple[object, ...]
CachedFunction = type(functools.cache(len))
NOTES = frozenset(
    {"__doc__", "__module__", "__firstlineno__", "__static_attributes__", "__slotnames__", "_abc_impl"}
    | {"__dict__", "__weakref__", "__annotate__", "__annotate_func__", "__annotations_cache__"}
)
"""What Python notes on a class or a wrapper. None of it is behaviour."""
MODULE_NOTES = NOTES | {
    *("__name__", "__file__", "__cached__", "__path__", "__package__", "__spec__", "__loader__"),
    *("__builtins__", "__warningregistry__"),
}
RESOURCES = (
    *(io.IOBase, type(csv.writer(io.StringIO())), logging.Logger, logging.Handler),
    *(type(threading.Lock()), type(threading.RLock()), threading.Thread, concurrent.futures.Executor),
    *(weakref.WeakKeyDictionary, weakref.WeakValueDictionary, weakref.WeakSet),
)
DICT_VIEWS: tuple[type, ...] = (type({}.keys()), type({}.values()), type({}.items()))
UNCOPIED = (
    *(types.MappingProxyType, *DICT_VIEWS, struct.Struct, contextvars.ContextVar, threading.local),
    *(ctypes.CDLL, ctypes._CFuncPtr),  # type: ignore[attr-defined]
)
"""These have parts, but `copy.deepcopy` refuses them."""


def is_resource(value: object) -> bool:
    """Return whether it is an open file, a logger, a lock or the like, which counts by its type alone."""
    return isinstance(value, RESOURCES) and not isinstance(value, io.StringIO | io.BytesIO)


def cached_settings(function: Any) -> Parts:
    """Return the one object that a cached function without parameters holds, if a script may have changed it.

    Programs often share their settings in this way. Whatever else a cache holds only saves time.
    """
    if not (function.cache_info().currsize and isinstance(function.__wrapped__, types.FunctionType)):
        return ()
    if inspect.signature(function).parameters or not is_users(function.__module__):
        return ()
    held = function()
    is_namespace = isinstance(held, dict | types.SimpleNamespace | argparse.Namespace)
    return (held,) if is_namespace or is_users(type(held).__module__) else ()


def members(owner: object) -> dict[str, Any]:
    """Return the members of a class, a module or a wrapper in the order of their names, without notes."""
    notes = MODULE_NOTES if isinstance(owner, types.ModuleType) else NOTES
    written = getattr(owner, "__dict__", {})
    if not written.get("__annotations__"):  # Asking for annotations makes an empty dict of them.
        notes |= {"__annotations__"}
    return {name: written[name] for name in sorted(written) if name not in notes}


def class_parts(kind: type) -> Parts:
    """Return the parts of a class that counts by value."""
    if package_of(type(kind).__module__) == "numba":  # A jitclass, whose own members hold addresses.
        return kind.__bases__, [f"{name} {each}" for name, each in vars(kind)["class_type"].struct.items()]
    written = members(kind)
    if issubclass(kind, enum.Enum):  # Its tables, such as `_value2member_map_`, grow as flags are combined.
        written = {name: item for name, item in written.items() if callable(item) or not name.endswith("_")}
        written["__members__"] = kind.__members__
    return kind.__name__, type(kind), kind.__bases__, written


def _cell_parts(cell: types.CellType) -> Parts:
    """Return what a closure's cell holds. From Python 3.14, that of annotations holds a class's namespace."""
    if cell == types.CellType():
        return ()
    held = cell.cell_contents
    if type(held) is dict and "__firstlineno__" in held:
        return tuple((name, item) for name, item in held.items() if name not in NOTES)
    return (held,)


@functools.singledispatch
def parts(value: Any) -> Parts:
    """Return what pickle would keep of an object, unless its type has a rule below."""
    kind = type(value)
    if kind in (list, *DICT_VIEWS):
        return tuple(value)
    if kind in (dict, types.MappingProxyType):
        return tuple(value.items())
    if hasattr(kind, "__dlpack__") and hasattr(kind, "tolist"):  # A tensor's pickle may hold its address.
        return str(value.dtype), value.tolist()
    if package_of(kind.__module__) == "numba" and hasattr(value, "__wrapped__"):
        return _numba_ufunc(value)
    if kind.__name__ == "CField":  # The `_fields_` of its ctypes structure describe it already.
        return ()
    reduce = copyreg.dispatch_table.get(kind)
    reduced: Any = reduce(value) if reduce else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return reduced, members(value)
    if len(reduced) > 2 and callable(value) and reduced[2] is getattr(value, "__dict__", None):
        return *reduced[:2], members(value), *map(_listed, reduced[3:])  # A wrapper copies the docstring.
    return tuple(map(_listed, reduced))


def _listed(part: object) -> object:
    return tuple(part) if isinstance(part, Iterator) else part


@parts.register(np.ndarray)
@parts.register(np.generic)
def _array(value: Any) -> Parts:
    content = value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).digest()
    return str(value.dtype), value.shape, content, {} if isinstance(value, np.memmap) else members(value)


@parts.register(Dispatcher)
def _numba_function(value: Any) -> Parts:
    """Return the parts of a Numba function that compiling does not change."""
    declared = [] if value._can_compile else sorted(map(str, value.nopython_signatures))
    return value.py_func, _numba_options(value), str(value.locals), declared


def _numba_ufunc(value: Any) -> Parts:
    declared = value.types if getattr(value, "_frozen", False) else str(getattr(value, "_sig", ""))
    return value.__wrapped__, _numba_options(getattr(value, "_dispatcher", value)), declared


def _numba_options(value: object) -> list[tuple[str, object]]:
    return sorted(getattr(value, "targetoptions", {}).items())


@parts.register(ctypes.CDLL)
def _c_library(value: Any) -> Parts:
    file = Path(value._name or sys.executable)
    return (hashlib.sha256(file.read_bytes()).digest() if file.is_file() else file.name,)


@parts.register(ctypes._CFuncPtr)  # type: ignore[attr-defined]
def _c_function(value: Any) -> Parts:
    libraries = [each for each in (value._objects or {}).values() if isinstance(each, ctypes.CDLL)]
    if not libraries:
        raise BadTypeError("it is a pointer to a C function of no library")
    return libraries, value.__name__, value.argtypes, value.restype


for _kind, _parts in {
    types.CellType: _cell_parts,
    types.CodeType: lambda value: (compiled(value).digest,),
    types.MethodType: lambda value: (value.__self__, value.__func__),
    types.GetSetDescriptorType: lambda value: (value.__name__,),
    CachedFunction: lambda value: (value.__wrapped__, value.cache_parameters(), cached_settings(value)),
    functools.partial: lambda value: (value.func, value.args, value.keywords, members(value)),
    functools.cached_property: lambda value: (value.func,),
    functools.singledispatchmethod: lambda value: (value.dispatcher,),
    np.vectorize: lambda value: (value.pyfunc, value.otypes, value.excluded, value.signature),
    property: lambda value: (value.fget, value.fset, value.fdel),
    classmethod: lambda value: (value.__func__,),
    staticmethod: lambda value: (value.__func__,),
    enum.Enum: lambda value: (value.name, value.value),
    PurePath: lambda value: (str(value),),
    itertools.count: lambda value: (repr(value),),
    struct.Struct: lambda value: (value.format,),
    weakref.ref: lambda value: (value(),),
    contextvars.ContextVar: lambda value: (value.name, value.get(None)),
    threading.local: lambda value: (vars(value),),
}.items():
    parts.register(_kind, _parts)

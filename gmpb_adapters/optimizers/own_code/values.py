"""What a value consists of, for the digest. Nothing here may depend on the version of Python."""

import dataclasses
import enum
import functools
import hashlib
import inspect
import re
import sys
import types
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import Any

import numpy as np

from gmpb_adapters.optimizers.own_code.ownership import COMMON_PACKAGES, is_users, package_of, shared_name
from gmpb_adapters.optimizers.own_code.source import module_text

PLAIN = frozenset((type(None), type(Ellipsis), bool, int, float, complex, str, bytes))
HEAP_TYPE, IMMUTABLE_TYPE = 1 << 9, 1 << 8
GENERATED = ("__repr__", "__annotate__", "__annotate_func__", "_abc_impl")


def as_text(value: Any) -> str | None:
    """The whole of a plain value, or of a list of such. Anything else has `parts`."""
    if type(value) in PLAIN or (type(value) in (list, tuple) and PLAIN.issuperset(map(type, value))):
        return hex(value) if type(value) is int else ascii(value)
    return None


@functools.singledispatch
def parts(value: Any) -> Iterable[object]:
    """By default, what pickle would keep of an object."""
    kind = type(value)
    if kind in (list, tuple):
        return kind.__name__, *value
    if kind in (dict, types.MappingProxyType):
        return "dict", *value.items()
    if kind is types.CellType:
        return [] if value == types.CellType() else [value.cell_contents]
    wrapped = inspect.getattr_static(value, "__wrapped__", None) is not None
    if wrapped and callable(value) and not is_users(kind.__module__):
        return [value.__wrapped__]  # Caches and compilers, whose state varies.
    if name := shared_name(value):
        return kind, name[1]
    if hasattr(kind, "__dlpack__") and hasattr(kind, "tolist"):  # A tensor's pickle may hold its address.
        return kind, str(value.dtype), value.tolist()
    reduced = value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return public_name(getattr(value, "__module__", None) or ""), reduced
    return [tuple(part) if isinstance(part, Iterator) else part for part in reduced]


@parts.register(set)
@parts.register(frozenset)
def _set(value: Any) -> Iterable[object]:
    return "set", *sorted(value, key=lambda item: re.sub(r" at 0x\w+", "", ascii(item)))


@parts.register(np.ndarray)
@parts.register(np.generic)
def _array(value: Any) -> Iterable[object]:
    content = value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).digest()
    return str(value.dtype), value.shape, content, getattr(value, "__dict__", None)


for _kind, _parts in {
    functools.partial: lambda value: (value.func, value.args, value.keywords),
    functools.cached_property: lambda value: [value.func],
    functools.singledispatchmethod: lambda value: [value.dispatcher],
    property: lambda value: (value.fget, value.fset),
    classmethod: lambda value: [value.__func__],
    staticmethod: lambda value: [value.__func__],
    types.MethodType: lambda value: (value.__self__, value.__name__),
    enum.Enum: lambda value: (type(value), value.name, value.value),
    PurePath: lambda value: ["path", str(value)],
}.items():
    parts.register(_kind, _parts)


def members(owner: type | types.ModuleType) -> list[tuple[str, object]]:
    """Without what Python adds, such as the file, the docstring and the methods of a dataclass."""
    return [(name, item) for name, item in sorted(vars(owner).items()) if _is_written(name, item)]


def class_parts(kind: type) -> Iterable[object]:
    """For one of the user's classes."""
    if package_of(type(kind).__module__) == "numba":  # A jitclass, whose own members hold addresses.
        return (
            "class",
            kind.__bases__,
            [f"{name} {each}" for name, each in vars(kind)["class_type"].struct.items()],
        )
    written = members(kind)
    if issubclass(kind, enum.Enum):
        written = [(name, item) for name, item in written if name[0] != "_" and name not in kind.__members__]
        written += [(name, item.value) for name, item in kind.__members__.items()]
    if issubclass(kind, tuple):
        written = [(name, item) for name, item in written if name not in getattr(kind, "_fields", ())]
    if dataclasses.is_dataclass(kind):
        written += [(each.name, (each.default, each.default_factory)) for each in dataclasses.fields(kind)]
    return "class", kind.__bases__, *written


def library_function_parts(function: types.FunctionType) -> Iterable[object]:
    """Its name, and whatever it was made from if it was made to order."""
    module = function.__globals__.get("__name__", "")
    if package_of(module) in sys.stdlib_module_names and hasattr(function, "__wrapped__"):
        return function.__wrapped__, getattr(function, "registry", None)
    name = public_name(module), function.__code__.co_qualname
    return (*name, function.__closure__, function.__defaults__) if "<locals>" in name[1] else name


def public_name(module_name: str) -> str:
    """Such as "pathlib" for "pathlib._local". The private parts move from version to version."""
    return module_name.lstrip("_").partition("._")[0]


def is_built_to_order(kind: type) -> bool:
    """Whether a library has built this class from its caller's arguments, as DEAP's `creator.create` does."""
    if not kind.__flags__ & HEAP_TYPE or kind.__flags__ & IMMUTABLE_TYPE:
        return False
    functions = [item for item in vars(kind).values() if inspect.isfunction(item)]
    if any(f"{kind.__name__}." in each.__code__.co_qualname for each in functions):
        return (
            "<locals>" in kind.__qualname__
        )  # A class statement, which inside a function has its arguments.
    module: Any = sys.modules.get(kind.__module__)
    try:
        is_there = functools.reduce(getattr, kind.__qualname__.split("."), module) is kind
    except AttributeError:
        is_there = False
    if not is_there or package_of(kind.__module__) in COMMON_PACKAGES:
        return not is_there
    text = module_text(module)
    return bool(text) and not re.search(
        rf"(?m)^\s*(class )?{re.escape(kind.__name__)}(\s*[=:]|\(.*:$|\($)", text
    )


def _is_written(name: str, item: object) -> bool:
    if name in GENERATED or isinstance(item, types.MemberDescriptorType | types.GetSetDescriptorType):
        return False
    function = getattr(item, "__func__", item) if isinstance(item, classmethod | staticmethod) else item
    if name[0] == "_" and inspect.isfunction(function):
        module = package_of(function.__globals__.get("__name__", ""))
        is_pythons = module in sys.stdlib_module_names or module.startswith("namedtuple_")
        return not is_pythons and "__create_fn__" not in function.__code__.co_qualname
    return not (name.startswith("__") and name.endswith("__")) or name == "__call__"

"""A digest of the user's own code, so that the runs of an edited optimizer are other runs.

It covers what is in memory, not a file: a function's instructions and, in turn, every function, class,
module and value that it names. So a comment, or an edit to an unrelated function, changes nothing, and
a constant that was read from elsewhere does. Installed packages count as a whole.
"""

import builtins
import dis
import functools
import hashlib
import importlib
import importlib.util
import inspect
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from gmpb_adapters.optimizers.digests.bytecode import without_notes
from gmpb_adapters.optimizers.digests.installed import installed_digest
from gmpb_adapters.optimizers.frameworks import LIBRARY_PACKAGES

PLAIN = (type(None), type(Ellipsis), bool, int, float, complex, str, bytes)


class UserCode:
    """The code and the values that can be reached from some callables.

    Attributes:
        digest: tells them from any that could behave otherwise.
        modules: the names of the user's modules that were met.
        imports_late: whether a function imports one of the user's modules when it is called.
    """

    def __init__(self, roots: Iterable[object]) -> None:
        roots = list(roots)
        self.modules: set[str] = set()
        self.imports_late = False
        self._homes = (
            {_package(_module_name(root)) for root in roots} - LIBRARY_PACKAGES - sys.stdlib_module_names
        )
        self._seen: dict[int, tuple[int, object]] = {}
        self._installed: set[str] = set()
        code = self._digest(roots)
        self.digest = _hash(code + installed_digest(self._installed - LIBRARY_PACKAGES))[:12]

    def _digest(self, value: object) -> str:
        if type(value) in PLAIN:
            return _hash(repr(value))
        if id(value) in self._seen:
            return _hash(f"see {self._seen[id(value)][0]}")
        # Whether equal tuples are one object depends on whether their module came from a .pyc file.
        if type(value) not in (tuple, frozenset, CodeType):
            self._seen[id(value)] = len(self._seen), value  # The value is kept so that its id is not reused.
        return _hash(type(value).__qualname__ + "".join(map(self._digest, self._parts(value))))

    def _is_own(self, module_name: str) -> bool:
        own = _package(module_name) in self._homes or is_users(module_name)
        if own:
            self.modules.add(module_name)
        else:
            self._installed.add(_package(module_name))
        return own

    @functools.singledispatchmethod
    def _parts(self, value: Any) -> Iterable[object]:
        """What makes up a value: by default, what pickle would keep of it."""
        if callable(value) and hasattr(value, "__wrapped__"):  # Caches and compilers, whose state varies.
            return [value.__wrapped__]
        if name := library_name(value):
            self._installed.add(_package(name[0]))
            return name
        try:
            reduced = value.__reduce_ex__(4)
        except (TypeError, ValueError, RuntimeError, pickle.PicklingError):  # A lock, an open file and so on.
            return []
        if isinstance(reduced, str):
            return [reduced]
        return [tuple(part) if isinstance(part, Iterator) else part for part in reduced]

    @_parts.register(list)
    @_parts.register(tuple)
    def _(self, value: Any) -> Iterable[object]:
        return value if type(value) in (list, tuple) else [type(value), *value]

    @_parts.register(set)
    @_parts.register(frozenset)
    def _(self, value: Any) -> Iterable[object]:
        return sorted(value, key=repr)

    @_parts.register(dict)
    @_parts.register(MappingProxyType)
    def _(self, value: Any) -> Iterable[object]:
        return tuple(value.items())

    @_parts.register(np.ndarray)
    def _(self, value: Any) -> Iterable[object]:
        content = value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).digest()
        return str(value.dtype), value.shape, content

    @_parts.register(property)
    def _(self, value: property) -> Iterable[object]:
        return value.fget, value.fset

    @_parts.register(functools.cached_property)
    def _(self, value: Any) -> Iterable[object]:
        return [value.func]

    @_parts.register(classmethod)
    def _(self, value: Any) -> Iterable[object]:
        return [value.__func__]

    @_parts.register(CellType)
    def _(self, value: CellType) -> Iterable[object]:
        return [] if value == CellType() else [value.cell_contents]

    @_parts.register(ModuleType)
    def _(self, value: ModuleType) -> Iterable[object]:
        return _members(value) if self._is_own(value.__name__) else [value.__name__]

    @_parts.register(type)
    def _(self, value: type) -> Iterable[object]:
        if self._is_own(value.__module__):
            return value.__bases__, *_members(value)
        return _package(value.__module__), value.__qualname__

    @_parts.register(CodeType)
    def _(self, value: CodeType) -> Iterable[object]:
        steps = tuple((step.opname, step.argval) for step in dis.get_instructions(without_notes(value)))
        return value.co_varnames, value.co_argcount, value.co_exceptiontable, steps

    @_parts.register(FunctionType)
    def _(self, value: FunctionType) -> Iterable[object]:
        if not self._is_own(value.__globals__.get("__name__", "__main__")):
            made_to_order = "<locals>" in value.__qualname__ or hasattr(value, "__wrapped__")
            return value.__qualname__, value.__closure__ if made_to_order else None
        steps = list(_instructions(value.__code__))
        names = sorted({step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})
        named = tuple(
            (name, value.__globals__[name])
            for name in names
            if name in value.__globals__ and name[:2] != "__"
        )
        imported = tuple(self._late_imports(steps, value.__globals__.get("__package__")))
        defaults = value.__defaults__, value.__kwdefaults__
        return value.__code__, defaults, value.__closure__, vars(value), named, imported

    def _late_imports(self, steps: list[dis.Instruction], package: str | None) -> Iterator[ModuleType]:
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname != "IMPORT_NAME":
                continue
            name = importlib.util.resolve_name("." * level.argval + step.argval, package)
            if self._is_own(name):
                self.imports_late = True
                __import__(name, fromlist=members.argval or ())
                yield sys.modules[name]


def is_users(module_name: str) -> bool:
    """Whether a module is the user's: neither part of Python nor installed in site-packages."""
    package = _package(module_name)
    if package == "__main__":
        return True
    if package in LIBRARY_PACKAGES or not package:
        return False
    if package in sys.modules:
        spec = getattr(sys.modules[package], "__spec__", None)
    else:
        spec = importlib.util.find_spec(package)
    if spec is None:
        return package in sys.modules and package not in sys.stdlib_module_names
    places = [spec.origin] if spec.has_location else spec.submodule_search_locations or []
    return any(not _is_installed(str(place)) for place in places)


def extends_a_framework(value: object) -> bool:
    """Whether it is a subclass that someone else has written for pymoo or nevergrad, installed or not."""
    if (
        not isinstance(value, type)
        or _package(value.__module__) in LIBRARY_PACKAGES | sys.stdlib_module_names
    ):
        return False
    return any(_package(base.__module__) in LIBRARY_PACKAGES for base in value.__mro__)


def library_name(value: object) -> tuple[str, str] | None:
    """The module and name of an object that a library keeps for all to share, such as `os.environ`.

    Above all these are the global random generators, which `from numpy.random import uniform` brings in.
    """
    module = sys.modules.get(type(value).__module__)
    if module is None or module is builtins or isinstance(value, type) or is_users(module.__name__):
        return None
    return next(((module.__name__, name) for name, item in vars(module).items() if item is value), None)


@functools.cache
def _is_installed(place: str) -> bool:
    path = Path(place).resolve()
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages()]
    in_folder = any(path.is_relative_to(Path(folder).resolve()) for folder in folders)
    return in_folder or "site-packages" in path.parts


def _module_name(root: object) -> str:
    while isinstance(root, functools.partial):
        root = root.func
    return getattr(root, "__module__", None) or ""


def _package(module_name: str) -> str:
    return module_name.partition(".")[0]


def _members(owner: type | ModuleType) -> list[tuple[str, object]]:
    """Without Python's own notes, such as the file, the line and the docstring."""
    members = sorted(vars(owner).items())
    return [(name, item) for name, item in members if name[:2] != "__" or inspect.isfunction(item)]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from (step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
